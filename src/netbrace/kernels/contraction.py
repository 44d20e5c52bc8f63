"""A fractional design with its sites merged into parts, coarser step by step.

Contracting a valid design leaves a valid design for the demands between the parts, so a row that
holds for sites holds for parts, with a part's cut as its degree.
"""

from __future__ import annotations

import cython
import numpy as np

if not cython.compiled:
    from netbrace.kernels._bits import scramble
    from netbrace.kernels._types import Ints, Reals

SHRINK = 0.2  # the share of the parts that a step removes
STALL = 0.05  # with fewer merges than this share, allow cuts further above their demand


class Contraction:
    """Part a holds `member[member_start[a]:member_start[a + 1]]`, has the capacity `cut[a]` across
    it where `need[a]` is required, and `top[a]` is its top level. `label[a]` hashes its members.

    Links are merged in the order of `merge_order`. `links` and `demands` are adjacency lists.
    """

    def __init__(
        self,
        groups: Ints,
        merge_order: tuple[Ints, Ints],
        links: tuple[Ints, Ints, Reals],
        demands: tuple[Ints, Ints, Reals],
        sites: tuple[Ints, Ints, Ints],
    ) -> None:
        size = len(groups)
        self.tail, self.head = merge_order
        self.link_start, self.link_site, self.link_value = links
        self.demand_start, self.demand_site, self.demand_need = demands
        self.level, self.floor, self.ranked = sites
        self.member, self.need, self.top, self.place = np.zeros((4, size), np.int32)
        self.member_start, self.start = np.zeros((2, size + 1), np.int32)
        self.neighbour = np.empty(len(self.link_site), np.int32)
        self.weight = np.empty(len(self.link_site))
        self.cut = np.empty(size)
        self.label = np.empty(size, np.uint64)
        self.part = np.arange(size, dtype=np.int32)
        self.merged_into = np.array(groups, np.int32)
        self.count = size
        self._renumber()

    def shrink(self, slack_step: float) -> bool:
        """Merge pairs of parts whose union's cut stays near its demand; False if none is left."""
        for part in range(self.count):
            self.merged_into[part], self.place[part] = part, False
        merges, slack = 0, 1e-6
        while merges <= STALL * self.count and slack < 4:
            merges += self._match(slack)
            slack += slack_step
        self._renumber()
        return merges > 0 and self.count > 2

    def _match(self, slack: float) -> int:
        merges = 0
        for link in range(self.tail.shape[0]):
            a, b = self.part[self.tail[link]], self.part[self.head[link]]
            if a == b or self.place[a] or self.place[b]:
                continue
            need = min(max(self.top[a], self.top[b]), self.top_outside(a, b))
            if self.cut[a] + self.cut[b] - 2 * self._weight_between(a, b) <= need + slack:
                self.merged_into[b] = a
                self.place[a] = self.place[b] = True
                merges += 1
                if merges > SHRINK * self.count:
                    break
        return merges

    def top_outside(self, a: int, b: int) -> int:
        for rank in range(self.ranked.shape[0]):
            part = self.part[self.ranked[rank]]
            if part != a and part != b:
                return self.level[self.ranked[rank]]
        return 0

    def _weight_between(self, a: int, b: int) -> float:
        for i in range(self.start[a], self.start[a + 1]):
            if self.neighbour[i] == b:
                return self.weight[i]
        return 0.0

    def _renumber(self) -> None:
        """Apply `merged_into`, and recompute all that is known of each part."""
        count = 0
        for part in range(self.count):
            if self.merged_into[part] == part:
                self.place[part], self.member_start[count] = count, 0
                count += 1
        self.count, self.member_start[count] = count, 0
        for site in range(self.part.shape[0]):
            self.part[site] = self.place[self.merged_into[self.part[site]]]
            self.member_start[self.part[site]] += 1
        for part in range(count):
            self.member_start[part + 1] += self.member_start[part]
            self.place[part] = -1
        for site in range(self.part.shape[0]):
            self.member_start[self.part[site]] -= 1
            self.member[self.member_start[self.part[site]]] = site
        for part in range(count):
            self._gather(part)

    def _gather(self, part: int) -> None:
        end = self.start[part]
        self.cut[part], self.top[part], self.need[part], self.label[part] = 0.0, 0, 0, 0
        for i in range(self.member_start[part], self.member_start[part + 1]):
            site = self.member[i]
            self.top[part] = max(self.top[part], self.level[site])
            self.label[part] += scramble(site)
            for j in range(self.demand_start[site], self.demand_start[site + 1]):
                if self.part[self.demand_site[j]] != part:
                    self.need[part] = max(
                        self.need[part], cython.cast(cython.int, self.demand_need[j])
                    )
            for j in range(self.link_start[site], self.link_start[site + 1]):
                other = self.part[self.link_site[j]]
                if other == part:
                    continue
                if self.place[other] < self.start[part]:
                    self.place[other], self.neighbour[end], self.weight[end] = end, other, 0.0
                    end += 1
                self.weight[self.place[other]] += self.link_value[j]
                self.cut[part] += self.link_value[j]
        self.start[part + 1] = end
        self.need[part] = max(self.need[part], min(self.top[part], self.top_outside(part, part)))
        if self.member_start[part + 1] - self.member_start[part] == 1:
            self.need[part] = self.floor[self.member[self.member_start[part]]]
