"""A binary heap of numbered items, for shortest paths."""

from __future__ import annotations

import numpy as np


class Heap:
    """`place[item]` is the item's index in the heap, or -1. `key[item]` outlives its `pop`."""

    def __init__(self, size: int) -> None:
        self.item = np.empty(size, np.int32)
        self.place = np.full(size, -1, np.int32)
        self.key = np.empty(size)
        self.count = 0

    def lower(self, item: int, key: float) -> None:
        """Insert the item, or lower its key."""
        place = self.place[item]
        if place < 0:
            place = self.count
            self.count += 1
        self.key[item] = key
        while place > 0 and self.key[self.item[(place - 1) >> 1]] > key:
            self._put(self.item[(place - 1) >> 1], place)
            place = (place - 1) >> 1
        self._put(item, place)

    def pop(self) -> int:
        self.count -= 1
        first, last, place = self.item[0], self.item[self.count], 0
        while 2 * place + 1 < self.count:
            child = 2 * place + 1
            if (
                child + 1 < self.count
                and self.key[self.item[child + 1]] < self.key[self.item[child]]
            ):
                child += 1
            if self.key[self.item[child]] >= self.key[last]:
                break
            self._put(self.item[child], place)
            place = child
        self._put(last, place)
        self.place[first] = -1
        return first

    def clear(self) -> None:
        for place in range(self.count):
            self.place[self.item[place]] = -1
        self.count = 0

    def _put(self, item: int, place: int) -> None:
        self.item[place], self.place[item] = item, place
