"""A table column by column, which is how a long one of millions of rows fits in memory."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.grid.numbers import MISSING_LABELS, strings, to_numbers
from mfe.data.grid.table import CORNER_ROWS, Table, below_corner, spelled
from mfe.data.labels.classes import canonical
from mfe.errors import MFEError

_ROWS_TO_PROBE = 1_000
_MOST_LABELS = 200


@dataclass(frozen=True, eq=False)
class Column:
    """One column: numbers, or positions in a list of its distinct entries.

    Attributes
    ----------
    words : the distinct entries; None if `data` holds the numbers themselves.
    values, is_text : each word as a number, and whether it is text.
    """

    title: str
    data: Any
    words: list[str] | None = None
    values: Floats | None = None
    is_text: Bools | None = None

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it holds numbers, perhaps with a few typos."""
        if self.values is None or self.is_text is None:
            return self.words is None and not np.isnan(self.data).all()
        return bool(np.isfinite(self.values).sum() > self.is_text.sum())

    @cached_property
    def is_whole(self) -> bool:
        some = self.numbers()[:: 1 + len(self.data) // _ROWS_TO_PROBE]
        return bool((some == np.round(some)).all())

    @cached_property
    def key(self) -> "Key":
        if self.words is not None:
            return Key(self.data, self.words)
        numbers, codes = np.unique(self.data, return_inverse=True)
        return Key(codes, [spelled(number) for number in numbers.tolist()])

    def numbers(self) -> Floats:
        return self.data if self.values is None else self.values[self.data]

    def at(self, rows: Ints) -> list[str]:
        found = self.data[rows].tolist()
        return [spelled(each) if self.words is None else self.words[each] for each in found]

    @cached_property
    def _folded(self) -> Any:
        """The data, in which labels that differ only in their spelling are the same."""
        if self.words is None or len(self.words) > _MOST_LABELS:
            return self.data
        same, codes = np.unique(list(map(canonical, self.words)), return_inverse=True)
        return self.data if len(same) == len(self.words) else codes[self.data]

    def departures(self, key: "Key", step: int = 1) -> Bools:
        """Per row, or every `step`th, whether it differs from the first row of the same key."""
        ours, expected = self._folded[::step], self._folded[key.rows][key.codes[::step]]
        return (ours != expected) & ((ours == ours) | (expected == expected))  # NaN equals NaN

    def follows(self, key: "Key") -> bool:
        """Whether it is the same in all rows that have the same key."""
        steps = (1 + len(self.data) // _ROWS_TO_PROBE, 1)
        return not any(self.departures(key, step).any() for step in steps)

    def with_rows(self, rows: Bools) -> "Column":
        if self.words is None:
            return Column(self.title, self.data[rows])
        used, codes = np.unique(self.data[rows], return_inverse=True)
        words = [self.words[code] for code in used.tolist()]
        if self.values is None or self.is_text is None:
            return Column(self.title, codes, words)
        return Column(self.title, codes, words, self.values[used], self.is_text[used])


@dataclass(frozen=True, eq=False)
class Key:
    """What the rows are told apart by: per row a position in `names`, all of which occur."""

    codes: Ints
    names: list[str]

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def rows(self) -> Ints:
        """The first row of each name."""
        first = np.full(len(self), len(self.codes))
        np.minimum.at(first, self.codes, np.arange(len(self.codes)))
        return first

    @cached_property
    def is_blank(self) -> Bools:
        return np.array([name.lower() in MISSING_LABELS for name in self.names])

    def paired(self, other: "Key") -> Ints:
        """Per row a number for its two names."""
        pairs = np.multiply(self.codes, len(other), dtype=np.int64)
        pairs += other.codes
        return pairs

    @cached_property
    def _counts(self) -> dict["Key", int]:
        return {}

    def count_pairs(self, other: "Key") -> int:
        """How many different pairs of names the rows have."""
        if other not in self._counts:
            self._counts[other] = other._counts.get(self) or self._count_pairs(other)
        return self._counts[other]

    def _count_pairs(self, other: "Key") -> int:
        if len(self) * len(other) > 30 * len(self.codes):
            return len(np.unique(self.paired(other)))
        occurs = np.zeros(len(self) * len(other), dtype=bool)
        occurs[self.paired(other)] = True
        return int(np.count_nonzero(occurs))

    def in_file_order(self) -> "Key":
        """The same key, with its names in the order in which the file first has them."""
        order = np.argsort(self.rows)
        if (order == np.arange(len(self))).all():
            return self
        return Key(np.argsort(order)[self.codes], [self.names[code] for code in order.tolist()])

    def joined(self, other: "Key", template: str) -> "Key":
        pairs, codes = np.unique(self.paired(other), return_inverse=True)
        parts = (divmod(pair, len(other)) for pair in pairs.tolist())
        return Key(codes, [template.format(self.names[a], other.names[b]) for a, b in parts])


@dataclass(frozen=True, eq=False)
class Columns:
    """All columns of a table. `place(row)` says where a row stands in the file."""

    source: str
    columns: list[Column]
    place: Callable[[int], str]

    def __len__(self) -> int:
        return len(self.columns[0].data)

    @property
    def titles(self) -> list[str]:
        return [column.title for column in self.columns]

    def question(self, message: str) -> MFEError:
        """As `Table.question`."""
        top = np.arange(min(CORNER_ROWS, len(self)))
        shown = [[column.title, *column.at(top)] for column in self.columns]
        return below_corner(message, self.source, shown, (len(self), len(shown)))

    def with_rows(self, rows: Bools) -> "Columns":
        place, positions = self.place, np.flatnonzero(rows)
        kept = [column.with_rows(rows) for column in self.columns]
        return Columns(self.source, kept, lambda row: place(int(positions[row])))


def columns_of_table(table: Table) -> Columns:
    columns = []
    for index, title in enumerate(table.titles):
        known: dict[str, int] = {}
        codes = np.array([known.setdefault(entry, len(known)) for entry in table.column(index)])
        rows = Key(codes, list(known)).rows
        values, is_text = table.values[rows, index], table.is_text[rows, index]
        columns.append(Column(title, codes, list(known), values, is_text))
    return Columns(table.source, columns, lambda row: table.place(row, 0).rpartition(", column")[0])


def columns_of_frame(
    frame: Any,
    titles: list[str],
    source: str,
    convert: Callable[[int, list[str]], tuple[Floats, Bools] | None],
) -> Columns:
    """The columns of a pandas frame. `convert` reads the words of a column as numbers."""
    import pandas as pd

    columns = []
    for index, title in enumerate(titles):
        series = frame.iloc[:, index]
        if series.dtype.kind in "iuf":
            columns.append(Column(title, series.to_numpy(np.float64, na_value=np.nan)))
            continue
        codes, found = pd.factorize(series)
        entries = [str(each).strip() for each in found.tolist()]
        if codes.min() < 0:
            codes[codes < 0] = len(entries)
            entries.append("")
        words = {word: code for code, word in enumerate(dict.fromkeys(entries))}
        if len(words) < len(entries):
            codes = np.array([words[entry] for entry in entries])[codes]
        columns.append(Column(title, codes, list(words), *(convert(index, list(words)) or ())))
    return Columns(source, columns, lambda row: f"{source}, row {row + 1:,} below the header")


def words_as_numbers(words: list[str]) -> tuple[Floats, Bools]:
    values, is_text = to_numbers(strings(words)[:, None])
    return values[:, 0], is_text[:, 0]
