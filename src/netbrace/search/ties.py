"""A stand-in for an instance in which very many pairs cost the same.

Among equal pairs "near" means nothing, so a first design would be tangled and no test of it local.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from netbrace.model.arrays import Longs, Reals
from netbrace.model.geometry import Geometry, Metric
from netbrace.model.instance import Instance

CROWD = 30  # fewer sites at one place all see each other in a few steps anyway
SPACING = 1e-8  # between the sites of a crowd, as a share of the map's extent


def without_ties(instance: Instance) -> Instance:
    """The same designs are valid, but crowds are spread out a little and distance always counts."""
    if not instance.is_searchable or instance.max_length < math.inf:
        return instance
    points = instance.geometry.values
    _, place, count = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    if count.max() < CROWD and instance.unit_cost:
        return instance
    order = np.argsort(place.ravel(), kind="stable")
    rank = np.argsort(order) - (np.cumsum(count) - count)[place.ravel()]
    extent = max(float(np.ptp(points)), float(np.abs(points).max()) / 1000) or 1.0
    spread = points.copy()
    spread[:, :2] += SPACING * extent * _z_order(rank)
    metric = Metric.SPHERE if instance.geometry.is_geographic else Metric.EUCLIDEAN
    typical = instance.fixed_cost + float(instance.port_cost.mean()) or 1.0
    unit_cost = instance.unit_cost or typical / extent / 1000
    return replace(instance, geometry=Geometry(metric, spread), unit_cost=unit_cost)


def _z_order(rank: Longs) -> Reals:
    """Points near a grid, on which near ranks are near each other."""
    grid = np.random.default_rng(0).uniform(0, 0.9, (len(rank), 2))
    for bit in range(int(rank.max()).bit_length()):
        grid[:, bit % 2] += (rank >> bit & 1) << bit // 2
    return grid
