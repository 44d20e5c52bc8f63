"""Dual ascent's trees, bounds and reductions, against every choice of junctions."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest

import netbrace
from netbrace.exact import steiner
from netbrace.model.clock import Deadline
from netbrace.model.ledger import Ledger
from netbrace.model.pairs import pair_ends


def cheapest_tree(graph, terminals):
    optional = sorted(set(graph) - terminals)
    choices = (itertools.combinations(optional, count) for count in range(len(optional) + 1))
    parts = (graph.subgraph({*terminals, *more}) for more in itertools.chain(*choices))
    trees = map(nx.minimum_spanning_tree, filter(nx.is_connected, parts))
    return min((tree.size("weight") for tree in trees), default=math.inf)


@pytest.mark.parametrize("seed", range(40))
def test_the_reductions_keep_an_optimum(seed, monkeypatch):
    rng, graph = random.Random(seed), nx.connected_watts_strogatz_graph(12, 4, 0.5, seed=seed)
    for edge in graph.edges:
        graph.edges[edge]["weight"] = rng.randint(0, 9) if seed % 2 else rng.uniform(1, 2)
    terminals = set(rng.sample(range(12), 5))
    problem = netbrace.Problem.from_networkx(graph, connectivity=[v in terminals for v in graph])
    best, ledger = cheapest_tree(graph, terminals), Ledger(problem._instance)
    assert netbrace.solve(problem, threads=1).cost == pytest.approx(best)

    # With a poor heuristic, the optimum is left for the reductions to keep.
    monkeypatch.setattr(steiner, "NOISE", 50)
    monkeypatch.setattr(steiner, "AVERSION", 0)
    monkeypatch.setattr(steiner, "_best_tree", lambda ascent, _, rng, __: ascent.tree(rng))
    steps = steiner.reduce_by_ascent(
        problem._instance, ledger, np.random.default_rng(seed), Deadline()
    )
    with pytest.raises(StopIteration) as end:
        while True:
            next(steps)
    assert netbrace.verify(problem, list(ledger.design)).ok
    assert ledger.bound <= best + 1e-9
    graph.remove_edges_from(zip(*pair_ends(end.value.value.forbidden.keys), strict=True))
    assert cheapest_tree(graph, terminals) == pytest.approx(best)


def test_the_ascent_runs_where_the_lp_does_not(monkeypatch):
    monkeypatch.setattr("netbrace.solver.plan.LP_SITES", 0)
    problem = netbrace.Problem.from_networkx(
        nx.Graph((i, i + 1, {"weight": 2}) for i in range(9)), connectivity=[1, *[0] * 8, 1]
    )
    assert netbrace.solve(problem, max_iterations=10).lower_bound == 18
