"""A leading apostrophe keeps a spreadsheet from running a name as a formula."""

from __future__ import annotations

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_text_cell(name: str) -> str:
    return f"'{name}" if name.lstrip("' ").startswith(FORMULA_STARTS) else name


def from_text_cell(cell: str) -> str:
    return cell[1:] if cell == as_text_cell(cell[1:]) else cell
