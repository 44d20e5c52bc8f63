"""Jain's iterated rounding of the cut LP (Theorems 4 and 5).

Without port limits, every fractional vertex has a value whose fraction is at least a half.
Rounding it up at most doubles what is paid for it, so the result costs at most twice the LP.
"""

from __future__ import annotations

import numpy as np

from netbrace.model.arrays import Longs, Reals
from netbrace.model.pairs import Pairs
from netbrace.model.tolerances import INTEGRAL
from netbrace.relaxation.master import Master

SITES_PER_PICK = 60  # one pair is rounded per so many sites; larger batches cost quality
PICK_SPACING = 3  # links between two pairs of a batch, so that neither makes the other needless


def round_up(master: Master) -> Pairs | None:
    """A design from the solved LP, or None if port limits leave it no solution on the way."""
    lower = master.columns.lower.copy()
    while True:
        whole = np.floor(master.x + INTEGRAL)
        fraction = master.x - whole
        if not (fraction > INTEGRAL).any():
            return master.columns.support(whole) - master.instance.existing
        picked = _far_apart(master, fraction)
        lower = np.maximum(lower, whole)
        lower[picked] += 1
        master.set_bounds(lower, master.columns.upper)
        if not master.solve_restricted():
            return None


def _far_apart(master: Master, fraction: Reals) -> Longs:
    """Some of the columns nearest to their next whole number, well spread over the network."""
    columns, size = master.columns, master.instance.size
    enough = min(0.5, fraction.max()) - INTEGRAL
    ready = np.flatnonzero((fraction >= enough) & (fraction > INTEGRAL))
    ready = ready[np.lexsort((columns.cost[ready], -np.round(fraction[ready], 6)))]
    start, neighbour = (each.tolist() for each in master.support.by_site(size)[:2])
    picked: list[int] = []
    blocked: set[int] = set()
    for column in ready.tolist():
        near = {int(columns.tail[column]), int(columns.head[column])}
        if blocked.isdisjoint(near):
            picked.append(column)
            if len(picked) * SITES_PER_PICK >= size:
                break
            for _ in range(PICK_SPACING):
                near.update(*[neighbour[start[site] : start[site + 1]] for site in near])
            blocked |= near
    return np.array(picked, np.int64)
