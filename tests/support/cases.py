"""Small problems in plain Python, so that the oracles owe nothing to netbrace's model."""

import itertools
import math
import random
from dataclasses import dataclass, field

import netbrace


@dataclass
class Case:
    points: list
    level: list
    min_degree: list = None
    max_degree: list = None
    port_cost: list = None
    demands: dict = field(default_factory=dict)
    links: dict = None
    forbid: list = field(default_factory=list)
    existing: dict = field(default_factory=dict)
    max_parallel: float = math.inf
    max_length: float = math.inf
    fixed_cost: float = 0
    unit_cost: float = 1
    disjoint: str = "links"

    def __post_init__(self):
        self.size = len(self.points)
        self.min_degree = self.min_degree or [0] * self.size
        self.max_degree = self.max_degree or [math.inf] * self.size
        self.port_cost = self.port_cost or [0] * self.size
        self.pairs = list(itertools.combinations(range(self.size), 2))

    def problem(self):
        names = ("min_degree", "max_degree", "port_cost", "links", "forbid", "existing")
        names += ("max_parallel", "max_length", "fixed_cost", "unit_cost", "disjoint")
        options = {name: getattr(self, name) for name in names}
        return netbrace.Problem.from_points(
            self.points, connectivity=self.level, demands=self.demands or None, **options
        )

    def demand(self, u, v):
        return max(min(self.level[u], self.level[v]), self.demands.get((u, v), 0))

    def price(self, u, v):
        distance = math.dist(self.points[u], self.points[v])
        length = distance if self.links is None else self.links.get((u, v))
        if length is None or (u, v) in self.forbid or distance > self.max_length:
            return math.inf
        return self.fixed_cost + self.unit_cost * length + self.port_cost[u] + self.port_cost[v]


def scatter(size, seed):
    rng = random.Random(seed)
    return [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(size)]


def new_links(design):
    """{(u, v): count} of a design for a Case."""
    return {(int(link.source), int(link.target)): link.count for link in design.links if link.count}
