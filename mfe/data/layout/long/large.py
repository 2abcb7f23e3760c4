"""The fast path for a long table of many rows: pandas reads it, if a sample of its rows fits."""

import io
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.data.formats.delimited import without_hint
from mfe.data.formats.parquet import read_tall_parquet
from mfe.data.grid.building import check_lengths, find_table, header_position, usual_width
from mfe.data.grid.bulk import GAPS, exact_parsing
from mfe.data.grid.numbers import strings, with_decimal_points
from mfe.data.grid.rows import Row, choose_delimiter, each_row, split_rows
from mfe.data.grid.table import Table
from mfe.data.layout.long.columns import Columns, columns_of_frame, words_as_numbers
from mfe.data.layout.long.keys import MOST_COLUMNS, may_be_long
from mfe.data.reading.limits import check_entries
from mfe.data.reading.names import is_bookkeeping
from mfe.data.reading.options import ReadOptions
from mfe.errors import MFEError

LARGE_FROM_ROWS = 50_000
_FIRST_LINES, _SPREAD_LINES = 1_000, 2_000


def large_parquet(data: bytes, source: str) -> Columns | None:
    """The columns of a Parquet file; None unless it is narrow and has many rows."""
    if (frame := read_tall_parquet(data, source, LARGE_FROM_ROWS, MOST_COLUMNS)) is None:
        return None
    titles = [str(title).strip() for title in frame.columns]
    return columns_of_frame(frame, titles, source, lambda _, words: words_as_numbers(words))


def large_text(text: str, source: str, options: ReadOptions, notes: list[str]) -> Columns | None:
    """The columns of delimited text; None unless it has many lines, and these look long."""
    text, hinted = without_hint(text)
    delimiter = choose_delimiter(text, options.delimiter or hinted)
    first_lines = _line_starts(text)
    is_wide = text.count(delimiter, 0, first_lines[-1]) > MOST_COLUMNS * len(first_lines)
    if delimiter == " " or options.header_row == 0 or is_wide:
        return None
    if (n_lines := text.count("\n")) < LARGE_FROM_ROWS:
        return None
    try:
        rows = split_rows(_some_lines(text, first_lines[-1]), delimiter, source)
        sample = find_table(rows, source, options, notes, delimiter)
        first = rows[header_position(rows, usual_width(rows), options.header_row, source) + 1]
    except MFEError:  # the reader of all lines will name the place
        return None
    if first.number > len(first_lines) or not may_be_long(sample, options):
        return None
    check_entries(source, n_lines * len(sample.header))
    body = text[first_lines[first.number - 1] :]
    frame = _read(body, delimiter, first, sample, options.decimal)

    def convert(index: int, words: list[str]) -> tuple[Floats, Bools] | None:
        if sample.is_text_column[index]:
            return None
        entries = with_decimal_points(strings(words), options.decimal, delimiter, source, [])
        return words_as_numbers(entries.tolist())

    return columns_of_frame(frame, sample.titles, source, convert)


def _line_starts(text: str) -> list[int]:
    starts = [0]
    while len(starts) <= _FIRST_LINES and (end := text.find("\n", starts[-1])) >= 0:
        starts.append(end + 1)
    return starts


def _some_lines(text: str, head: int) -> str:
    """The text up to `head`, and lines spread evenly over the rest, short of the last."""
    last = text.rfind("\n", 0, -1)
    places = np.linspace(head, max(head, last), _SPREAD_LINES).astype(np.int64).tolist()
    starts = sorted({text.rfind("\n", 0, place) + 1 for place in places})
    return text[:head] + "".join(text[at : text.find("\n", at) + 1] for at in starts if at < last)


def _read(body: str, delimiter: str, first: Row, sample: Table, decimal: str | None) -> Any:
    """A pandas frame, with numbers as floats and all else as categories."""
    import pandas as pd

    data, width = body.encode(), len(sample.header)
    numeric = [at for at in range(width) if decimal != "," and _has_plain_numbers(sample, at)]

    def read(numeric: list[int]) -> Any:
        return pd.read_csv(
            io.BytesIO(data),
            sep=delimiter,
            names=range(first.length),
            dtype={at: np.float64 if at in numeric else "category" for at in range(first.length)},
            na_values=dict.fromkeys(numeric, GAPS),
            keep_default_na=False,
            skipinitialspace=True,
            **exact_parsing(),
        )

    def check_lines(text: str, first_number: int) -> None:
        rows = each_row(text, delimiter, sample.source, first_number)
        filled = (row for row in rows if row.width and not row.is_comment)
        check_lengths(filled, width, sample.source, delimiter)

    frame = _first_that_parses(lambda: read(numeric), lambda: read([]))
    # pandas fills a short line up with gaps.
    if frame is None or data.count(delimiter.encode()) < len(frame) * (first.length - 1):
        check_lines(body, first.number)
    elif not body.endswith("\n"):
        check_lines(body[body.rfind("\n") + 1 :], first.number + body.count("\n"))
    if frame is None:
        raise MFEError(f"{sample.source}: its lines differ in length. Save it again as CSV.")
    return frame


def _first_that_parses(*readers: Callable[[], Any]) -> Any:
    for read in readers:
        try:
            return read()
        except ValueError:  # a word among numbers, or a long line
            continue
    return None


def _has_plain_numbers(sample: Table, index: int) -> bool:
    """Whether pandas may read the column as numbers. An id such as 007 must stay text."""
    if sample.has_text[index] or np.isinf(sample.values[:, index]).any():
        return False
    is_marked = re.search(r"(?m),|^0\d|^\d{16,}$", "\n".join(sample.column(index)))
    return not (is_marked or is_bookkeeping(sample.header[index]))
