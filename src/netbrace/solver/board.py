"""The best design and bound so far, shared by all engines and threads."""

from __future__ import annotations

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass

from netbrace.model.clock import Deadline
from netbrace.model.design import relative_gap
from netbrace.model.instance import Instance
from netbrace.model.pairs import Pairs
from netbrace.model.tolerances import IMPROVEMENT, OPTIMAL_GAP
from netbrace.verify.rules import violations


@dataclass(frozen=True)
class Progress:
    """The state of a run. `cost` and `gap` are None until there is a design."""

    seconds: float
    cost: float | None
    lower_bound: float
    gap: float | None


class Board:
    """Only a design that the verifier passes gets onto the board. Once the run's question is
    answered, the board ends the deadline, which stops every engine."""

    def __init__(
        self, instance: Instance, names: Sequence[str], deadline: Deadline, gap: float
    ) -> None:
        self.instance, self.names, self.deadline = instance, names, deadline
        self.design: Pairs | None = None
        self.cost, self.bound = math.inf, 0.0
        self.guarantee: float | None = None
        self.infeasible = False
        self.reason: str | None = None
        self.stop_reason: str | None = None
        self._wanted_gap = gap / 100
        self._lock = threading.RLock()

    def offer(self, design: Pairs) -> bool:
        """Keep the design if it is the cheapest so far."""
        cost = self.instance.cost_of(design)
        if cost >= self.cost * (1 - IMPROVEMENT):
            return False
        for violation in violations(self.instance, design, self.names):
            raise AssertionError(f"an engine made an invalid design: {violation.message}")
        with self._lock:
            if cost >= self.cost:
                return False
            self.design, self.cost = design, cost
            self._stop_if_done()
        return True

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)
            self._stop_if_done()

    def prove_infeasible(self, reason: str) -> None:
        self.infeasible, self.reason = True, reason
        self.stop("infeasible")

    def stop(self, reason: str) -> None:
        with self._lock:
            self.stop_reason = self.stop_reason or reason
            self.deadline.expire()

    def progress(self) -> Progress:
        with self._lock:
            if self.design is None:
                return Progress(self.deadline.elapsed, None, self.bound, None)
            bound = min(self.bound, self.cost)
            return Progress(self.deadline.elapsed, self.cost, bound, relative_gap(self.cost, bound))

    def _stop_if_done(self) -> None:
        gap = self.progress().gap
        if gap is not None and gap <= max(self._wanted_gap, OPTIMAL_GAP):
            self.stop("optimal" if gap <= OPTIMAL_GAP else "gap")
