"""Columns of the LP: how many links, existing ones included, each of some pairs has."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from netbrace.model.arrays import Ints, Longs, Reals
from netbrace.model.instance import Instance
from netbrace.model.pairs import Pairs, pair_ends, pair_keys


@dataclass(frozen=True, eq=False)
class Columns:
    tail: Ints
    head: Ints
    cost: Reals
    lower: Reals
    upper: Reals

    @staticmethod
    def of(instance: Instance, keys: Longs) -> Columns:
        built, room = instance.existing.at(keys), instance.room(keys)
        cost = np.where(room > 0, instance.costs(keys), 0.0)
        return Columns(*pair_ends(keys), cost, built, built + room)

    def __len__(self) -> int:
        return len(self.cost)

    def __add__(self, other: Columns) -> Columns:
        names = [each.name for each in fields(self)]
        return Columns(*(np.concatenate((getattr(self, n), getattr(other, n))) for n in names))

    def narrowed(self, lower: Reals, upper: Reals) -> Columns:
        """With these bounds, and without the columns that they hold at zero."""
        keep = upper > 0
        return Columns(self.tail[keep], self.head[keep], self.cost[keep], lower[keep], upper[keep])

    @property
    def keys(self) -> Longs:
        return pair_keys(self.tail, self.head)

    def support(self, x: Reals) -> Pairs:
        used = x > 0
        return Pairs.of(self.tail[used], self.head[used], x[used])
