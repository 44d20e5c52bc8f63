"""Typed values as the text of table cells."""

from __future__ import annotations


def cell_text(value: object) -> str:
    """A typed value as the text that reads back as it, whatever the table's decimal mark."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else Typed(value)
    return "" if value is None else str(value)


class Typed(str):
    """The text of a value that its file stored as a number."""

    __slots__ = ()
