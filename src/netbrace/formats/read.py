"""`netbrace.read`: from files to a problem."""

from __future__ import annotations

import os
from typing import Any, Unpack

from netbrace.formats.steinlib import steiner_draft
from netbrace.formats.table import read_table, read_text
from netbrace.formats.tables import pair_table, site_values, table_draft
from netbrace.formats.tsplib import tsplib_draft
from netbrace.model.draft import Draft
from netbrace.model.options import Options
from netbrace.model.problem import Problem

PAIR_VALUES = {"demands": "connectivity", "links": "cost", "existing": "count", "forbid": None}


def read(path: str | os.PathLike[str], **options: Unpack[Options]) -> Problem:
    """Read a problem from a file, with the command's options as keywords."""
    draft = _draft(os.fspath(path))
    loaded: dict[str, Any] = dict(options)
    for name, value in options.items():
        if isinstance(value, str | os.PathLike) and name in ("sites", *PAIR_VALUES):
            table = read_table(os.fspath(value))
            loaded[name] = (
                site_values(table, True)
                if name == "sites"
                else pair_table(table, PAIR_VALUES[name])
            )
    return Problem(draft, loaded)


def _draft(path: str) -> Draft:
    suffix = os.path.splitext(path)[1].lower()
    if suffix in (".tsp", ".atsp", ".sop", ".hcp", ".vrp", ".tour"):
        return tsplib_draft(read_text(path), path)
    if suffix in (".stp", ".gr"):
        return steiner_draft(read_text(path), path)
    return table_draft(read_table(path))
