"""A header above rows of entries, which is what most formats come down to."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.grid.numbers import MISSING_LABELS, Strings, picked, strings
from mfe.data.reading.names import find, find_all
from mfe.errors import MFEError

CORNER_ROWS, _CORNER_COLUMNS = 4, 6


@dataclass(frozen=True)
class _Kept:
    """Some columns of a table, or some rows, as they were written.

    Attributes
    ----------
    entries : one of them in each row.
    at : per column of the table its row in `entries`, or -1.
    along : per row of the table its column in `entries`.
    """

    entries: Strings
    at: Ints
    along: Ints

    @classmethod
    def of(cls, entries: Strings, positions: Sequence[int], count: int) -> "_Kept":
        at = np.full(count, -1)
        at[list(positions)] = np.arange(len(positions))
        return cls(entries, at, np.arange(entries.shape[1]))


@dataclass(frozen=True)
class Texts:
    columns: _Kept
    rows: _Kept

    @classmethod
    def of(
        cls,
        width: int,
        columns: Sequence[int],
        entries: Strings,
        rows: dict[int, Strings] | None = None,
    ) -> "Texts":
        """From the `entries` of some columns in every row, and from some whole `rows`."""
        whole = np.stack(list(rows.values())) if rows else strings([]).reshape(0, width)
        return cls(
            _Kept.of(entries.T, columns, width), _Kept.of(whole, list(rows or ()), len(entries))
        )

    def column(self, index: int, values: Floats) -> list[str]:
        if (position := self.columns.at[index]) >= 0:
            return picked(self.columns.entries[position], self.columns.along.tolist())
        is_kept = self.rows.at >= 0
        kept = iter(
            picked(self.rows.entries[:, self.rows.along[index]], self.rows.at[is_kept].tolist())
        )
        return [
            next(kept) if has_text else spelled(value)
            for has_text, value in zip(is_kept.tolist(), values.tolist(), strict=True)
        ]

    def with_rows(self, rows: Sequence[int]) -> "Texts":
        return Texts(
            replace(self.columns, along=self.columns.along[list(rows)]),
            replace(self.rows, at=self.rows.at[list(rows)]),
        )

    def transposed(self) -> "Texts":
        return Texts(self.rows, self.columns)


def spelled(value: float) -> str:
    return "" if math.isnan(value) else repr(value).removesuffix(".0")


@dataclass(frozen=True)
class Declared:
    """What a format or a tool says of a table's layout. The rest is guessed.

    Attributes
    ----------
    rows_are : "samples" or "features".
    annotation_rows : how many leading rows describe the samples.
    annotation_columns : those that hold no measurements.
    is_complete : whether all other columns do.
    names : the column that names the rows.
    label : the column that the format makes the label.
    needs_label : whether the label is never guessed.
    zeros : what writes 0 for a missing value, if anything does.
    spare_names : the columns that name a row for which `names` has no name.
    descriptions : with samples in rows, what is said of each column; or empty.
    is_arranged : whether the reader has seen to --orientation, --names and --values.
    has_unlisted : whether some gaps are features that a sample does not list.
    """

    rows_are: str | None = None
    annotation_rows: int = 0
    annotation_columns: frozenset[int] = frozenset()
    is_complete: bool = False
    names: int | None = None
    label: int | None = None
    needs_label: bool = False
    zeros: str | None = None
    spare_names: tuple[int, ...] = ()
    descriptions: tuple[str, ...] = ()
    is_arranged: bool = False
    has_unlisted: bool = False


@dataclass
class Table:
    """Entries as text and as numbers. `place(row, column)` says where an entry stands in the file.

    Attributes
    ----------
    values : NaN where an entry is missing or is text, and -inf where it is too low to measure.
    axis : what the columns of this table are in the file: "column", or "row" once transposed.
    """

    source: str
    header: list[str]
    texts: Texts
    values: Floats
    is_text: Bools
    place: Callable[[int, int], str]
    axis: str = "column"
    declared: Declared = Declared()

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def titles(self) -> list[str]:
        """The header, with a name for each column that has none."""
        return [name or f"{self.axis} {index}" for index, name in enumerate(self.header, 1)]

    @cached_property
    def has_text(self) -> Bools:
        return np.asarray(self.is_text.any(axis=0))

    @cached_property
    def is_text_column(self) -> Bools:
        """Columns that are mostly words. Among a fair share of numbers, a word is a typo."""
        found = self.has_text.copy()
        some = as_index(np.flatnonzero(found).tolist())
        numbers = np.isfinite(self.values[:, some]).sum(axis=0)
        found[some] = self.is_text[:, some].sum(axis=0) > 4 * numbers
        return found

    @cached_property
    def is_blank_column(self) -> Bools:
        found = np.isnan(self.values[0]) & ~self.has_text
        for column in np.flatnonzero(found).tolist():
            found[column] = np.isnan(self.values[:, column]).all() and not any(self.column(column))
        return found

    @cached_property
    def is_counter(self) -> Bools:
        """Columns that number the rows. Among few rows, a gene's counts may do so by chance."""
        if len(self) < 4:
            return np.zeros(len(self.header), dtype=bool)
        first = self.values[0]
        found = np.isfinite(first) & (self.values[3] == first + 3) & (np.abs(first) < 1e15)
        found[1:] &= np.isin(first[1:], (0, 1))
        if len(self) < 8:
            found[2:] = False
        counted = first[found] + np.arange(len(self))[:, None]
        found[found] = (self.values[:, found] == counted).all(axis=0)
        return found

    def column(self, index: int) -> list[str]:
        return self.texts.column(index, self.values[:, index])

    def has(self, name: str | None) -> bool:
        return name is not None and bool(find_all(self.titles, name))

    def find(self, name: str, flag: str) -> int:
        return find(self.titles, name, flag, self.source)

    def filled(self, column: int) -> list[str]:
        """The entries of a column, with "" for each way to write that one is missing."""
        return ["" if entry.lower() in MISSING_LABELS else entry for entry in self.column(column)]

    def required(self, column: int, what: str, rows: Iterable[int]) -> list[str]:
        """The entries of a column, of which none in `rows` may be missing."""
        entries = self.filled(column)
        for row in rows:
            if not entries[row]:
                raise MFEError(
                    f"{self.place(row, column)}: the {what} is missing. "
                    "Fill it in, or remove the sample."
                )
        return entries

    def with_rows(self, rows: Sequence[int]) -> "Table":
        place, index = self.place, as_index(rows)
        return replace(
            self,
            texts=self.texts.with_rows(rows),
            values=self.values[index],
            is_text=self.is_text[index],
            place=lambda row, column: place(rows[row], column),
        )

    def question(self, message: str) -> MFEError:
        """The error for a doubt that only the user can settle, below the table's corner."""
        top = self.with_rows(range(min(CORNER_ROWS, len(self))))
        shown = range(min(_CORNER_COLUMNS, len(self.header)))
        columns = [[self.header[column], *top.column(column)] for column in shown]
        return below_corner(message, self.source, columns, (len(self), len(self.header)))

    def transposed(self, columns: Sequence[int], row_names: list[str]) -> "Table":
        """The given columns as rows."""
        place, index = self.place, as_index(columns)
        return Table(
            self.source,
            row_names,
            self.texts.transposed().with_rows(columns),
            self.values[:, index].T,
            self.is_text[:, index].T,
            lambda row, column: place(column, columns[row]),
            axis="row",
            declared=Declared(
                annotation_columns=frozenset(range(self.declared.annotation_rows)),
                needs_label=self.declared.needs_label,
            ),
        )


def below_corner(
    message: str, source: str, columns: list[list[str]], shape: tuple[int, int]
) -> MFEError:
    """An error that first shows the given start of a table, with its header."""
    heading = "{} was understood as {:,} rows of {:,} columns:".format(source, *shape)
    return MFEError("\n".join([heading, *aligned_columns(columns, shape[1]), message]))


def aligned_columns(columns: list[list[str]], n_columns: int) -> list[str]:
    """A line for each row of the first columns. Long entries lose their middle."""
    clipped = [
        [entry if len(entry) <= 17 else f"{entry[:7]}...{entry[-7:]}" for entry in column]
        for column in ([" ".join(e.split()) for e in each] for each in columns[:_CORNER_COLUMNS])
    ]
    widths = [max(map(len, column)) for column in clipped]
    more = "  ..." * (n_columns > len(clipped))
    rows = zip(*clipped, strict=True)
    return [("  " + "  ".join(map(str.ljust, row, widths)) + more).rstrip() for row in rows]


def as_index(positions: Sequence[int]) -> slice | list[int]:
    """The positions as a slice if they are consecutive, which takes a view and not a copy."""
    positions = list(positions)
    if positions and positions == list(range(positions[0], positions[-1] + 1)):
        return slice(positions[0], positions[-1] + 1)
    return positions
