"""The rows of cells in a delimited text file or a workbook."""

from __future__ import annotations

import csv
import io
import itertools
import re
import shlex
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from netbrace.formats.headers import meaning
from netbrace.formats.source import Source, too_large
from netbrace.model import checks
from netbrace.model.errors import bad
from netbrace.model.limits import MAX_INPUT_BYTES, MAX_MATRIX_SITES

DELIMITERS = "\t;,| "
TOP_ROWS = 30  # looked at for the delimiter and the header
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[ ,;]*(?=[\r\n])', re.IGNORECASE)
SHEET_PART = re.compile(r"worksheets/[^/]*\.xml$")
FAR_CELL = re.compile(rb'<c [^>]*?\br="([A-Z]{2,3})(\d{1,7})"[^>/]*>')  # filled, and past column Z
MOST_EMPTY_CELLS = 30_000_000  # about a gigabyte


@dataclass(frozen=True)
class Grid:
    """Without the empty rows. `delimiter` is empty for a workbook."""

    source: Source
    rows: list[list[str]]
    lines: list[int]
    delimiter: str

    def locate(self, row: int) -> str:
        return f"{self.source.name}, {'line' if self.delimiter else 'row'} {self.lines[row]}"


def roles_in(row: Iterable[str]) -> set[str]:
    return {found[0] for found in map(meaning, row) if found}


def read_grid(source: Source) -> Grid:
    if source.data.startswith(WORKBOOK_MARKS):
        delimiter, numbered = "", _workbook_rows(source)
    else:
        declared = SEPARATOR_LINE.match(source.text)
        text = source.text[declared.end() :] if declared else source.text
        delimiter = declared[1] if declared else max(DELIMITERS, key=lambda each: _fit(text, each))
        numbered = _text_rows(source.name, text, delimiter)
    grid = Grid(source, [], [], delimiter)
    for line, row in numbered:
        if row and (row[0].strip() or any(map(str.strip, row))):
            if len(row) > MAX_MATRIX_SITES + 1 and row[MAX_MATRIX_SITES + 1]:
                checks.check_size(len(row) - 1, source.name, matrix=True)
            grid.rows.append(row)
            grid.lines.append(line)
    if not grid.rows:
        raise bad(source.name, "the file is empty", "Give a header and a row per entry.")
    return grid


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _fit(text: str, delimiter: str) -> tuple[bool, int, float]:
    """How many known headers the delimiter reveals, then how many rows it splits at all."""
    try:
        rows = [
            row for row in itertools.islice(_reader(text[: 2**20], delimiter), TOP_ROWS) if any(row)
        ]
    except csv.Error:
        return False, 0, 0
    roles = max(map(len, map(roles_in, rows)), default=0)
    widths = Counter(len(row) > 1 for row in rows)
    # Spaces also stand within names and titles, so they count only when nothing else does.
    return widths[True] > len(rows) / 4 and delimiter != " ", roles * (roles > 1), widths[True]


def _text_rows(name: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader, line = _reader(text, delimiter), 1
    try:
        for row in reader:
            if reader.line_num > line + TOP_ROWS:
                raise csv.Error("a quotation mark is never closed")
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise bad(
            f"{name}, line {line}", f"cannot read the row ({error})", "Check its quotation marks."
        ) from None


def _workbook_rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if source.data.startswith(b"PK"):
            _check_unpacked(source)
        sheet = _chosen_sheet(source, CalamineWorkbook.from_filelike(io.BytesIO(source.data)))
        rows = sheet.to_python(skip_empty_area=False)
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        RuntimeError,
        EOFError,
    ) as error:
        raise bad(
            source.name, f"cannot read it as a workbook ({error})", "Save it again as XLSX or CSV."
        ) from None
    return enumerate(([cell_text(cell) for cell in row] for row in rows), 1)


def _check_unpacked(source: Source) -> None:
    """A sheet is held as a full rectangle, so one far cell could take all the memory."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_INPUT_BYTES:
            raise too_large(source.name)
        for name in filter(SHEET_PART.search, archive.namelist()):
            cells = FAR_CELL.findall(xml := archive.read(name))
            width = max((_column_number(column) for column, _ in cells), default=0)
            last_row = re.match(rb'<row [^>]*?\br="(\d+)"', xml[xml.rfind(b"<row ") :])
            height = max([int(row) for _, row in cells] + [int(last_row[1]) if last_row else 0])
            if width * height > max(len(xml), MOST_EMPTY_CELLS):
                fault = f"a sheet spans {height:,} rows and {width:,} columns, nearly all empty"
                raise bad(source.name, fault, "Delete the stray cells, or save the table as CSV.")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _chosen_sheet(source: Source, book: Any) -> Any:
    """The one named by the option, the only one with a known header, or the only one in use."""
    wanted = (source.reading.sheet or "").strip().casefold()
    for name in book.sheet_names:
        if name.strip().casefold() == wanted:
            source.reading.used.add("sheet")
            return book.get_sheet_by_name(name)
    sheets = [sheet for sheet in map(book.get_sheet_by_name, book.sheet_names) if sheet.height]
    headed = [
        sheet
        for sheet in sheets
        if any(len(roles_in(map(cell_text, row))) > 1 for row in sheet.to_python(nrows=TOP_ROWS))
    ]
    if len(sheets := headed or sheets) != 1:
        names = ", ".join(map(repr, book.sheet_names))
        first = sheets[0].name if sheets else "NAME"
        raise bad(
            source.name,
            f"it is not clear which of its sheets to read ({names})",
            f"Choose one, as in --sheet {shlex.quote(first)}.",
        )
    return sheets[0]


def cell_text(value: object) -> str:
    """A typed value as the text that reads back as it, whatever the table's decimal mark."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else Typed(value)
    return "" if value is None else str(value)


class Typed(str):
    """The text of a value that its file stored as a number."""

    __slots__ = ()
