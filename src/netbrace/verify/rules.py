"""Every rule that a design must keep."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from netbrace.model.instance import Instance
from netbrace.model.pairs import Pairs
from netbrace.model.wording import counted, losses
from netbrace.verify.paths import Bottleneck, PathCounter


@dataclass(frozen=True)
class Violation:
    """A broken rule: `sites` have `has` of something, where the limit or demand is `needs`.

    For "paths", losing `cut_links` (a pair once for each link) and `cut_sites` separates the two.
    """

    rule: Literal["buildable", "max_parallel", "min_degree", "max_degree", "paths", "cost"]
    message: str
    sites: tuple[str, ...] = ()
    has: float = 0
    needs: float = 0
    cut_links: tuple[tuple[str, str], ...] = ()
    cut_sites: tuple[str, ...] = ()


def violations(instance: Instance, new: Pairs, names: Sequence[str]) -> Iterator[Violation]:
    """The rules that the new links, together with the existing ones, break."""
    yield from local_violations(instance, new, names)
    yield from path_violations(instance, new + instance.existing, names)


def local_violations(instance: Instance, new: Pairs, names: Sequence[str]) -> Iterator[Violation]:
    yield from _pair_violations(instance, new, names)
    yield from _degree_violations(instance, new + instance.existing, names)


def path_violations(instance: Instance, links: Pairs, names: Sequence[str]) -> Iterator[Violation]:
    counter = PathCounter(instance.size, links, instance.relay is not None)
    level = instance.level
    by_level = ((u, v, min(level[u], level[v])) for u, v, _ in counter.weak_pairs(level))
    for u, v, need in itertools.chain(instance.demands, by_level):
        if found := counter.bottleneck(u, v, int(need)):
            yield _path_violation(found, int(need), names)


def _pair_violations(instance: Instance, new: Pairs, names: Sequence[str]) -> Iterator[Violation]:
    whole = (new.values > 0) & (new.values == np.floor(new.values))
    for u, v, count in new.where(np.isinf(instance.costs(new.keys)) | ~whole):
        message = f"the link {names[u]} - {names[v]} may not be built"
        yield Violation("buildable", message, (names[u], names[v]), int(count))
    totals = Pairs(new.keys, new.values + instance.existing.at(new.keys))
    limit = instance.max_parallel
    for u, v, total in totals.where(totals.values > limit):
        message = f"{names[u]} and {names[v]} share {counted(total, 'link')}; the limit is {limit}"
        yield Violation("max_parallel", message, (names[u], names[v]), int(total), limit)


def _degree_violations(
    instance: Instance, links: Pairs, names: Sequence[str]
) -> Iterator[Violation]:
    degrees = links.degrees(instance.size)
    for site in np.flatnonzero(
        (degrees < instance.min_degree) | (degrees > instance.max_degree)
    ).tolist():
        name, degree = names[site], int(degrees[site])
        has = f"{name} has {counted(degree, 'link')}"
        least, most = int(instance.min_degree[site]), int(instance.max_degree[site])
        if degree < least:
            yield Violation(
                "min_degree", f"{has} and needs at least {least}", (name,), degree, least
            )
        else:
            yield Violation(
                "max_degree", f"{has} and only {counted(most, 'port')}", (name,), degree, most
            )


def _path_violation(found: Bottleneck, need: int, names: Sequence[str]) -> Violation:
    ends = names[found.source], names[found.target]
    links, sites = found.named(names)
    cause = (
        f"losing {losses(links, sites)} separates them" if found.paths else "nothing connects them"
    )
    message = (
        f"{ends[0]} and {ends[1]} have {counted(found.paths, 'path')} and need {need}: {cause}"
    )
    return Violation("paths", message, ends, found.paths, need, links, sites)
