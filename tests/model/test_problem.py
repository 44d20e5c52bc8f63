import math
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netbrace
from netbrace import InputError, Problem

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def test_points_a_matrix_and_a_graph_give_the_same_design():
    matrix = [[math.dist(p, q) for q in SQUARE] for p in SQUARE]
    placed = nx.Graph()
    placed.add_nodes_from((i, {"pos": point}) for i, point in enumerate(SQUARE))
    problems = [
        Problem.from_points(SQUARE),
        Problem.from_matrix(matrix),
        Problem.from_networkx(nx.from_numpy_array(np.array(matrix))),
        Problem.from_networkx(placed),
    ]
    assert [netbrace.solve(problem).cost for problem in problems] == [4, 4, 4, 4]


def test_great_circle_distance_across_the_date_line():
    problem = Problem.from_points([(0, 179.5), (0, -179.5)], geographic=True, connectivity=1)
    assert netbrace.solve(problem).cost == pytest.approx(6371.0088 * math.pi / 180, rel=1e-12)
    assert problem.unit == "km"


def test_to_networkx_gives_back_the_graphs_own_nodes():
    graph = nx.Graph()
    graph.add_edge((1, 2), frozenset([3]), weight=2.5)
    result = netbrace.solve(Problem.from_networkx(graph, connectivity=3)).to_networkx()
    assert list(result.edges(data="cost")) == [((1, 2), frozenset([3]), 2.5)] * 3


def test_per_site_values_override_in_order():
    problem = Problem.from_points(
        SQUARE,
        names="abcd",
        connectivity={"a": 3, "b": 3},
        degree=4,
        sites={"b": {"max_degree": 5}},
    )
    assert problem._instance.level.tolist() == [3, 3, 2, 2]
    assert problem._instance.max_degree.tolist() == [4, 5, 4, 4]


def test_demands_set_the_default_level_to_zero_and_keep_the_largest():
    problem = Problem.from_points(SQUARE, demands=[(0, 1, 3), (1, 0, 1)])
    assert netbrace.solve(problem).cost == 3
    assert "connectivity 0" in problem.notes[0]


def test_a_problem_does_not_follow_the_callers_array():
    points = np.array(SQUARE, float)
    problem = Problem.from_points(points)
    points *= 10
    assert netbrace.solve(problem).cost == 4


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Problem.from_points([]), "shape"),
        (lambda: Problem.from_points([(0, math.nan)]), r"points\[0\]: y is nan"),
        (lambda: Problem.from_points([(0, 0), (math.inf, 0)]), r"points\[1\]: x is inf"),
        (lambda: Problem.from_points([(100, 40)], geographic=True), "swapped"),
        (lambda: Problem.from_points(SQUARE, connectivity=1.5), "connectivity is 1.5"),
        (lambda: Problem.from_points(SQUARE, connectivity=10**7), "1,000,000"),
        (lambda: Problem.from_points(SQUARE, connectivity="two"), "connectivity is 'two'"),
        (lambda: Problem.from_points(SQUARE, max_degree=[1, 2]), "2 values for 4 sites"),
        (lambda: Problem.from_points(SQUARE, degree=2, max_degree=3), "sets both"),
        (lambda: Problem.from_points(SQUARE, fixed_cost=-1), "fixed_cost is -1"),
        (lambda: Problem.from_points(SQUARE, demands=[(0, 9, 1)]), r"demands\[0\].*'9'"),
        (lambda: Problem.from_points(SQUARE, demands=[(0, 1)]), "connectivity is missing"),
        (lambda: Problem.from_matrix([[0, -1], [1, 0]]), r"matrix\[0, 1\]: cost is -1"),
        (lambda: Problem.from_matrix([[0, math.nan], [1, 0]]), "Use inf"),
        (lambda: Problem.from_matrix([[0, 1, 2], [1, 0, 2]]), "square"),
        (lambda: Problem.from_networkx(nx.DiGraph([(0, 1)])), "directed"),
        (lambda: Problem.from_networkx(nx.path_graph(3)), "no cost"),
    ],
)
def test_bad_values_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_an_unknown_keyword_is_refused():
    with pytest.raises(TypeError, match="ports"):
        Problem.from_points(SQUARE, ports=3)


def test_importing_and_solving_print_nothing():
    code = (
        "import netbrace, numpy; xy = numpy.random.default_rng(0).random((30, 2));"
        "netbrace.solve(netbrace.Problem.from_points(xy, connectivity=3, max_degree=3))"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert (result.stdout, result.stderr) == (b"", b"")


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_a_graphs_edges_are_a_list_of_pairs(kind):
    built, routes = kind([(0, 1), (1, 2)]), kind([(0, 2, {"weight": 7})])
    problem = netbrace.Problem.from_points(
        [(0, 0), (1, 0), (2, 0)], existing=built.edges, links=routes.edges
    )
    assert netbrace.solve(problem).cost == 7


def test_data_frames_are_read_by_their_labels():
    sites = pd.DataFrame(
        {"Name": [*"abc"], "lon": [0, 1, 2], "lat": 60, "max_degree": [3, None, 3]}
    )
    built = pd.DataFrame({"count": [2], "target": ["b"], "source": ["a"]})
    levels = pd.Series({"c": 0, "b": 2, "a": 2})
    problem = netbrace.Problem.from_points(sites, sites=sites, existing=built, connectivity=levels)
    assert (problem.sites, problem.unit, netbrace.solve(problem).cost) == (("a", "b", "c"), "km", 0)
    verdict = netbrace.verify(
        problem, pd.DataFrame({"source": [*"ab"], "target": [*"bc"], "count": 2})
    )
    assert verdict.cost == pytest.approx(4 * 55.6, abs=0.1)
    assert [each.sites for each in verdict.violations] == [("a",)]


def test_a_labelled_matrix_may_have_its_columns_in_any_order():
    matrix = pd.DataFrame([[0, 1, 5], [1, 0, 2], [5, 2, 0]], [*"abc"], [*"abc"])
    problem = netbrace.Problem.from_matrix(matrix[[*"cab"]], connectivity=1)
    assert (problem.sites, netbrace.solve(problem).cost) == (("a", "b", "c"), 3)


def test_a_designs_graph_verifies_as_the_design():
    problem = netbrace.Problem.from_points([(0, 0), (1, 0), (3, 0)], existing=[(0, 1)], degree=4)
    graph = (design := netbrace.solve(problem)).to_networkx()
    for links in (graph, graph.edges):
        assert (verdict := netbrace.verify(problem, links)).ok
        assert verdict.cost == design.cost


def test_an_option_that_every_site_overrides_gets_a_note():
    def notes(*own):
        sites = {name: {"connectivity": 1} for name in own}
        return netbrace.Problem.from_points([(0, 0), (1, 0)], connectivity=3, sites=sites).notes

    assert notes("0") == ()
    assert "changes nothing" in notes("0", "1")[0]
