"""The cells of a table as text. A large table keeps only those that its numbers cannot spell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.data.cells.numbers import Strings, picked, strings


@dataclass(frozen=True)
class _Kept:
    """Some columns of a table, or some rows, as they were written.

    Attributes
    ----------
    cells : one of them in each row.
    at : per column of the table its row in `cells`, or -1.
    along : per row of the table its column in `cells`.
    """

    cells: Strings
    at: Ints
    along: Ints

    @classmethod
    def of(cls, cells: Strings, positions: Sequence[int], count: int) -> "_Kept":
        at = np.full(count, -1)
        at[list(positions)] = np.arange(len(positions))
        return cls(cells, at, np.arange(cells.shape[1]))


@dataclass(frozen=True)
class Texts:
    columns: _Kept
    rows: _Kept

    @classmethod
    def of(
        cls,
        width: int,
        columns: Sequence[int],
        cells: Strings,
        rows: dict[int, Strings] | None = None,
    ) -> "Texts":
        """From the `cells` of some columns in every row, and from some whole `rows`."""
        whole = np.stack(list(rows.values())) if rows else strings([]).reshape(0, width)
        return cls(_Kept.of(cells.T, columns, width), _Kept.of(whole, list(rows or ()), len(cells)))

    def column(self, index: int, values: Floats) -> list[str]:
        if (position := self.columns.at[index]) >= 0:
            return picked(self.columns.cells[position], self.columns.along.tolist())
        is_kept = self.rows.at >= 0
        kept = iter(
            picked(self.rows.cells[:, self.rows.along[index]], self.rows.at[is_kept].tolist())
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
