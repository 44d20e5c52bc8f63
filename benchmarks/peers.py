"""Run netbrace and each peer side by side on generated instances; every answer is verified."""

import contextlib
import io
import itertools
import logging
import math
import random
import statistics
import sys
import time

import networkx as nx

import netbrace
from tests.support.cases import Case, scatter
from tests.support.oracles import optimum

NETWORKX_SIZES = {2: (50, 200, 700), 3: (50, 100, 200, 700)}
PATIENCE = 35  # the flow model is stopped at this multiple of our time, which settles the target
STEINER_GRAPHS = (  # nodes, edges, terminals, as in the OR-Library's series C to E
    (500, 1000, 83),
    (500, 2500, 125),
    (1000, 2000, 167),
    (1000, 5000, 10),
    (2500, 3125, 417),
    (2500, 5000, 625),
)
STEINERPY_SECONDS = 30


def timed(work, *arguments, **options):
    started = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - started


def verified_cost(problem, links):
    verdict = netbrace.verify(problem, links)
    assert verdict.ok, verdict.violations
    return verdict.cost


def against_networkx():
    print("NetworkX k_edge_augmentation: our cost over its cost, and our time to get below it")
    ratios = [
        augment(kind, k, size)
        for kind in ("new", "upgrade")
        for k, sizes in NETWORKX_SIZES.items()
        for size in sizes
    ]
    print(f"  mean saving {1 - statistics.mean(ratios):.1%}")


def augment(kind, k, size):
    points, complete = scatter(size, size + k), nx.complete_graph(size)
    prices = {(u, v): math.dist(points[u], points[v]) for u, v in complete.edges}
    nx.set_edge_attributes(complete, prices, "weight")
    built = nx.minimum_spanning_tree(complete) if kind == "upgrade" else nx.empty_graph(size)
    problem = netbrace.Problem.from_points(
        points, connectivity=k, existing=built.edges, max_parallel=1
    )
    edges, seconds = timed(list, nx.k_edge_augmentation(built, k, prices))
    theirs, seen = verified_cost(problem, edges), []
    ours = verified_cost(problem, netbrace.solve(problem, time_limit=3, progress=seen.append))
    below = next((each.seconds for each in seen if each.cost and each.cost <= theirs), math.inf)
    print(f"  {kind:8} k={k} {size:4} sites  {ours / theirs:.3f}", end="")
    print(f"  {below:5.2f} s against {seconds:5.1f} s")
    return ours / theirs


def against_the_flow_model():
    print("The compact flow model in HiGHS, with k + 1 ports: time to a proof")
    for k, size in itertools.product((2, 3), (20, 50, 100)):
        case = Case(scatter(size, size), [k] * size, None, [k + 1] * size)
        design, ours = timed(netbrace.solve, case.problem(), time_limit=60)
        verified_cost(case.problem(), design)
        print(f"  k={k} {size:4} sites  {ours:5.2f} s, {flow_model_verdict(case, design, ours)}")


def flow_model_verdict(case, design, ours):
    if design.status != "optimal":
        return f"without a proof (gap {design.gap:.2%})"
    try:
        best, theirs = timed(optimum, case, time_limit=PATIENCE * ours)
    except TimeoutError:
        return f"over {PATIENCE} times as fast"
    assert math.isclose(best, design.cost, rel_tol=2e-6)
    return f"{theirs / ours:.1f} times as fast"


def against_lkh():
    import elkai

    print("LKH, one run: our cost over its cost in the same time")
    for size in (1000, 1500, 2500):
        points = [(round(1e4 * x), round(1e4 * y)) for x, y in scatter(size, size)]
        problem = netbrace.Problem.from_points(points, degree=2)
        cities = elkai.Coordinates2D({str(i): point for i, point in enumerate(points)})
        tour, seconds = timed(cities.solve_tsp, runs=1)
        theirs = verified_cost(problem, itertools.pairwise(tour))
        ours = verified_cost(problem, netbrace.solve(problem, time_limit=seconds))
        print(f"  {size:4} sites  {ours / theirs:.4f} in {seconds:.1f} s")


def against_steinerpy():
    from steinerpy import SteinerProblem

    def steinerpy(graph, terminals):
        """None if it has no tree when its time is up."""
        with contextlib.redirect_stdout(io.StringIO()), contextlib.suppress(RuntimeError):
            return SteinerProblem(graph, [terminals]).get_solution(time_limit=STEINERPY_SECONDS)

    logging.disable(logging.WARNING)
    print("SteinerPy: time to a proof")
    for size, edges, count in STEINER_GRAPHS:
        graph, terminals = steiner_graph(size, edges, count)
        problem = netbrace.Problem.from_networkx(
            graph, connectivity=[v in terminals for v in graph]
        )
        design, ours = timed(netbrace.solve, problem)
        found, theirs = timed(steinerpy, graph, terminals)
        assert design.status == "optimal"
        cost = verified_cost(problem, design)
        assert found is None or cost <= verified_cost(problem, found.edges)
        print(f"  {size:4} nodes {edges} edges {count:3} terminals  {ours:5.2f} s", end="")
        print(f" against {theirs:5.2f} s{' without a proof' * (not found or found.gap > 1e-6)}")


def steiner_graph(size, edges, terminals):
    rng, graph = random.Random(size), nx.random_labeled_tree(size, seed=size)
    while graph.number_of_edges() < edges:
        graph.add_edge(*rng.sample(range(size), 2))
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 10) for edge in graph.edges}, "weight")
    return graph, rng.sample(range(size), terminals)


PEERS = {
    "networkx": against_networkx,
    "flow": against_the_flow_model,
    "lkh": against_lkh,
    "steinerpy": against_steinerpy,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or PEERS:
        PEERS[name]()
