"""Drafts from Python objects: points, matrices and NetworkX graphs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from netbrace.model import checks, frames
from netbrace.model.arrays import Reals, ints, reals
from netbrace.model.draft import SITE_COLUMNS, Draft, PairList, SiteValues
from netbrace.model.errors import bad
from netbrace.model.geometry import Geometry, Metric
from netbrace.model.names import Locate, NameIndex
from netbrace.model.options import site_values

if TYPE_CHECKING:
    import networkx as nx

LINK_ROLES = ("existing", "candidates", "ignored")
COORDINATE_ATTRIBUTES = (
    ("lat", "lon"),
    ("latitude", "longitude"),
    ("Latitude", "Longitude"),
    ("x", "y"),
)


def points_draft(points: ArrayLike, names: Iterable[object] | None, geographic: bool) -> Draft:
    if frames.is_frame(points):
        points, own_names, in_degrees = frames.points_in(points)
        names, geographic = own_names if names is None else names, geographic or in_degrees
    values = _table(points, "points")
    if values.shape[1] != 2 and (geographic or not values.shape[1]):
        raise bad(
            "", f"points has {values.shape[1]} columns", "Give a pair of coordinates per site."
        )
    checks.check_size(len(values), "points")
    checks.check_coordinates(values, geographic, lambda i: f"points[{i}]")
    metric = Metric.SPHERE if geographic else Metric.EUCLIDEAN
    return Draft(_index(names, len(values)), Geometry(metric, values.copy()))


def matrix_draft(matrix: ArrayLike, names: Iterable[object] | None) -> Draft:
    if frames.is_frame(matrix):
        matrix, own_names = frames.matrix_in(matrix)
        names = own_names if names is None else names
    values = _table(matrix, "matrix")
    size = len(values)
    if values.shape[1] != size:
        raise bad("", f"matrix is {size} x {values.shape[1]}", "Give a square one.")
    checks.check_size(size, "matrix", matrix=True)
    for row, costs in enumerate(values):
        check_matrix_row(costs, lambda column, row=row: f"matrix[{row}, {column}]")  # type: ignore[misc]
    return Draft(_index(names, size), Geometry(Metric.MATRIX, values))


def check_matrix_row(costs: Reals, locate: Locate) -> None:
    checks.require(~np.isnan(costs), costs, "cost", locate, "Use inf where no link can be built.")
    checks.check_costs(np.where(costs == np.inf, 0, costs), "cost", locate)


def graph_draft(graph: nx.Graph[Any], weight: str, input_links: str | None) -> Draft:
    if graph.is_directed():
        raise bad("", "the graph is directed", "Links carry both ways: pass graph.to_undirected().")
    checks.check_size(len(graph), "graph")
    nodes = list(graph)
    attributes = [graph.nodes[node] for node in nodes]

    def locate(site: int) -> str:
        return f"node {nodes[site]!r}"

    columns: dict[str, Reals] = {}
    for name in SITE_COLUMNS:
        columns |= site_values(name, [each.get(name) for each in attributes], len(nodes)).columns
    draft = Draft(
        NameIndex([str(node) for node in nodes], locate),
        _node_geometry(attributes, locate),
        SiteValues(columns, locate),
        nodes=nodes,
    )
    site = {node: i for i, node in enumerate(nodes)}
    edges: list[tuple[Any, Any, Any]] = list(graph.edges(data=weight))
    usual = "existing" if draft.geometry.has_coordinates else "candidates"
    role = checks.choice(input_links or usual, "input_links", LINK_ROLES)
    costs = [
        np.nan if w is None else checks.number(w, f"the {weight} of {u!r} - {v!r}")
        for u, v, w in edges
    ]
    u, v = ints([site[edge[0]] for edge in edges]), ints([site[edge[1]] for edge in edges])
    assign_links(draft, PairList(u, v, reals(costs), lambda i: f"edge {edges[i][:2]!r}"), role)
    return draft


def assign_links(draft: Draft, links: PairList, role: str) -> None:
    """Give a network's own links, whose values are costs, the meaning that `role` names."""
    if role == "existing":
        draft.existing = PairList(links.u, links.v, np.ones(len(links.u)), links.locate)
    priced = ~np.isnan(links.values)
    if role == "candidates":
        draft.candidates = links
    elif role == "existing" and not draft.geometry.has_coordinates:
        # With no coordinates, the links' own costs are the only prices there are.
        entries = np.flatnonzero(priced)
        draft.candidates = PairList(
            links.u[priced],
            links.v[priced],
            links.values[priced],
            lambda i: links.locate(entries[i]),
        )


def partial_geometry(points: Reals, geographic: bool, locate: Locate) -> Geometry:
    """The geometry of a network in which some nodes, those with NaN, have no coordinates."""
    placed = np.flatnonzero(~np.isnan(points).all(axis=1))
    if not len(placed):
        return Geometry()
    checks.check_coordinates(points[placed], geographic, lambda i: locate(placed[i]))
    return Geometry(Metric.SPHERE if geographic else Metric.EUCLIDEAN, points)


def _node_geometry(attributes: list[dict[str, Any]], locate: Locate) -> Geometry:
    for first, second in COORDINATE_ATTRIBUTES:
        if any(first in each for each in attributes):
            points = [(each.get(first, np.nan), each.get(second, np.nan)) for each in attributes]
            return partial_geometry(_table(points, f"{first}, {second}"), first != "x", locate)
    points = [each.get("pos", (np.nan, np.nan)) for each in attributes]
    return partial_geometry(_table(points, "pos"), False, locate)


def _table(values: ArrayLike, what: str) -> Reals:
    try:
        table = reals(values)
    except (TypeError, ValueError) as error:
        raise bad(
            "", f"{what} is not a table of numbers ({error})", "Give a row per site."
        ) from None
    if table.ndim != 2:
        raise bad("", f"{what} has shape {table.shape}", "Give a row per site.")
    return table


def _index(names: Iterable[object] | None, size: int) -> NameIndex:
    listed = [str(name) for name in (range(size) if names is None else names)]
    if len(listed) != size:
        raise bad("", f"there are {len(listed)} names for {size} sites", "Give one per site.")
    return NameIndex(listed, lambda i: f"names[{i}]")
