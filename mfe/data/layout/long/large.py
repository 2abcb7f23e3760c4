"""The fast path for a long table of many rows: pandas reads it, if a sample of its rows fits."""

import io
import re
import warnings
from contextlib import suppress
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
    frame = _read(text, first_lines[first.number - 1], delimiter, first, sample, options.decimal)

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


class _Stream(io.TextIOBase):
    """Text as a file, from a position on. Unlike StringIO, it makes no copy of the whole."""

    def __init__(self, text: str, position: int) -> None:
        self._text, self._position = text, position

    def read(self, size: int | None = -1) -> str:
        start = self._position
        self._position = len(self._text) if size is None or size < 0 else start + size
        return self._text[start : self._position]


def _read(
    text: str, start: int, delimiter: str, first: Row, sample: Table, decimal: str | None
) -> Any:
    """A pandas frame of the text from `start`, where the row `first` is: floats, or else text."""
    import pandas as pd

    columns = range(len(sample.header))
    numeric = [at for at in columns if decimal != "," and _has_plain_numbers(sample, at)]
    # pandas is faster with the text that it finds itself than with what it is told is text.
    worded = [at for at in columns if _has_only_words(sample, at)]

    def read(numeric: list[int], worded: list[int]) -> Any:
        told = [at for at in range(first.length) if at not in worded]
        with suppress(ValueError), warnings.catch_warnings():  # a word among numbers, a long line
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame = pd.read_csv(
                _Stream(text, start),
                sep=delimiter,
                names=range(first.length),
                dtype={at: np.float64 if at in numeric else str for at in told},
                na_values=dict.fromkeys(numeric, GAPS),
                keep_default_na=False,
                skipinitialspace=True,
                **exact_parsing(),
            )
            if all(pd.api.types.infer_dtype(frame[at]) == "string" for at in worded):
                return frame
        return None

    if (frame := read(numeric, worded)) is None:
        frame = read([], [])
    if frame is None or _has_short_lines(frame, text, start, delimiter):
        rows = each_row(text[start:], delimiter, sample.source, first.number)
        filled = (row for row in rows if row.width and not row.is_comment)
        check_lengths(filled, len(columns), sample.source, delimiter)
    if frame is None:
        raise MFEError(f"{sample.source}: its lines differ in length. Save it again as CSV.")
    return frame


def _has_short_lines(frame: Any, text: str, start: int, delimiter: str) -> bool:
    """Whether pandas may have filled a short line up with gaps."""
    last = frame.iloc[:, -1]
    has_gaps = (last.isna() | (last == "")).any()
    if has_gaps and '"' in text:  # which may hide delimiters
        text, start = re.sub(r'"[^"]*"', "", text[start:]), 0
    return bool(has_gaps) and text.count(delimiter, start) < len(frame) * (frame.shape[1] - 1)


def _has_only_words(sample: Table, index: int) -> bool:
    is_logical = {"true", "false"} & set(map(str.lower, sample.column(index)))
    return bool(sample.is_text[:, index].all()) and not is_logical


def _has_plain_numbers(sample: Table, index: int) -> bool:
    """Whether pandas may read the column as numbers. An id such as 007 must stay text."""
    if sample.has_text[index] or np.isinf(sample.values[:, index]).any():
        return False
    is_marked = re.search(r"(?m),|^0\d|^\d{16,}$", "\n".join(sample.column(index)))
    return not (is_marked or is_bookkeeping(sample.header[index]))
