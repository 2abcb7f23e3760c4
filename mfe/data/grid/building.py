"""From a header and its rows, or from columns that are already typed, to a table."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.data.grid.bulk import parse_in_bulk
from mfe.data.grid.numbers import strings, to_numbers, with_decimal_points
from mfe.data.grid.rows import Row
from mfe.data.grid.table import Table, Texts
from mfe.data.reading.limits import check_table
from mfe.data.reading.names import listing
from mfe.data.reading.options import ReadOptions
from mfe.errors import MFEError
from mfe.output.progress import with_progress

_BULK_FROM_ENTRIES = 200_000
_DIRECTIVE = "#q2:"  # starts the line of types in a sheet of QIIME 2


def find_table(
    rows: list[Row], source: str, options: ReadOptions, notes: list[str], delimiter: str = ""
) -> Table:
    """The table among the rows, without titles and comments. A worksheet has no `delimiter`."""
    unit = "line" if delimiter else "row"
    width = usual_width(rows)
    if options.header_row == 0:
        header, body = [""] * width, rows
    else:
        start = header_position(rows, width, options.header_row, source)
        if start:
            notes.append(
                f"{source}: the header is {unit} {rows[start].number}; what stands above it was "
                "skipped (--header-row sets another)."
            )
        header, body = rows[start].entries.tolist(), rows[start + 1 :]
        header[0] = header[0].lstrip("# ")
        width = _usual([row.width for row in body[-200:]])
        if width == len(header) + 1 and rows[start].length < _usual([row.length for row in body]):
            header.insert(0, "")
            notes.append(f"{source}: the header is one entry short, so column 1 holds row names.")
    marked = [row for row in body if row.is_comment]
    comments = {
        row.number
        for row in marked
        if 2 * row.width <= len(header) or row.first.startswith(_DIRECTIVE)
    }
    if comments:
        notes.append(f"{source}: comments skipped on {unit} {listing(map(str, sorted(comments)))}.")
        body = [row for row in body if row.number not in comments]
    if kept := [str(row.number) for row in marked if row.number not in comments]:
        notes.append(f"{source}: read as data despite a comment mark: {unit} {listing(kept)}.")
    return build_table(header, body, source, options.decimal, notes, delimiter)


def usual_width(rows: list[Row]) -> int:
    return _usual([row.width for row in rows[-200:] if not row.is_comment])


def _usual(counts: list[int]) -> int:
    """The commonest count, and the greatest of those that tie."""
    tally = Counter(counts)
    return max(tally, key=lambda count: (tally[count], count), default=0)


def header_position(rows: list[Row], width: int, header_row: int | None, source: str) -> int:
    for position, row in enumerate(rows):
        if header_row is None:
            if _is_header(row, rows[position + 1 : position + 200], width):
                return position
        elif row.number == header_row:
            return position
    if header_row is not None:
        raise MFEError(f"{source}: --header-row {header_row} is blank or past the end. Correct it.")
    raise MFEError(f"{source}: no header was found. Check the file, or give --header-row.")


def _is_header(row: Row, below: list[Row], width: int) -> bool:
    if width == 2 and row.length == 1 and below and not row.is_comment:
        # R's header for one column looks like a title, but stands above a value or a label.
        first = below[0].entries[-1]
        return below[0].is_numeric or any(other.entries[-1] == first for other in below[1:])
    # The corner entry is empty above an unnamed index.
    if 2 * (1 + np.count_nonzero(row.entries[1:] != "")) <= width:
        return False
    if not below:
        return True
    is_above_names = not below[0].is_numeric and len(set(below[0].entries)) >= width - 1
    if row.is_comment:
        # Some programs comment out the header itself.
        is_last = not below[0].is_comment and row.width == width
        return is_last and (not is_above_names or row.entries[0][1:2].isalpha())
    # In a narrow table, a title with a comma in it is nearly as wide as the header.
    return not (row.width < below[0].width and is_above_names and below[:2][-1].is_numeric)


def build_table(
    header: list[str],
    body: list[Row],
    source: str,
    decimal: str | None,
    notes: list[str],
    delimiter: str,
) -> Table:
    """The table of a header and its rows. A worksheet has no `delimiter`."""
    unit = "line" if delimiter else "row"
    if not body:
        raise MFEError(
            f"{source}: there are no rows of data below the header ({listing(header, 4)}). "
            "Check the file and --header-row."
        )
    check_table(source, len(body), len(header))
    check_lengths(body, len(header), source, delimiter)
    parsed = None
    if len(body) * len(header) >= _BULK_FROM_ENTRIES and decimal != ",":
        parsed = parse_in_bulk(header, body, delimiter)
    parsed = parsed or _parse_entries(len(header), body, source, decimal, notes, delimiter)
    numbers = [row.number for row in body]
    return _table(source, header, *parsed, lambda row: f"{unit} {numbers[row]}")


def check_lengths(rows: Iterable[Row], width: int, source: str, delimiter: str) -> None:
    """Refuse the first row that does not fit a header of this width."""
    for row in rows:
        is_short = bool(delimiter) and row.length < width
        if is_short or row.width > width:
            remedy = (
                "The file looks cut off: copy it again."
                if is_short and row.lacks_line_end
                else "Correct it or the header, or check --delimiter and --header-row."
            )
            raise MFEError(
                f"{source}, {'line' if delimiter else 'row'} {row.number}: "
                f"{row.length if is_short else row.width:,} entries, but the header has {width:,}. "
                + remedy
            )


def typed_table(
    source: str, header: list[str], values: Floats, columns: dict[int, list[str]]
) -> Table:
    """A table of `values`, in which the given columns are filled in from their text."""
    if not values.size:
        raise MFEError(f"{source}: it holds no values. Check the file.")
    entries = strings([list(map(str.strip, each)) for each in columns.values()])
    entries = entries.reshape(len(columns), len(values)).T
    is_text = np.zeros(values.shape, dtype=bool)
    values[:, list(columns)], is_text[:, list(columns)] = to_numbers(entries)
    texts = Texts.of(len(header), list(columns), entries)
    return _table(source, header, texts, values, is_text, lambda row: f"row {row + 1}")


def _parse_entries(
    width: int, body: list[Row], source: str, decimal: str | None, notes: list[str], delimiter: str
) -> tuple[Texts, Floats, Bools]:
    """The texts, the values, and which entries are text: slowly, but for any table."""
    entries = np.zeros((len(body), width), dtype=np.dtypes.StringDType())
    for row, target in zip(with_progress(body), entries, strict=True):
        target[: row.width] = row.entries
    values, is_text = to_numbers(with_decimal_points(entries, decimal, delimiter, source, notes))
    return Texts.of(width, range(width), entries), values, is_text


def _table(
    source: str,
    header: list[str],
    texts: Texts,
    values: Floats,
    is_text: Bools,
    row_place: Callable[[int], str],
) -> Table:
    names, is_named = texts.column(0, values[:, 0]), is_text[:, 0].copy()

    def place(row: int, column: int) -> str:
        named = f" ({names[row][:40]})" if column and is_named[row] else ""
        title = repr(header[column]) if header[column] else column + 1
        return f"{source}, {row_place(row)}{named}, column {title}"

    return Table(source, header, texts, values, is_text, place)
