"""Melt some links and cool them again."""

from __future__ import annotations

import numpy as np

from netbrace.graph.neighbours import cheapest_pairs
from netbrace.graph.regions import Region
from netbrace.model.arrays import Longs, ints
from netbrace.model.clock import Deadline
from netbrace.model.instance import Instance
from netbrace.model.pairs import Pairs
from netbrace.search.annealing import Annealing

PARTNERS = 7
WALKS_PER_SITE = (300, 2000)  # the best effort and heat vary with the problem, so both are drawn
HEAT = (0.06, 0.4)


def reheat(region: Region, seed: int, deadline: Deadline) -> Pairs:
    instance, free = region.instance, ints(np.arange(len(region.sites)))
    keys = cheapest_pairs(instance, free, ints(np.arange(instance.size)), PARTNERS, deadline)
    return anneal(instance, region.design, keys, len(free), np.random.default_rng(seed), deadline)


def anneal(
    instance: Instance,
    design: Pairs,
    keys: Longs,
    movable: int,
    rng: np.random.Generator,
    deadline: Deadline,
) -> Pairs:
    """The best design met if it beats the start; else the last, of which parts may be better."""
    walks, heat = (float(np.exp(rng.uniform(*np.log(span)))) for span in (WALKS_PER_SITE, HEAT))
    annealing = Annealing(instance, design, keys, movable, rng)
    annealing.kernel.keep_best()
    annealing.run(ints(np.arange(movable)), int(walks * movable), heat, deadline)
    if annealing.kernel.best_energy < 0 or annealing.misfit().any():
        return Pairs.of(*annealing.kernel.best())
    return annealing.design
