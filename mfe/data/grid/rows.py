"""The rows of a file, before it is known which of them make a table."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import chain
from typing import Any

import numpy as np

from mfe.data.grid.numbers import Strings, strings, to_number
from mfe.data.reading.limits import check_table
from mfe.errors import MFEError

_COMMENT_MARKS = ("#", "!", "//")
# The comma is last because it also occurs in numbers and in descriptions.
_DELIMITERS = "\t;|,"
_SPELLED_OUT = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_QUOTED = re.compile(r'"[^"]*"')
_LONGEST_ENTRY = 1 << 24  # MaxQuant's lists of spectra are longer than csv's own limit
_LINES_TO_INSPECT = 20


class Row:
    """A row that is not blank.

    `entries` omits the empty ones at its end. `width` counts without these, and `length` with them.
    """

    __slots__ = ("_entries", "length", "number", "width")

    def __init__(self, number: int, entries: Strings, length: int) -> None:
        self.number, self._entries, self.width, self.length = number, entries, len(entries), length

    @property
    def entries(self) -> Strings:
        return self._entries

    @property
    def first(self) -> str:
        return self.entries[0]

    @property
    def is_comment(self) -> bool:
        return self.first.startswith(_COMMENT_MARKS)

    @property
    def lacks_line_end(self) -> bool:
        return False

    @property
    def is_numeric(self) -> bool:
        start = self.entries[:50]
        return 2 * sum(not np.isnan(to_number(entry)) for entry in start) >= len(start)


def trimmed(texts: Iterable[str]) -> Strings:
    entries = list(map(str.strip, texts))
    while entries and not entries[-1]:
        entries.pop()
    return strings(entries)


def collect_rows(numbered: Iterable[tuple[int, Sequence[str]]], source: str) -> list[Row]:
    return within_limits(
        (Row(number, trimmed(texts), len(texts)) for number, texts in numbered), source
    )


def within_limits(rows: Iterable[Row], source: str) -> list[Row]:
    """The rows that are not blank, counted as they come."""
    kept: list[Row] = []
    widest = next_check = 0
    for row in rows:
        if row.width:
            kept.append(row)
            if row.width > widest or len(kept) >= next_check:
                widest = max(widest, row.width)
                check_table(source, len(kept), widest)
                next_check = len(kept) + 100_000 // widest
    return kept


class Line(Row):
    """A row in which every delimiter parts two entries. It is split only if they are asked for."""

    __slots__ = ("_span", "_whole", "delimiter")

    def __init__(self, number: int, whole: str, span: slice, delimiter: str) -> None:
        """A view of the `whole` text, since copies of its lines would double its size."""
        self.number, self._whole, self._span, self.delimiter = number, whole, span, delimiter
        text = self.text
        self.width = self.length = text.count(delimiter) + 1
        if not text[-1:].isalnum():
            kept = text.rstrip(delimiter + " ")
            if kept[-1:].strip() and not (kept[-1] == '"' and kept[-2].strip() in ("", '"')):
                self.width -= text.count(delimiter, len(kept))
            else:
                self.width = len(self.entries)

    @property
    def lacks_line_end(self) -> bool:
        return self._span.stop == len(self._whole)

    @property
    def text(self) -> str:
        return self._whole[self._span]

    @property
    def entries(self) -> Strings:
        entries = (text := self.text).split(self.delimiter)
        return trimmed(map(unquoted, entries) if '"' in text else entries)

    @property
    def first(self) -> str:
        start, stop = self._span.start, self._span.stop
        end = self._whole.find(self.delimiter, start, stop)
        return unquoted(self._whole[start : stop if end < 0 else end])


class Typed(Row):
    """A row of a worksheet. Its numbers are spelled out only if its entries are asked for."""

    __slots__ = ("values",)

    def __init__(self, number: int, values: list[Any]) -> None:
        while values and isinstance(values[-1], str) and not values[-1].strip():
            values.pop()
        # No length, because a worksheet's header cannot be shorter than its rows.
        self.number, self.values, self.width, self.length = number, values, len(values), 0

    @property
    def entries(self) -> Strings:
        return strings([as_text(value) for value in self.values])

    @property
    def first(self) -> str:
        return as_text(self.values[0])


def as_text(value: Any) -> str:
    """A worksheet's value as its entry. A date has a time, as it has in the file."""
    if type(value) is float:
        return repr(value).removesuffix(".0")
    return f"{value} 00:00:00" if type(value) is date else str(value).strip()


def unquoted(entry: str) -> str:
    if '"' in entry and (quoted := re.fullmatch(r' *"((?:[^"]++|"")*+)"(.*)', entry)):
        entry = quoted[1].replace('""', '"') + quoted[2]
    return entry.strip()


def split_rows(text: str, delimiter: str, source: str, first_number: int = 1) -> list[Row]:
    return within_limits(each_row(text, delimiter, source, first_number), source)


def each_row(text: str, delimiter: str, source: str, first_number: int) -> Iterator[Row]:
    with _long_entries():
        yield from _rows(text, delimiter, source, first_number)


def choose_delimiter(text: str, given: str | None) -> str:
    if not given:
        return _guess_delimiter(text)
    delimiter = _SPELLED_OUT.get(given.lower(), given)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise MFEError(f"--delimiter {delimiter!r} is unknown. Give one character, tab or space.")
    return delimiter


@contextmanager
def _long_entries() -> Iterator[None]:
    before = csv.field_size_limit(_LONGEST_ENTRY)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _line_spans(text: str) -> Iterator[slice]:
    start = 0
    while (end := text.find("\n", start)) >= 0:
        yield slice(start, end)
        start = end + 1
    yield slice(start, len(text))


def _rows(text: str, delimiter: str, source: str, first_number: int) -> Iterator[Row]:
    spans = enumerate(_line_spans(text), first_number)
    for number, span in spans:
        whole, line = text, text[span]
        if len(line) > 1_000_000 and delimiter != " ":
            check_table(source, 1, line.count(delimiter))
        if line.startswith("#") and line.count('"') % 2:
            whole = line = line.replace('"', "")  # a stray quote must not swallow the lines below
            span = slice(0, len(line))
        if delimiter != " " and ('"' not in line or _quotes_hide_nothing(line, delimiter)):
            yield Line(number, whole, span, delimiter)
        else:
            rest = (text[following] for _, following in spans)
            entries = _record(chain([line], rest), delimiter, f"{source}, line {number}")
            yield Row(number, trimmed(entries), len(entries))


def _quotes_hide_nothing(line: str, delimiter: str) -> bool:
    parts = line.split('"')
    return len(parts) % 2 == 1 and delimiter not in "".join(parts[1::2])


def _record(lines: Iterator[str], delimiter: str, place: str) -> list[str]:
    """The entries of the first record, which may take several lines."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        entries = next(reader)
    except csv.Error as error:
        raise MFEError(
            f"{place}: an entry is far too long. "
            "Look for a quote that is not closed, or give --delimiter."
        ) from error
    # An entry may span lines, but one that holds whole rows would hide them.
    if reader.line_num > 1 and any(
        "\n" in entry and entry.count(delimiter) >= max(2, len(entries) - 1) for entry in entries
    ):
        raise MFEError(f"{place}: a quote is not closed. Remove it.")
    return entries


def _guess_delimiter(text: str) -> str:
    """The delimiter that splits most lines into equally many entries."""
    ends = [_QUOTED.sub("q", line) for line in _first_and_last_lines(text)]
    comments = [line for line in ends if line.startswith(("#", "!"))]
    lines = [line for line in ends if line.strip(_DELIMITERS + " ") and line not in comments]

    def agreement(delimiter: str) -> tuple[int, bool]:
        counts = Counter(count for line in lines if (count := line.count(delimiter)))
        # A mark that the lines have in unequal numbers still beats one that few lines have.
        # A header that is commented out settles a tie, as with the semicolons of a taxonomy.
        fits_comment = any(line.count(delimiter) in counts for line in comments)
        return max(counts.values(), default=0) + counts.total(), fits_comment

    best = max(_DELIMITERS, key=agreement)
    return best if agreement(best)[0] > len(lines) * 0.8 else " "


def _first_and_last_lines(text: str) -> list[str]:
    head, tail = 0, len(text)
    for _ in range(_LINES_TO_INSPECT):
        head = text.find("\n", head) + 1 or len(text)
    for _ in range(_LINES_TO_INSPECT):
        tail = max(head, text.rfind("\n", head, tail))
    return (text[:head] + text[tail:]).split("\n")
