"""Label leakage: features that may restate the label rather than measure something."""

from collections.abc import Sequence
from math import comb

import numpy as np
from scipy.stats import rankdata

from mfe.arrays import Bools, Floats, Ints
from mfe.data.reading.names import listing, plain
from mfe.data.transforms.preprocessing import fill_gaps

_BY_CHANCE = 1e-4  # that any of the features would separate the classes
_MOST_ALONE = 2  # where more features separate them, the classes just differ a lot
_FAR_BEHIND = 0.97  # the next best AUC; a true marker has others close behind it
_NEARLY_A_CODE = 0.98  # in `_explained`
_SHORTEST_NAME = 4


def leakage_warning(X: Floats, y: Ints, names: Sequence[str], label: str | None) -> str | None:
    if not (suspects := [names[column] for column in leaking_features(X, y, names, label)]):
        return None
    return (
        f"The class can be read straight from {listing(map(repr, suspects))}. If that restates the "
        "label or was used to assign it, the result means nothing: leave it out with --drop."
    )


def leaking_features(X: Floats, y: Ints, names: Sequence[str], label: str | None) -> list[int]:
    """Columns that separate all classes and stand alone in that, or code them outright.

    A column that is named after the label needs only to follow it closely.
    """
    lows, highs = (
        np.array([extreme.reduce(X[y == code], axis=0) for code in np.unique(y)])
        for extreme in (np.fmin, np.fmax)
    )
    by_level = np.argsort(lows, axis=0)
    lows, highs = (np.take_along_axis(each, by_level, axis=0) for each in (lows, highs))
    separates = np.logical_and.reduce(highs[:-1] < lows[1:])
    orders = comb(len(y), int(np.bincount(y).max())) // 2
    suspect = separates & (lows == highs).all(axis=0) & (orders > 100 * X.shape[1])
    if 0 < separates.sum() <= _MOST_ALONE and orders > X.shape[1] / _BY_CHANCE:
        is_alone = _best_auc(X, ~separates, y) < _FAR_BEHIND
        for column in np.flatnonzero(separates).tolist():
            suspect[column] |= is_alone or _explained(X[:, column], y) > _NEARLY_A_CODE
    if len(key := plain(label or "")) >= _SHORTEST_NAME:
        for column in (column for column, name in enumerate(names) if key in plain(name)):
            suspect[column] |= separates[column] or _explained(X[:, column], y) > 0.5
    return np.flatnonzero(suspect).tolist()


def _best_auc(X: Floats, among: Bools, y: Ints) -> float:
    """The best AUC of any of these columns, for the largest class against the rest."""
    inside, best = y == np.bincount(y).argmax(), 0.5
    for columns in np.array_split(np.flatnonzero(among), 1 + X.size // 2**20):
        values = X[:, columns]
        fill_gaps(values)
        aucs = (rankdata(values, axis=0)[inside].mean(axis=0) - (inside.sum() + 1) / 2) / sum(
            ~inside
        )
        best = max(best, aucs.max(initial=0), 1 - aucs.min(initial=1))
    return best


def _explained(values: Floats, y: Ints) -> float:
    """The share of the variance that lies between the classes."""
    y, values = y[~np.isnan(values)], values[~np.isnan(values)]
    if len(values) < 2 or values.var() == 0:
        return 0.0
    means = np.bincount(y, values) / np.maximum(np.bincount(y), 1)
    return float(means[y].var() / values.var())
