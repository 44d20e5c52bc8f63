"""The best design and bound so far, shared by all engines and threads."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from netbrace.model.clock import Deadline
from netbrace.model.design import relative_gap
from netbrace.model.instance import Instance
from netbrace.model.ledger import Ledger
from netbrace.model.pairs import Pairs
from netbrace.verify.rules import violations

HISTORY_STEP = 1.02  # between the times of two entries, so a run keeps a few hundred


@dataclass(frozen=True)
class Progress:
    """The state of a run. `cost` and `gap` are None until there is a design."""

    seconds: float
    cost: float | None
    lower_bound: float
    gap: float | None


class Board(Ledger):
    """A ledger for many threads that takes only designs which the verifier passes.

    Once the run's question is answered it ends the deadline, which stops every engine.
    """

    def __init__(
        self, instance: Instance, names: Sequence[str], deadline: Deadline, gap: float
    ) -> None:
        super().__init__(instance)
        self.names, self.deadline = names, deadline
        self.guarantee: float | None = None
        self.infeasible = False
        self.reason: str | None = None
        self.stop_reason: str | None = None
        self.lock = threading.RLock()
        self.history: list[tuple[float, float, float]] = []
        self._wanted_gap = gap / 100
        self._stopped = threading.Event()

    def offer_if_valid(self, design: Pairs) -> None:
        """For a design that may well be invalid, such as a start or a relaxation's optimum."""
        if not any(violations(self.instance, design, self.names)):
            self.offer(design)

    def raise_bound(self, bound: float) -> None:
        with self.lock:
            super().raise_bound(bound)
            self._stop_if_done()

    def prove_infeasible(self, reason: str, explain: Callable[[], str] | None = None) -> None:
        """`explain` gives a better reason if it has the time; the verdict stands either way."""
        with self.lock:
            if self.infeasible:
                return
            self.infeasible, self.reason = True, reason
        try:
            self.reason = explain() if explain else reason
        finally:
            self.stop("infeasible")

    def stop(self, reason: str) -> None:
        with self.lock:
            self.stop_reason = self.stop_reason or reason
            self.deadline.expire()
            self._stopped.set()

    def wait(self, seconds: float) -> bool:
        """Sleep for up to so long; True once the run is over."""
        return self._stopped.wait(min(seconds, self.deadline.remaining)) or self.deadline.passed

    def progress(self) -> Progress:
        with self.lock:
            if self.design is None:
                return Progress(self.deadline.elapsed, None, self.bound, None)
            bound = min(self.bound, self.cost)
            return Progress(self.deadline.elapsed, self.cost, bound, relative_gap(self.cost, bound))

    def _accept(self, design: Pairs, cost: float) -> None:
        for violation in violations(self.instance, design, self.names):
            warnings.warn(f"dropped an invalid design: {violation.message}", RuntimeWarning, 2)
            return
        with self.lock:
            if cost < self.cost:
                super()._accept(design, cost)
                self._stop_if_done()

    def _stop_if_done(self) -> None:
        """Also notes the change in the history, at ever longer intervals."""
        now = self.deadline.elapsed
        if len(self.history) > 1 and now < HISTORY_STEP * self.history[-2][0]:
            self.history.pop()
        self.history.append((now, self.cost, min(self.bound, self.cost)))
        if self.closed or self.bound >= self.cost * (1 - self._wanted_gap):
            self.stop("optimal" if self.closed else "gap")
