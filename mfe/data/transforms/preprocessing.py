"""Imputation and standardisation, fitted on training samples and applied to any."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.constants import constant_columns
from mfe.loading import renaming

_BLOCK = 2**18  # values


@dataclass(frozen=True)
class Scaler:
    """Per feature the value that fills a gap, the mean, and the standard deviation.

    A feature whose `sd` is 0 was constant in training, and is 0 in every sample.
    """

    fill: Floats
    centre: Floats
    sd: Floats

    @classmethod
    def fit(cls, X: Floats, fill: Floats) -> "Scaler":
        # Subtracting the fill first leaves a constant column exactly zero.
        mean, sd = standardise(np.where(np.isnan(X), 0.0, X - fill))
        is_constant = constant_columns(np.where(np.isnan(X), fill, X))
        return cls(fill, fill + mean, np.where(is_constant, 0.0, sd))

    def apply(self, X: Floats) -> Floats:
        filled = np.where(np.isnan(X), self.fill, X)
        return (filled - self.centre) / np.where(self.sd > 0, self.sd, np.inf)

    __setstate__ = renaming(spread="sd")


def standardise(X: Floats) -> tuple[Floats, Floats]:
    """Standardise the columns in place, and return their means and standard deviations."""
    mean = X.mean(axis=0)
    X -= mean
    sd = np.sqrt(np.einsum("ij,ij->j", X, X) / len(X))
    X /= np.where(sd > 0, sd, np.inf)
    return mean, sd


def median_scaler(X: Floats, scale: bool) -> Scaler:
    """The scaler of the paper's methods. It imputes medians, and standardises only with `scale`."""
    fill = column_medians(X)
    if not scale:
        return Scaler(fill, np.zeros_like(fill), np.ones_like(fill))
    scaler = Scaler.fit(X, fill)
    # As in scikit-learn, a feature with a single value is only centred.
    has_one_value = ~(np.fmin.reduce(X, axis=0) < np.fmax.reduce(X, axis=0))
    return replace(scaler, sd=np.where(has_one_value, 1.0, scaler.sd))


def measured_columns(X: Floats) -> Bools:
    """Which columns have any value."""
    return np.logical_or.reduce(~np.isnan(X))


def row_blocks(X: NDArray[Any]) -> list[slice]:
    """Slices of rows that are small enough to keep temporary arrays in the cache."""
    step = max(1, _BLOCK // X.shape[1])
    return [slice(start, start + step) for start in range(0, len(X), step)]


def row_sums(X: Floats) -> Floats:
    """The sum of each row's measured values. Unlike `np.nansum`, it makes no copy of X."""
    if not np.isnan(sums := X.sum(axis=1)).any():
        return sums
    return np.concatenate([np.nansum(X[rows], axis=1) for rows in row_blocks(X)])


def some_columns(X: Floats, columns: Ints) -> Floats:
    """These ascending columns. If they are all, X is not copied."""
    if len(columns) == X.shape[1]:
        return X
    return X.take(columns, axis=1) if X.flags.c_contiguous else X[:, columns]


def fill_gaps(X: Floats, fills_of: Callable[[Floats], Floats] | None = None) -> None:
    """Fill the gaps in place, with each column's median or with what `fills_of` gives for it."""
    if len(with_gaps := np.flatnonzero(np.isnan(X.sum(axis=0)))):
        some = X[:, with_gaps]
        X[:, with_gaps] = np.where(np.isnan(some), (fills_of or column_medians)(some), some)


def central_values(X: Floats) -> Floats:
    """Nearly each column's median, which itself would be one sample's value in a stored file."""
    if not X.size:
        return np.zeros(X.shape[1])
    X = np.where(measured_columns(X), X, 0.0)
    quantile = np.nanquantile if np.isnan(X).any() else np.quantile
    return quantile(X, [0.45, 0.55], axis=0).mean(axis=0)


def low_values(X: Floats, doubling: float | None) -> Floats:
    """Per column, a value below detection: about half of its least measured value.

    X is on a log scale, on which a doubling adds `doubling`. If that is unknown, the value lies a
    standard deviation below the least. It is rounded down, so that it is no sample's own.
    """
    X = np.where(measured_columns(X), X, 0.0)
    least = np.nanmin(X, axis=0)
    if doubling is None:
        sd = np.nanstd(X, axis=0)
        step = np.where(sd > 0, sd, np.abs(least) / 2 + (least == 0))
    else:
        step = np.full_like(least, doubling)
    return (np.floor(8 * least / step) / 8 - 1) * step


def column_medians(X: Floats) -> Floats:
    """The median of each column's measured values, or 0 if it has none."""
    ordered = np.sort(X, axis=0)  # NaN goes last
    known = np.count_nonzero(~np.isnan(X), axis=0)
    columns = np.arange(X.shape[1])
    middle = ordered[(known - 1) // 2, columns] / 2 + ordered[known // 2, columns] / 2
    return np.where(known > 0, middle, 0.0)
