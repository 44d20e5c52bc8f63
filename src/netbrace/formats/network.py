"""What all network formats come down to: nodes and edges with attributes."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netbrace.formats.source import Source
from netbrace.formats.table import Table
from netbrace.formats.tables import coordinates, link_counts, site_values
from netbrace.model import checks
from netbrace.model.arrays import Reals, ints
from netbrace.model.draft import Draft, PairList
from netbrace.model.errors import bad
from netbrace.model.names import NameIndex
from netbrace.model.sources import LINK_ROLES, assign_links, partial_geometry
from netbrace.model.wording import counted

Attributes = dict[str, Any]


@dataclass
class Network:
    """Edges name their ends by the nodes' ids. Each entry comes with its place in the file."""

    source: Source
    kind: str
    usual_role: str = "existing"
    directed: bool = False
    nodes: list[tuple[str, Attributes, str]] = field(default_factory=list)
    edges: list[tuple[str, str, Attributes, str]] = field(default_factory=list)

    def draft(self) -> Draft:
        source, reading = self.source, self.source.reading
        checks.check_size(len(self.nodes), source.name)
        table = Table.of_records(
            source, [node[1] for node in self.nodes], lambda i: f"{source.name}, {self.nodes[i][2]}"
        )
        labels = table.text("name", required=False)
        names = [label or node[0] for label, node in zip(labels, self.nodes, strict=True)]
        points, geographic = coordinates(table, required=False)
        draft = Draft(
            NameIndex(names, table.locate),
            partial_geometry(points, geographic, table.locate),
            site_values(table, False),
        )
        unplaced = np.isnan(points[:, 0])
        if 0 < unplaced.sum() < len(points):
            draft.notes.append(
                f"no coordinates for {counted(unplaced.sum(), 'site')}:"
                " these keep their links, but get no new ones"
            )
        role = checks.choice(reading.input_links or self.usual_role, "input_links", LINK_ROLES)
        reading.used.add("input_links")
        links, count = self._links()
        if draft.geometry.has_coordinates:
            links = _measured(links, ~(unplaced[links.u] | unplaced[links.v]), role)
        assign_links(draft, links, role)
        if draft.existing:
            draft.existing = replace(draft.existing, values=count)
        draft.summary = f"{self.kind}, {counted(count.sum(), 'link')} as {role}"
        return draft

    def _links(self) -> tuple[PairList, Reals]:
        """The edges with their costs, and how many links each stands for."""
        site: dict[str, int] = {}
        for index, (key, _, where) in enumerate(self.nodes):
            if site.setdefault(key, index) != index:
                raise bad(
                    f"{self.source.name}, {where}",
                    f"the node id {key!r} is used twice",
                    "Give each node its own.",
                )
        edges = _one_way(self.edges) if self.directed else self.edges
        table = Table.of_records(
            self.source, [edge[2] for edge in edges], lambda i: f"{self.source.name}, {edges[i][3]}"
        )
        for index, edge in enumerate(edges):
            for end in edge[:2]:
                if end not in site:
                    raise bad(
                        table.locate(index),
                        f"there is no node {end!r}",
                        "Add it, or remove the link.",
                    )
        u, v = (ints([site[str(edge[end])] for edge in edges]) for end in (0, 1))
        cost = table.numbers("cost")
        if table.has("count") and table.has("existing"):
            new = table.numbers("count")  # a saved design prices all new links together
            cost = np.where(new > 0, cost / np.maximum(new, 1), np.nan)
        return PairList(u, v, cost, table.locate), link_counts(table)


def _measured(links: PairList, placed: Any, role: str) -> PairList:
    """Where both ends have coordinates, these give the length. A candidate needs some length."""
    values = np.where(placed, np.nan, links.values)
    kept = np.flatnonzero(placed | ~np.isnan(values) | (role != "candidates"))
    return PairList(links.u[kept], links.v[kept], values[kept], lambda i: links.locate(kept[i]))


def _one_way(
    edges: list[tuple[str, str, Attributes, str]],
) -> list[tuple[str, str, Attributes, str]]:
    """In a directed file, an arc and its opposite are one link."""
    unanswered: Counter[tuple[str, str]] = Counter()
    kept = []
    for edge in edges:
        if unanswered[edge[1], edge[0]]:
            unanswered[edge[1], edge[0]] -= 1
        else:
            unanswered[edge[0], edge[1]] += 1
            kept.append(edge)
    return kept
