"""Site tables and link tables, as the input or beside it."""

from __future__ import annotations

import itertools

import numpy as np

from netbrace.formats.table import Table
from netbrace.model import checks
from netbrace.model.draft import SITE_COLUMNS, Draft, NamedPairs, SiteValues
from netbrace.model.geometry import Geometry, Metric
from netbrace.model.names import NameIndex, name_key


def table_draft(table: Table) -> Draft:
    return _link_draft(table) if table.has("source") else _site_draft(table)


def pair_table(table: Table, value: str | None) -> NamedPairs:
    values = table.numbers(value) if value else np.full(len(table.lines), np.nan)
    return NamedPairs(table.text("source"), table.text("target"), values, table.locate)


def site_values(table: Table, named: bool) -> SiteValues:
    columns = {role: table.numbers(role) for role in SITE_COLUMNS if table.has(role)}
    return SiteValues(columns, table.locate, table.text("name") if named else None)


def _site_draft(table: Table) -> Draft:
    checks.check_size(len(table.lines), table.source)
    geographic = not table.has("x")
    axes = ("lat", "lon") if geographic else ("x", "y")
    points = np.column_stack([table.numbers(axis, required=True) for axis in axes])
    checks.check_coordinates(points, geographic, table.locate)
    geometry = Geometry(Metric.SPHERE if geographic else Metric.EUCLIDEAN, points)
    return Draft(NameIndex(table.text("name"), table.locate), geometry, site_values(table, False))


def _link_draft(table: Table) -> Draft:
    links = pair_table(table, "cost")
    ends = itertools.chain.from_iterable(
        zip(table.text("source"), table.text("target"), strict=True)
    )
    names = {name_key(name): name for name in ends}
    checks.check_size(len(names), table.source)
    index = NameIndex(list(names.values()), lambda _: table.source)
    return Draft(index, candidates=links.resolve(index))
