"""Run netbrace and each peer side by side on generated instances; every answer is verified."""

import contextlib
import io
import itertools
import logging
import math
import random
import sys
import time

import networkx as nx

import netbrace
from tests.support.cases import Case, scatter
from tests.support.oracles import optimum

PATIENCE = 35  # the flow model is stopped at this multiple of our time, which settles the target


def timed(work):
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def verified(problem, links):
    verdict = netbrace.verify(problem, links)
    assert verdict.ok, verdict.violations
    return verdict.cost


def against_networkx():
    print("NetworkX k_edge_augmentation: kind, k, sites; cost ratio; time to get below its cost")
    savings = []
    for kind, k, size in [
        *itertools.product(("new", "upgrade"), (2, 3), (50,)),
        ("new", 3, 100),
        ("upgrade", 3, 100),
        ("new", 2, 700),
        ("upgrade", 2, 700),
    ]:
        points, graph = scatter(size, size + k), nx.empty_graph(size)
        prices = {
            (u, v): math.dist(points[u], points[v])
            for u, v in itertools.combinations(range(size), 2)
        }
        if kind == "upgrade":
            graph.add_edges_from(
                nx.minimum_spanning_edges(
                    nx.Graph((*e, {"weight": w}) for e, w in prices.items()), data=False
                )
            )
        problem = netbrace.Problem.from_points(
            points, connectivity=k, existing=graph.edges, max_parallel=1
        )
        edges, seconds = timed(lambda: list(nx.k_edge_augmentation(graph, k, prices)))
        theirs, seen = verified(problem, edges), []
        ours = verified(problem, netbrace.solve(problem, time_limit=3, progress=seen.append))
        below = next(each.seconds for each in seen if each.cost and each.cost <= theirs)
        savings.append(1 - ours / theirs)
        print(
            f"  {kind:8}{k} {size:4}  {ours / theirs:.3f}  {below:5.2f} s against {seconds:5.1f} s"
        )
    print(f"  mean saving {sum(savings) / len(savings):.1%}")


def against_the_flow_model():
    print("Compact flow model in HiGHS: k, ports, sites; time to a proof")
    for k, size in itertools.product((2, 3), (20, 50, 100)):
        case = Case(scatter(size, size), [k] * size, None, [k + 1] * size)
        design, ours = timed(lambda: netbrace.solve(case.problem(), time_limit=10))
        verified(case.problem(), design)
        head = f"  {k} {k + 1} {size:4}  {ours:5.2f} s"
        if design.status != "optimal":
            print(f"{head} without a proof (gap {design.gap:.2%})")
            continue
        try:
            best, theirs = timed(lambda: optimum(case, time_limit=PATIENCE * ours))
        except TimeoutError:
            print(f"{head}, over {PATIENCE} times as fast")
        else:
            assert math.isclose(best, design.cost, rel_tol=2e-6)
            print(f"{head}, {theirs / ours:.1f} times as fast")


def against_lkh():
    import elkai

    print("LKH, one run: sites; cost ratio in the same time")
    for size in (1000, 2500):
        points = [(round(1e4 * x), round(1e4 * y)) for x, y in scatter(size, size)]
        problem = netbrace.Problem.from_points(points, degree=2)
        cities = elkai.Coordinates2D({str(i): point for i, point in enumerate(points)})
        tour, seconds = timed(lambda: cities.solve_tsp(runs=1))
        ours = verified(problem, netbrace.solve(problem, time_limit=seconds))
        print(
            f"  {size:4}  {ours / verified(problem, itertools.pairwise(tour)):.4f} in {seconds:.1f} s"
        )


def against_steinerpy():
    from steinerpy import SteinerProblem

    logging.disable(logging.INFO)
    print("SteinerPy: nodes, edges, terminals; time to a proof")
    for size, edges, terminals in ((500, 1000, 83), (1000, 2000, 167), (2500, 3125, 417)):
        rng, graph = random.Random(size), nx.random_labeled_tree(size, seed=size)
        while graph.number_of_edges() < edges:
            graph.add_edge(*rng.sample(range(size), 2))
        nx.set_edge_attributes(graph, {edge: rng.randint(1, 10) for edge in graph.edges}, "weight")
        wanted = rng.sample(range(size), terminals)
        problem = netbrace.Problem.from_networkx(
            graph, connectivity=[node in wanted for node in graph]
        )
        design, ours = timed(lambda: netbrace.solve(problem))
        with contextlib.redirect_stdout(io.StringIO()):
            found, theirs = timed(
                lambda: SteinerProblem(graph, [wanted]).get_solution(time_limit=15)
            )
        assert design.status == "optimal"
        assert verified(problem, design) <= verified(problem, found.edges)
        print(
            f"  {size:4} {edges} {terminals:3}  {ours:5.2f} s against {theirs:5.2f} s{' without a proof' * (found.gap > 1e-6)}"
        )


PEERS = {
    "networkx": against_networkx,
    "flow": against_the_flow_model,
    "lkh": against_lkh,
    "steinerpy": against_steinerpy,
}

if __name__ == "__main__":
    for name in sys.argv[1:] or PEERS:
        PEERS[name]()
