"""A table of text cells whose columns are found by their role."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from netbrace.formats.formulas import from_text_cell
from netbrace.model.arrays import Reals, reals
from netbrace.model.errors import bad


@dataclass(frozen=True)
class Table:
    source: str
    header: list[str]
    columns: list[Sequence[str]]
    lines: Sequence[int]

    def locate(self, row: int) -> str:
        return f"{self.source}, line {self.lines[row]}"

    def has(self, role: str) -> bool:
        return role in self.header

    def text(self, role: str) -> Sequence[str]:
        if not self.has(role):
            raise bad(self.source, f"there is no column {role!r}", "Add it to the header.")
        cells = self.columns[self.header.index(role)]
        if "" in cells:
            raise bad(self.locate(cells.index("")), f"the {role} is missing", "Fill it in.")
        return [from_text_cell(cell) if cell[0] == "'" else cell for cell in cells]

    def numbers(self, role: str, required: bool = False) -> Reals:
        """NaN for an empty cell."""
        if not self.has(role) and not required:
            return np.full(len(self.lines), np.nan)
        cells = self.text(role) if required else self.columns[self.header.index(role)]
        return reals([self._number(cell, role, row) for row, cell in enumerate(cells)])

    def _number(self, cell: str, role: str, row: int) -> float:
        try:
            value = float(cell or "nan")
        except ValueError:
            value = np.nan
        if cell and value != value:
            raise bad(self.locate(row), f"{role} is {cell!r}", "Use a number.")
        return value


def read_text(path: str) -> str:
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise bad(path, f"cannot read it ({error})", "Give a UTF-8 text file.") from None


def read_table(path: str) -> Table:
    reader = csv.reader(io.StringIO(read_text(path)))
    numbered = [(reader.line_num, [cell.strip() for cell in row]) for row in reader if any(row)]
    if not numbered:
        raise bad(path, "the file is empty", "Give a header and a row per entry.")
    (_, header), *body = numbered
    for line, row in body:
        if len(row) != len(header):
            raise bad(
                f"{path}, line {line}", f"the row has {len(row)} cells", f"Give it {len(header)}."
            )
    columns: list[Sequence[str]] = [[row[i] for _, row in body] for i in range(len(header))]
    return Table(path, [name.lower() for name in header], columns, [line for line, _ in body])
