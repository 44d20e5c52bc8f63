"""Faster engines for the classic special cases, as tasks for the same driver."""

from __future__ import annotations

import math
from collections.abc import Iterator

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

KICKS_PER_CALL = 200
SITES_PER_CALL = 5000  # a step reports in time that grows with the size, so it must do more too


def special_tasks(run: Run, bench: Workbench) -> Iterator[Task]:
    if structure.asks_for_a_spanning_tree(run.instance):
        yield SpanningTree(run)
    elif structure.costs_only_ports(run.instance):
        yield PortCosts(run)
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
    """Keeps a tour of its own, and takes over the best design whenever that is a cheaper one."""

    share = 0.6

    def __init__(self, bench: Workbench, ring: Ring) -> None:
        self.bench, self.ring = bench, ring
        self._search: TourSearch | None = None
        self._seen = math.inf

    @property
    def ready(self) -> bool:
        return self.bench.run.likely is not None

    def step(self) -> float:
        run, board = self.bench.run, self.bench.run.board
        if self._search is None:
            assert run.likely is not None
            self._search, gain = (
                TourSearch(self.ring, run.likely, run.rng(), run.deadline),
                math.inf,
            )
        else:
            if board.design is not None and board.cost < self._seen * (1 - IMPROVEMENT):
                self._seen = board.cost
                self._search.adopt(board.design)
            gain = 0.0
            for _ in range(1 + run.instance.size // SITES_PER_CALL * 5):
                gain += 0.0 if run.deadline.passed else self._search.kick(KICKS_PER_CALL)
        if gain <= 0 or (design := self._search.design()) is None:
            return 0.0
        self._seen = run.instance.cost_of(design)
        return self.bench.cross(design)
