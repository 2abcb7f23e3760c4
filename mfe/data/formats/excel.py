"""xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mfe.data.formats.delimited import table_of_rows
from mfe.data.formats.gct import read_gct
from mfe.data.formats.geo import read_geo
from mfe.data.grid.rows import Row, collect_rows
from mfe.data.grid.source import check_members, damaged
from mfe.data.grid.table import Table
from mfe.data.reading.limits import check_entries, check_table
from mfe.data.reading.names import find, find_all, listing
from mfe.data.reading.options import ReadOptions
from mfe.errors import MFEError

# How the formats start that people open in a spreadsheet, and save as a workbook.
_TEXT_FORMATS = {r"#1[.,][23]$": read_gct, r"!Series_|\^(DATABASE|DATASET)": read_geo}
# Strict Open XML is the same format under other names, which openpyxl does not know.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
    b"drawingml/main": b"drawingml/2006/main",
}


def read_excel(
    data: bytes, source: str, options: ReadOptions, notes: list[str], taken: str | None = None
) -> Table:
    """Read one worksheet, other than the one whose table has the source `taken`."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            check_members(archive.infolist(), source)
            if _is_strict(archive):
                data = _with_usual_names(archive)
            warnings.simplefilter("ignore")  # about styles and other things that are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {
                place: rows
                for sheet in _candidates(book.worksheets, options.sheet, source)
                if (place := f"{source}, sheet {sheet.title!r}") != taken
                and (rows := _read_rows(sheet, place))
            }
    except MFEError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise damaged(source, "xlsx") from error
    if not sheets:
        raise MFEError(f"{source}: the worksheet is empty. Check the file and --sheet.")
    tables = [place for place, rows in sheets.items() if _holds_table(rows)] or list(sheets)
    if len(tables) > 1:
        titles = listing(place.removeprefix(f"{source}, sheet ") for place in tables)
        raise MFEError(f"{source}: several worksheets hold a table: {titles}. Pick with --sheet.")
    if len(book.worksheets) > 1:
        notes.append(f"Read {tables[0]}.")
    rows = sheets[tables[0]]
    for start, read in _TEXT_FORMATS.items():
        if re.match(start, rows[0].first):
            return read(_as_text(rows), tables[0], replace(options, delimiter="tab"), notes)
    return table_of_rows(rows, tables[0], options, notes)


def _as_text(rows: list[Row]) -> str:
    """Separated by tabs, with each row on the line of its number."""
    width, lines = max(row.width for row in rows), [""] * rows[-1].number
    for row in rows:
        entries = (" ".join(entry.replace('"', "").split()) for entry in row.entries.tolist())
        lines[row.number - 1] = "\t".join(entries) + "\t" * (width - row.width)
    return "\n".join(lines) + "\n"


def _is_strict(archive: zipfile.ZipFile) -> bool:
    return any(
        _STRICT in archive.read(name) for name in archive.namelist() if name.endswith(".rels")
    )


def _with_usual_names(archive: zipfile.ZipFile) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            content = archive.read(name)
            for strict, usual in _USUAL_NAMES.items():
                content = content.replace(
                    _STRICT + strict, b"http://schemas.openxmlformats.org/" + usual
                )
            copy.writestr(name, content)
    return buffer.getvalue()


def _candidates(sheets: list[Any], wanted: str | None, source: str) -> list[Any]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    titles = [sheet.title for sheet in sheets]
    if not find_all(titles, wanted) and wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
        return [sheets[int(wanted) - 1]]
    return [sheets[find(titles, wanted, "--sheet", source)]]


def _holds_table(rows: list[Row]) -> bool:
    return sum(row.width > 1 for row in rows) >= 4


def _read_rows(sheet: Any, source: str) -> list[Row]:
    # The declared range may hide entries, or reach to one that is only formatted.
    sheet.reset_dimensions()
    rows = collect_rows(_records(sheet, source), source)
    # The table need not start in column A.
    margin = min((int((row.entries != "").argmax()) for row in rows), default=0)
    # Equal lengths, because a worksheet's header cannot be shorter than its rows.
    return [Row(row.number, row.entries[margin:], 0) for row in rows]


def _records(sheet: Any, source: str) -> Iterator[tuple[int, list[str]]]:
    visited = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        visited += len(values)
        check_table(source, number, 0)
        check_entries(source, visited)
        if values.count(None) < len(values):
            yield number, ["" if value is None else str(value) for value in values]
