"""Imputation and standardisation, fitted on training samples and applied to any."""

from dataclasses import dataclass, replace

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.engine.constants import constant_columns
from mfe.loading import renaming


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


def fill_gaps(X: Floats) -> None:
    """Fill the gaps in place, with each column's median."""
    if len(with_gaps := np.flatnonzero(np.isnan(X.sum(axis=0)))):
        some = X[:, with_gaps]
        X[:, with_gaps] = np.where(np.isnan(some), column_medians(some), some)


def column_medians(X: Floats) -> Floats:
    """The median of each column's measured values, or 0 if it has none."""
    ordered = np.sort(X, axis=0)  # NaN goes last
    known = np.count_nonzero(~np.isnan(X), axis=0)
    columns = np.arange(X.shape[1])
    middle = ordered[(known - 1) // 2, columns] / 2 + ordered[known // 2, columns] / 2
    return np.where(known > 0, middle, 0.0)
