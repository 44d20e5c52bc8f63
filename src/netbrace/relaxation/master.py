"""The cut LP over all pairs, of which only some rows and columns are held at any time."""

from __future__ import annotations

import numpy as np

from netbrace.model.arrays import Longs, Reals, ints, reals
from netbrace.model.clock import Deadline, OutOfTime
from netbrace.model.instance import Instance
from netbrace.model.limits import UNLIMITED
from netbrace.model.pairs import Pairs
from netbrace.model.tolerances import CUT_VIOLATION, INTEGRAL, PRICING, SCALED_COST
from netbrace.relaxation.columns import Columns
from netbrace.relaxation.pricing import Multipliers
from netbrace.relaxation.rows import Rows
from netbrace.relaxation.separation import short_cuts
from netbrace.relaxation.simplex import NumericalTrouble, Outcome, Simplex

PRICED_PER_SITE = 3  # new columns per site and round; more only slows the simplex method
IDLE_ROUNDS = 4  # a row that stays slack this long is dropped
RAY_COST_WEIGHT = 1e-6  # among pairs that help equally against infeasibility, prefer cheap ones


class Infeasible(Exception):
    """Proven: not even a fractional design exists."""


def degree_rows(instance: Instance) -> Rows:
    sites = ints(np.flatnonzero((instance.floor > 0) | (instance.max_degree < UNLIMITED)))
    upper = np.where(instance.max_degree < UNLIMITED, instance.max_degree, np.inf)
    return Rows.degrees(sites, reals(instance.floor[sites]), upper[sites])


class Master:
    """`bound` only rises, and is valid for all buildable pairs at every moment."""

    def __init__(
        self, instance: Instance, keys: Longs, rng: np.random.Generator, deadline: Deadline
    ) -> None:
        self.instance, self.rng, self.deadline = instance, rng, deadline
        self.bound = self.value = 0.0
        self.rows, self.columns = Rows.empty(), Columns.of(instance, keys[:0])
        self.x = self.dual = self.slack = np.empty(0)
        self._idle = np.empty(0, np.int64)
        self._simplex = Simplex()
        costs = instance.costs(keys)
        costs = costs[(costs > 0) & (costs < np.inf)]
        self.scale = SCALED_COST / float(np.median(costs)) if len(costs) else 1.0
        self.add_pairs(np.union1d(keys, instance.existing.keys))
        self.add_rows(degree_rows(instance))
        self._permanent = len(self.rows)

    @property
    def support(self) -> Pairs:
        return self.columns.support(self.x)

    def add_pairs(self, keys: Longs) -> None:
        new = Columns.of(self.instance, np.setdiff1d(keys, self.columns.keys))
        matrix = self.rows.matrix(self.instance.size, new.tail, new.head)
        self._simplex.add_columns(new.cost * self.scale, new.lower, new.upper, matrix)
        self.columns += new
        self.x = np.concatenate((self.x, new.lower))

    def add_rows(self, rows: Rows) -> None:
        matrix = rows.matrix(self.instance.size, self.columns.tail, self.columns.head)
        self._simplex.add_rows(rows.lower, rows.upper, matrix)
        self.rows = Rows.join([self.rows, rows])
        self._idle = np.concatenate((self._idle, np.zeros(len(rows), np.int64)))
        self.dual = np.concatenate((self.dual, np.zeros(len(rows))))
        self.slack = np.concatenate((self.slack, np.zeros(len(rows))))

    def set_bounds(self, lower: Reals, upper: Reals) -> None:
        """Restrict the columns, for rounding. Pricing and `bound` ignore such restrictions."""
        self._simplex.set_bounds(lower, upper)

    def solve(self) -> bool:
        """Solve with the present rows and columns; False if they allow no solution."""
        if not len(self.columns):
            return not (self.rows.lower > 0).any()
        outcome = self._simplex.solve(self.deadline)
        if outcome is Outcome.STOPPED:
            raise OutOfTime
        if outcome is Outcome.INFEASIBLE:
            return False
        x, activity, dual = self._simplex.solution()
        self.x = np.where(np.abs(x - np.round(x)) < INTEGRAL / 1000, np.round(x), x)
        self.dual = dual / self.scale
        self.slack = np.minimum(activity - self.rows.lower, self.rows.upper - activity)
        built = self.instance.existing.at(self.columns.keys)
        value = float(self.columns.cost @ (self.x - built))
        # Rows are dropped only while the value rises, so that the same ones cannot cycle.
        if value > self.value * (1 + INTEGRAL):
            self._drop_idle_rows()
        self.value = value
        return True

    def separate(self) -> bool:
        """Add the cut rows that the solution violates; False if there are none."""
        rows = short_cuts(self.instance, self.support, self.rng)
        if len(rows):
            self.add_rows(rows)
        return len(rows) > 0

    def multipliers(self) -> Multipliers:
        return Multipliers(self.instance, self.columns, self.rows, self.dual)

    def price(self) -> bool:
        """Update the bound, and add pairs that could lower the value; False if there are none."""
        prices = self.multipliers().price(-PRICING / self.scale, PRICED_PER_SITE, self.deadline)
        self.bound = max(self.bound, prices.bound)
        if len(prices.outside):
            self.add_pairs(prices.outside.keys)
        return len(prices.outside) > 0

    def solve_or_widen(self) -> None:
        """Solve, adding pairs until there is a solution or a proof that there is none."""
        while not self.solve():
            ray = self._simplex.ray() if len(self.columns) else reals(self.rows.lower > 0)
            ray = np.where(np.abs(ray) > INTEGRAL * np.abs(ray).max(), ray / np.abs(ray).max(), 0)
            for weight in (RAY_COST_WEIGHT * self.scale / SCALED_COST, 0.0):
                farkas = Multipliers(self.instance, self.columns, self.rows, ray, weight)
                prices = farkas.price(-PRICING, PRICED_PER_SITE, self.deadline)
                if len(prices.outside):
                    self.add_pairs(prices.outside.keys)
                    break
            else:
                if prices.bound > PRICING:
                    raise Infeasible
                raise NumericalTrouble("the LP is infeasible, but its certificate does not hold")

    def optimise(self) -> None:
        """Alternate separation and pricing until the solution is optimal over all of both."""
        self.solve_or_widen()
        while self.separate() or self.price():
            self.solve_or_widen()

    def solve_restricted(self) -> bool:
        """Solve over all cut rows but only the present columns; False if there is no solution."""
        while self.solve():
            if not self.separate():
                return True
        return False

    def _drop_idle_rows(self) -> None:
        self._idle = np.where(self.slack > CUT_VIOLATION, self._idle + 1, 0)
        self._idle[: self._permanent] = 0
        idle = self._idle >= IDLE_ROUNDS
        if idle.sum() > len(idle) / 10:
            self._simplex.delete_rows(np.flatnonzero(idle))
            keep = np.flatnonzero(~idle)
            self.rows = self.rows.take(keep)
            self._idle, self.dual, self.slack = self._idle[keep], self.dual[keep], self.slack[keep]
