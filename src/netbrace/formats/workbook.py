"""The rows of one sheet of a workbook."""

from __future__ import annotations

import io
import re
import shlex
import zipfile
import zlib
from collections.abc import Collection, Iterator
from typing import Any
from xml.etree.ElementTree import ParseError

from netbrace.formats.cells import cell_text
from netbrace.formats.headers import TOP_ROWS, roles_in
from netbrace.formats.source import Source, too_large
from netbrace.model.errors import bad
from netbrace.model.limits import MAX_INPUT_BYTES

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
DAMAGED = (zipfile.BadZipFile, zlib.error, OSError, RuntimeError, EOFError, ParseError)
MOST_EMPTY_CELLS = 30_000_000  # about a gigabyte
FAR_CELL = re.compile(rb'<c [^>]*?\br="([A-Z]{2,3})(\d{1,7})"[^>/]*>')  # filled, and past column Z
PLACE = rb'<c (?=[^>]*?\br="([A-Z]{1,3})(\d{1,7})")'
ERROR_CELL = re.compile(PLACE + rb'[^>]*?\bt="e"[^>/]*>.*?<v>([^<]*)', re.DOTALL)
UNCOMPUTED = re.compile(PLACE + rb'(?![^>]*t="str")[^>/]*><f[^>/]*>([^<]*)</f>(?!<v>[^<])')


def workbook_rows(source: Source, roles: Collection[str]) -> Iterator[tuple[int, list[str]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        parts = _sheet_parts(source) if source.data.startswith(b"PK") else {}
        for xml in parts.values():
            _check_extent(source, xml)
        book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        sheet = _chosen_sheet(source, book, roles)
        values = sheet.to_python(skip_empty_area=False)
    except (CalamineError, *DAMAGED) as error:
        fault = f"cannot read it as a workbook ({error})"
        raise bad(source.name, fault, "Save it again as XLSX or CSV.") from None
    rows = [[cell_text(cell) for cell in row] for row in values]
    for row, column, text in _failed_cells(parts.get(sheet.name, b"")):
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = text
    return enumerate(rows, 1)


def _sheet_parts(source: Source) -> dict[str, bytes]:
    """Each sheet's XML by its name; none if this is not XLSX."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_INPUT_BYTES:
            raise too_large(source.name)
        try:
            links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            paths = {each.attrib["Id"]: each.attrib["Target"] for each in links}
            return {
                sheet.attrib["name"]: archive.read("xl/" + paths[value].removeprefix("/xl/"))
                for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
                for key, value in sheet.items()
                if key.endswith("}id")
            }
        except (KeyError, DefusedXmlException):
            return {}


def _check_extent(source: Source, xml: bytes) -> None:
    """A sheet is held as a full rectangle, so one far cell could take all the memory."""
    cells = FAR_CELL.findall(xml)
    width = max((_column_number(column) for column, _ in cells), default=0)
    last_row = re.match(rb'<row [^>]*?\br="(\d+)"', xml[xml.rfind(b"<row ") :])
    height = max([int(row) for _, row in cells] + [int(last_row[1]) if last_row else 0])
    if width * height > max(len(xml), MOST_EMPTY_CELLS):
        fault = f"a sheet spans {height:,} rows and {width:,} columns, nearly all empty"
        raise bad(source.name, fault, "Delete the stray cells, or save the table as CSV.")


def _failed_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """Errors, and formulas with no saved value. The parser gives both as empty cells."""
    for pattern, sign, prefix in ((ERROR_CELL, b't="e"', ""), (UNCOMPUTED, b"</f>", "=")):
        for column, row, text in pattern.findall(xml) if sign in xml else ():
            yield int(row) - 1, _column_number(column) - 1, prefix + text.decode(errors="replace")


def _column_number(letters: bytes) -> int:
    return sum(int((letter - 64) * 26**place) for place, letter in enumerate(reversed(letters)))


def _chosen_sheet(source: Source, book: Any, roles: Collection[str]) -> Any:
    """Among the sheets with the roles' columns, or else with any known header, or else in use: the
    one that the option names, or the only one."""
    sheets = [sheet for sheet in map(book.get_sheet_by_name, book.sheet_names) if sheet.height]
    known = {sheet.name: _known_columns(sheet) for sheet in sheets}
    fitting = [sheet for sheet in sheets if roles and known[sheet.name] >= set(roles)]
    wanted = (source.reading.sheet or "").strip().casefold()
    for sheet in fitting or sheets:
        if sheet.name.strip().casefold() == wanted:
            source.reading.used.add("sheet")
            return sheet
    sheets = fitting or [sheet for sheet in sheets if len(known[sheet.name]) > 1] or sheets
    if len(sheets) != 1:
        fault = f"it is not clear which of its sheets to read ({', '.join(map(repr, known))})"
        example = shlex.quote(sheets[0].name if sheets else "NAME")
        raise bad(source.name, fault, f"Choose one, as in --sheet {example}.")
    return sheets[0]


def _known_columns(sheet: Any) -> set[str]:
    return max((roles_in(map(cell_text, row)) for row in sheet.to_python(nrows=TOP_ROWS)), key=len)
