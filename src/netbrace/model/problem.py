"""The problem as users hold it: an Instance with names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, Unpack

from numpy.typing import ArrayLike

from netbrace.model.assemble import Assembly
from netbrace.model.draft import Draft
from netbrace.model.options import Options
from netbrace.model.sources import graph_draft, matrix_draft, points_draft

if TYPE_CHECKING:
    import networkx as nx


class Problem:
    """Sites, demands, port limits and costs. Make one with `netbrace.read` or a `from_` method."""

    def __init__(self, _draft: Draft, _options: Mapping[str, Any]) -> None:
        assembly = Assembly(_draft, _options)
        self._instance = assembly.instance()
        self._index = _draft.index
        self._nodes = _draft.nodes or _draft.index.names
        self._summary = _draft.summary
        self._notes = tuple(assembly.notes)

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        *,
        names: Iterable[object] | None = None,
        geographic: bool = False,
        **options: Unpack[Options],
    ) -> Problem:
        """Sites at (x, y) or, if `geographic`, at (latitude, longitude) in degrees.

        Unless `names` are given, the sites are called "0", "1", ... In a DataFrame, the columns
        `name`, `lat` and `lon`, or `x` and `y`, are found by their headers.
        """
        return cls(points_draft(points, names, geographic), options)

    @classmethod
    def from_matrix(
        cls, matrix: ArrayLike, *, names: Iterable[object] | None = None, **options: Unpack[Options]
    ) -> Problem:
        """Sites with a square matrix of link costs, in which `inf` means not buildable."""
        return cls(matrix_draft(matrix, names), options)

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph[Any],
        *,
        weight: str = "weight",
        input_links: Literal["existing", "candidates", "ignored"] | None = None,
        **options: Unpack[Options],
    ) -> Problem:
        """The nodes of an undirected graph, with their attributes.

        Nodes may carry `lat` and `lon`, `x` and `y`, or `pos`, and any per-site option. The edges
        are existing links if nodes have coordinates, and otherwise the candidates, costing their
        `weight` attribute; `input_links` overrides that.
        """
        return cls(graph_draft(graph, weight, input_links), options)

    @property
    def sites(self) -> tuple[str, ...]:
        """The sites' names, in order."""
        return self._index.names

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, merged or left out while the problem was read."""
        return self._notes

    @property
    def unit(self) -> str:
        """The unit of costs: "km" when they are plain distances on the globe, else empty."""
        instance = self._instance
        priced = instance.fixed_cost or instance.unit_cost != 1 or instance.port_cost.any()
        if priced or (
            (listed := instance.candidates) is not None
            and (listed.values != instance.oracle.distances(listed.u, listed.v)).any()
        ):
            return ""
        return instance.geometry.unit

    def __repr__(self) -> str:
        return f"<Problem: {len(self.sites):,} sites>"
