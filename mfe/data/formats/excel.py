"""Excel workbooks: xlsx, and the older xls."""

import io
import re
import zipfile
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from mfe.data.formats.delimited import table_of_rows
from mfe.data.formats.gct import read_gct
from mfe.data.formats.geo import read_geo
from mfe.data.formats.isolation import expect, isolated
from mfe.data.formats.sections import read_mwtab, read_rcc
from mfe.data.grid.rows import Row, Typed, within_limits
from mfe.data.grid.source import check_members, damaged
from mfe.data.grid.table import Table
from mfe.data.reading.limits import check_table
from mfe.data.reading.names import find, find_all, listing
from mfe.data.reading.options import Needs, ReadOptions
from mfe.errors import MFEError

OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
# How the formats start that people open in a spreadsheet, and save as a workbook.
_TEXT_FORMATS = {
    r"#1[.,][23]$": read_gct,
    r"!Series_|\^(DATABASE|DATASET)": read_geo,
    r"<Header>": read_rcc,
}
_ROOMY = 20_000_000  # entries, which calamine holds in 32 bytes each even where they are empty
_FILLED_ENTRY = re.compile(rb""" r=["']([A-Z]+)(\d+)["'][^>]*+(?<!/)>(?!</)""")


def read_excel(
    data: bytes,
    source: str,
    options: ReadOptions,
    needs: Needs,
    notes: list[str],
    taken: str | None = None,
) -> Table:
    """One worksheet, other than the one whose table has the source `taken`."""
    read = partial(_read_sheets, data, source, options.sheet, taken)
    # An old workbook cannot be measured before it is parsed.
    sheets, count = isolated(read, source, "xls") if data.startswith(OLD_WORKBOOK) else read()
    if not sheets:
        raise MFEError(f"{source}: the worksheet is empty. Check the file and --sheet.")
    tables = [place for place, rows in sheets.items() if _holds_table(rows)] or list(sheets)
    if len(tables) > 1:
        titles = listing(place.removeprefix(f"{source}, sheet ") for place in tables)
        raise MFEError(f"{source}: several worksheets hold a table: {titles}. Pick with --sheet.")
    place, rows = tables[0], sheets[tables[0]]
    if count > 1:
        notes.append(f"Read {place}.")
    as_text = replace(options, delimiter="tab")
    for start, read_text in _TEXT_FORMATS.items():
        if re.match(start, rows[0].first):
            return read_text(_as_text(rows), place, as_text, notes)
    if rows[0].first.startswith("#METABOLOMICS WORKBENCH"):
        return read_mwtab(_as_text(rows), place, as_text, needs, notes)
    return table_of_rows(rows, place, options, needs, notes)


def _read_sheets(
    data: bytes, source: str, wanted: str | None, taken: str | None
) -> tuple[dict[str, list[Row]], int]:
    """The rows of each worksheet that may be meant, by its place; and the number of all."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    try:
        expect(len(data))
        if not data.startswith(OLD_WORKBOOK):
            _check_archive(data, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        return {
            place: rows
            for title in _candidates(sheets, wanted, source)
            if (place := f"{source}, sheet {title!r}") != taken
            and (rows := _read_rows(book.get_sheet_by_name(title), place))
        }, len(sheets)
    except (MFEError, MemoryError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic of calamine is no Exception
        if data.startswith(OLD_WORKBOOK):
            raise MFEError(
                f"{source}: this is a workbook with a password, a damaged old .xls file, or no "
                "workbook. Save it as xlsx without a password, or as CSV."
            ) from error
        raise damaged(source, "xlsx") from error


def _check_archive(data: bytes, source: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_members(archive.infolist(), source)
        for name in archive.namelist():
            if name.endswith("workbook.bin"):
                raise MFEError(f"{source}: binary workbooks are not read. Save it as xlsx or CSV.")
            if re.search(r"sheets/[^/]+\.xml$", name):
                _check_extent(archive.read(name), source)


def _check_extent(sheet: bytes, source: str) -> None:
    """Refuse a worksheet whose values lie so far apart that the space between would not fit."""
    last_row = max(map(int, re.findall(rb"""row r=["'](\d+)""", sheet)), default=1 << 20)
    for letters, width in ((b"{4}", None), (b"{3}", 26**3), (b"{2}", 26**2)):
        if width and last_row * width <= _ROOMY:
            return
        if re.search(rb""" r=["'][A-Z]""" + letters, sheet):
            break
    else:
        return
    if not (filled := _FILLED_ENTRY.findall(sheet)):
        return
    n_rows = max(int(row) for _, row in filled)
    column = max({letters for letters, _ in filled}, key=lambda letters: (len(letters), letters))
    n_columns = sum((letter - 64) * 26**place for place, letter in enumerate(column[::-1]))
    check_table(source, n_rows, n_columns)
    if n_rows * n_columns > max(_ROOMY, 50 * len(filled)):
        raise MFEError(
            f"{source}: a worksheet is nearly empty, but has values as far as column "
            f"{column.decode()} and row {n_rows:,}. Delete what lies outside the table."
        )


def _as_text(rows: list[Row]) -> str:
    """The rows separated by tabs, each on the line of its number."""
    width, lines = max(row.width for row in rows), [""] * rows[-1].number
    for row in rows:
        entries = (" ".join(entry.replace('"', "").split()) for entry in row.entries.tolist())
        lines[row.number - 1] = "\t".join(entries) + "\t" * (width - row.width)
    return "\n".join(lines) + "\n"


def _candidates(sheets: list[Any], wanted: str | None, source: str) -> list[str]:
    from python_calamine import SheetVisibleEnum

    if wanted is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    titles = [sheet.name for sheet in sheets]
    if not find_all(titles, wanted) and wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
        return [titles[int(wanted) - 1]]
    return [titles[find(titles, wanted, "--sheet", source)]]


def _holds_table(rows: list[Row]) -> bool:
    """Whether several rows have several entries, as a page of notes has not."""
    full = (row for row in rows if (row.entries != "").sum() > 1)
    return len(list(islice(full, 4))) == 4


def _read_rows(sheet: Any, source: str) -> list[Row]:
    """The rows from the first column that is in use."""
    if sheet.start is None:
        return []
    numbered = enumerate(sheet.to_python(skip_empty_area=True), sheet.start[0] + 1)
    return within_limits((Typed(number, values) for number, values in numbered), source)
