"""The problem (V, r, a, b, c) in numbers: what the engines see. Sites are 0 to n - 1."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from netbrace.kernels.costs import CostOracle
from netbrace.kernels.kd_tree import KdTree, lay_out
from netbrace.model.arrays import Ints, Longs, Reals, ints, reals
from netbrace.model.geometry import Geometry, Metric
from netbrace.model.limits import UNLIMITED
from netbrace.model.pairs import Pairs, pair_ends


@dataclass(frozen=True, eq=False)
class Instance:
    """A design for it is a `Pairs` of new links; `existing` links come on top.

    r(u, v) is the larger of min(level u, level v) and the pair's entry in `demands`. With
    `candidates`, only those pairs can be built, at the listed lengths. `relay` is None when paths
    need only be link-disjoint; otherwise it says how many paths may pass through each site.
    """

    geometry: Geometry
    level: Ints
    min_degree: Ints
    max_degree: Ints
    port_cost: Reals
    demands: Pairs = field(default_factory=Pairs.empty)
    candidates: Pairs | None = None
    forbidden: Pairs = field(default_factory=Pairs.empty)
    existing: Pairs = field(default_factory=Pairs.empty)
    relay: Reals | None = None
    max_parallel: int = UNLIMITED
    max_length: float = math.inf
    fixed_cost: float = 0.0
    unit_cost: float = 1.0

    def __post_init__(self) -> None:
        for array in (self.level, self.min_degree, self.max_degree, self.port_cost):
            array.flags.writeable = False

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}  # not the caches

    @property
    def size(self) -> int:
        return len(self.level)

    @cached_property
    def oracle(self) -> CostOracle:
        listed = Pairs(self.forbidden.keys, np.full(len(self.forbidden), np.inf))
        if self.candidates is not None:
            listed = listed.merged(self.candidates, np.maximum)
        return CostOracle(
            self.geometry.metric,
            self.geometry.for_kernel(),
            listed.by_site(self.size),
            self.candidates is not None,
            self.port_cost,
            (self.fixed_cost, self.unit_cost, self.max_length),
        )

    def costs(self, keys: Longs) -> Reals:
        """The price of one new link on each pair; infinite where none may be built."""
        return self.oracle.costs(*pair_ends(keys))

    def cost_of(self, design: Pairs) -> float:
        return math.fsum((self.costs(design.keys) * design.values).tolist())

    @cached_property
    def top_demand(self) -> Ints:
        """Each site's largest demand."""
        second = np.partition(self.level, -2)[-2] if self.size > 1 else 0
        top = ints(np.minimum(self.level, second))
        for ends in (self.demands.u, self.demands.v):
            np.maximum.at(top, ends, ints(self.demands.values))
        return top

    @cached_property
    def highest_demand(self) -> int:
        return int(self.top_demand.max())

    @cached_property
    def cost_step(self) -> float:
        """A number of which every link's cost is a whole multiple; 0 if none is known."""
        if not self.unit_cost and not self.port_cost.any():
            return self.fixed_cost
        parts = [np.array([self.fixed_cost, self.unit_cost]), self.port_cost]
        if self.unit_cost and self.candidates is not None:
            parts.append(self.candidates.values)
        elif self.unit_cost and self.geometry.metric is Metric.MATRIX:
            parts.extend(self.geometry.values)
        elif self.unit_cost and self.geometry.metric < Metric.ROUNDED:
            return 0.0
        return float(all((part == np.floor(part)).all() for part in parts))

    @cached_property
    def existing_degree(self) -> Ints:
        return ints(np.minimum(self.existing.degrees(self.size), UNLIMITED))

    @cached_property
    def floor(self) -> Ints:
        """The least degree that each site can have."""
        return np.maximum(np.maximum(self.min_degree, self.top_demand), self.existing_degree)

    @cached_property
    def most_parallel(self) -> int:
        """Some optimal design adds no more links than this to any pair."""
        return min(self.max_parallel, int(np.maximum(self.min_degree, self.top_demand).max()))

    def room(self, keys: Longs) -> Reals:
        """How many new links each pair can usefully take."""
        u, v = pair_ends(keys)
        built = self.existing.at(keys)
        ports = self.max_degree - self.existing_degree
        useful = np.maximum(self.highest_demand, np.maximum(self.min_degree[u], self.min_degree[v]))
        # The two sites must keep enough ports for the paths to any third.
        third = np.partition(self.level, -3)[-3] if self.size > 2 else 0
        outward = np.minimum(np.maximum(self.level[u], self.level[v]), third)
        shared = (self.max_degree[u].astype(np.int64) + self.max_degree[v] - outward) // 2
        total = np.minimum(np.minimum(useful, shared), self.max_parallel)
        room = np.minimum(total - built, np.minimum(ports[u], ports[v]))
        return np.where(self.costs(keys) < np.inf, np.maximum(room, 0), 0.0)

    @cached_property
    def is_searchable(self) -> bool:
        """Whether costs grow with the distance between points, so that a k-d tree can help."""
        return (
            self.candidates is None
            and self.geometry.has_coordinates
            and not np.isnan(self.geometry.values).any()
        )

    @property
    def has_true_distances(self) -> bool:
        """Whether costs keep the triangle inequality, were every pair buildable."""
        return self.is_searchable and self.geometry.metric in (Metric.EUCLIDEAN, Metric.SPHERE)

    @cached_property
    def _space(self) -> tuple[Reals, tuple[Ints, Reals, Reals]]:
        points = reals(self.geometry.in_space())
        return points, lay_out(points)

    def near_order(self) -> Ints:
        """The sites, with near ones together where coordinates tell."""
        return self._space[1][0] if self.is_searchable else ints(np.arange(self.size))

    def renumbered(self, order: Ints) -> Instance:
        """The same instance, in which site i is this one's `order[i]`. It must be searchable."""
        place = ints(np.argsort(order))
        other = replace(
            self,
            geometry=replace(self.geometry, values=self.geometry.values[order]),
            level=self.level[order],
            min_degree=self.min_degree[order],
            max_degree=self.max_degree[order],
            port_cost=self.port_cost[order],
            demands=self.demands.renamed(place),
            forbidden=self.forbidden.renamed(place),
            existing=self.existing.renamed(place),
            relay=None if self.relay is None else self.relay[order],
        )
        points, (layout, *boxes) = self._space
        vars(other)["_space"] = points[order], (place[layout], *boxes)  # the same k-d tree
        return other

    def kd_tree(self) -> KdTree:
        return KdTree(self.oracle, *self._space)

    def without_port_limits(self) -> Instance:
        return replace(self, max_degree=np.full(self.size, UNLIMITED, np.int32))

    @property
    def is_unrestricted(self) -> bool:
        """Whether this is the paper's setting: any pair can take any number of new links."""
        return (
            self.relay is None
            and self.max_parallel >= self.floor.max()
            and not len(self.existing)
            and self.is_complete
        )

    @cached_property
    def is_complete(self) -> bool:
        """Whether every pair can be built."""
        if len(self.forbidden) or self.max_length < math.inf:
            return False
        if self.candidates is not None:
            return 2 * int(np.isfinite(self.candidates.values).sum()) == self.size * (self.size - 1)
        return self.geometry.metric is not Metric.NONE and bool(
            np.isfinite(self.geometry.values).all()
        )
