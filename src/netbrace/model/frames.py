"""pandas objects, whose labels say what their values mean. pandas itself is never imported."""

from __future__ import annotations

import math
from typing import Any

from netbrace.model.errors import bad

LATITUDES, LONGITUDES = ("lat", "latitude"), ("lon", "lng", "long", "longitude")


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "itertuples")


def labels(value: Any) -> list[str] | None:
    """A frame's or a series's index, if that holds names."""
    is_named = hasattr(value, "to_dict") and all(isinstance(each, str) for each in value.index)
    return list(value.index) if is_named else None


def points_in(frame: Any) -> tuple[Any, list[Any] | None, bool]:
    """The coordinates, the names if there are any, and whether the headers say degrees."""
    names = list(frame[header]) if (header := _header(frame, "name")) else labels(frame)
    for axes, geographic in (((LATITUDES, LONGITUDES), True), ((("x",), ("y",)), False)):
        if all(headers := [_header(frame, *axis) for axis in axes]):
            height = None if geographic else _header(frame, "z")
            return frame[[*headers, *filter(None, [height])]], names, geographic
    return frame, names, False


def matrix_in(frame: Any) -> tuple[Any, list[Any] | None]:
    """With the columns in the rows' order."""
    if set(frame.columns) == set(frame.index):
        return frame[list(frame.index)], list(frame.index)
    if labels(frame) and len(frame.columns) == len(frame.index):
        raise bad("", "the matrix's columns are not named as its rows", "Name each site once.")
    return frame, None


def pairs_in(frame: Any, name: str, value_headers: tuple[str, ...]) -> list[tuple[Any, ...]]:
    ends = [_header(frame, "source", "from"), _header(frame, "target", "to")]
    if not all(ends):
        raise bad(
            "", f"{name} has the columns {list(frame.columns)}", "Name two source and target."
        )
    headers = [*ends, *filter(None, [_header(frame, *value_headers)])]
    return [tuple(map(_filled, row)) for row in frame[headers].itertuples(index=False)]


def records_in(frame: Any, headers: tuple[str, ...]) -> dict[Any, dict[str, Any]]:
    """By name, the values in those of the columns that the frame has."""
    names = frame[header] if (header := _header(frame, "name")) else frame.index
    found = {each: list(frame[own]) for each in headers if (own := _header(frame, each))}
    if not found:
        raise bad("", f"sites has the columns {list(frame.columns)}", f"Use {', '.join(headers)}.")
    return {
        name: {each: _filled(values[row]) for each, values in found.items()}
        for row, name in enumerate(names)
    }


def _header(frame: Any, *names: str) -> Any:
    own = {str(each).strip().casefold(): each for each in frame.columns}
    return next((own[name] for name in names if name in own), None)


def _filled(value: Any) -> Any:
    return None if isinstance(value, float) and math.isnan(value) else value
