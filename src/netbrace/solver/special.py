"""Faster engines for the classic special cases, as tasks for the same driver."""

from __future__ import annotations

import math
from collections.abc import Iterator

from netbrace.exact.held_karp import tree_bounds
from netbrace.exact.port_costs import cheapest_ports
from netbrace.exact.spanning_tree import minimum_spanning_tree
from netbrace.model.pairs import Pairs
from netbrace.model.tolerances import IMPROVEMENT
from netbrace.search.tours import Ring, TourSearch
from netbrace.solver import structure
from netbrace.solver.board import Board
from netbrace.solver.driver import Task
from netbrace.solver.tasks import Run, Workbench
from netbrace.verify.rules import violations

TREE_BOUND_SITES = 1500  # on fewer, the LP has a better bound within a second or two
KICKS_PER_CALL = 200
SITES_PER_CALL = 1000  # a step reports in time that grows with the size, so it must do more too


def special_tasks(run: Run, bench: Workbench) -> Iterator[Task]:
    if structure.asks_for_a_spanning_tree(run.instance):
        yield SpanningTree(run)
    elif structure.costs_only_ports(run.instance):
        yield PortCosts(run)
    if run.instance.size > TREE_BOUND_SITES:
        yield TreeBounds(run)
    if ring := structure.as_ring(run.instance):
        yield Tours(bench, ring)


def _report(board: Board, bound: float, design: Pairs | None) -> None:
    """These engines solve a relaxation, so their design counts only if it happens to be valid."""
    if design is not None and not any(violations(board.instance, design, board.names)):
        board.offer(design)
    board.raise_bound(bound)


class SpanningTree(Task):
    def __init__(self, run: Run) -> None:
        self.run = run

    def step(self) -> float:
        self.finished = True
        tree = minimum_spanning_tree(self.run.instance, self.run.deadline)
        _report(self.run.board, self.run.instance.cost_of(tree), tree)
        return 0.0


class TreeBounds(Task):
    share = 0.6

    def __init__(self, run: Run) -> None:
        self.run = run
        self._bounds: Iterator[float] | None = None

    @property
    def ready(self) -> bool:
        return self.run.likely is not None

    def step(self) -> float:
        run, before = self.run, self.run.board.bound
        assert run.likely is not None
        self._bounds = self._bounds or tree_bounds(run.instance, run.likely, run.deadline)
        bound = next(self._bounds, None)
        self.finished = bound is None
        run.board.raise_bound(bound or 0.0)
        return run.board.bound - before if before else 0.0


class PortCosts(Task):
    def __init__(self, run: Run) -> None:
        self.run = run

    def step(self) -> float:
        self.finished = True
        _report(
            self.run.board, *cheapest_ports(self.run.instance, self.run.rng(), self.run.deadline)
        )
        return 0.0


class Tours(Task):
    """Kicks a tour until that stops paying. Then it takes over the best design, if that is a
    cheaper tour, or else starts afresh from the LP's solution; the workbench combines them."""

    share = 0.6

    def __init__(self, bench: Workbench, ring: Ring) -> None:
        self.bench, self.ring = bench, ring
        self._search: TourSearch | None = None
        self._fruitless, self._adopted = 0, math.inf

    @property
    def ready(self) -> bool:
        return self.bench.run.likely is not None

    def step(self) -> float:
        run = self.bench.run
        if self._search is None or self._fruitless > run.instance.size:
            self._search, self._fruitless = self._next_search(), 0
        else:
            gain, calls = 0.0, 1 + run.instance.size // SITES_PER_CALL
            for _ in range(calls):
                gain += 0.0 if run.deadline.passed else self._search.kick(KICKS_PER_CALL)
            self._fruitless = (
                0
                if gain > IMPROVEMENT * run.board.cost
                else self._fruitless + calls * KICKS_PER_CALL
            )
            if gain <= 0:
                return 0.0
        design = self._search.design()
        return 0.0 if design is None else self.bench.cross(design)

    def _next_search(self) -> TourSearch:
        run, board = self.bench.run, self.bench.run.board
        if self._search and board.design is not None and board.cost < self._adopted:
            self._adopted = board.cost
            if self._search.adopt(board.design):
                return self._search
        if guide := run.guide:
            return TourSearch(self.ring, guide.core(), run.rng(), run.deadline, guide.support)
        assert run.likely is not None
        return self._search or TourSearch(self.ring, run.likely, run.rng(), run.deadline)
