"""The best design and the best bound known for an instance."""

from __future__ import annotations

import math

from netbrace.model.instance import Instance
from netbrace.model.pairs import Pairs
from netbrace.model.tolerances import IMPROVEMENT, INTEGRAL, OPTIMAL_GAP, ROUNDING


class Ledger:
    """Engines report to it, and read from it what the others found."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.design: Pairs | None = None
        self.cost, self.bound = math.inf, 0.0

    @property
    def closed(self) -> bool:
        return self.bound >= self.cost * (1 - OPTIMAL_GAP)

    def offer(self, design: Pairs) -> None:
        """Keep a valid design if it is the cheapest so far."""
        cost = self.instance.cost_of(design)
        if cost < self.cost * (1 - IMPROVEMENT):
            self._accept(design, cost)

    def raise_bound(self, bound: float) -> None:
        """Where all costs are multiples of one step, so is the optimum."""
        if not math.isfinite(bound):
            return  # infeasibility is never claimed this way
        if step := self.instance.cost_step:
            bound = max(bound, step * math.ceil(bound * (1 - ROUNDING) / step - INTEGRAL))
        self.bound = max(self.bound, bound)

    def _accept(self, design: Pairs, cost: float) -> None:
        self.design, self.cost = design, cost
