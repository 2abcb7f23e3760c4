"""Backward elimination by the squared weights of least-squares SVMs, summed over pairs."""

from collections.abc import Iterable, Iterator

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.constants import constant_columns
from mfe.engine.pairwise.fits import PairFits
from mfe.engine.svm.least_squares import RIDGE_PER_RADIUS


def eliminate_pairwise(
    features: Floats,
    y: Ints | Floats,
    sizes: Iterable[int],
    keep: Ints,
    constant_first: bool = True,
    overwrite: bool = False,
    ridge: float = RIDGE_PER_RADIUS,
) -> Iterator[tuple[Ints, float]]:
    """For each of the descending sizes, the columns that go and the least score.

    `features` has a row for each. Equal scores go to the lowest column, and `keep` goes last.
    """
    turn = np.ones(len(features), np.int64)
    if constant_first:
        turn[constant_columns(features.T)] = 0
    turn[keep] = 2
    fits, has_turns = PairFits(features, y, overwrite, ridge), (turn != 1).any()
    for size in sizes:
        weights, columns = fits.weights(), fits.columns
        scores = np.square(weights[:, 0]) if weights.shape[1] == 1 else np.vecdot(weights, weights)
        if has_turns:
            scores *= (turns := turn[columns]) > 0
        going = least_first(scores, turns if has_turns else None, columns, len(scores) - size)
        yield columns[going], float(scores[going[0]])
        fits.drop(going)


def least_first(scores: Floats, turns: Ints | None, columns: Ints, count: int) -> Ints:
    """The positions of the first `count` by turn, score and column. Turn 0 has the score 0."""
    keys = scores if turns is None else np.where(turns == 2, np.inf, scores - (turns == 0))
    near, values = _at_most(keys, np.partition(keys, count - 1)[count - 1])
    if len(near) == 1:
        return near
    near, values = near[order := values.argsort()], values[order]
    if np.count_nonzero(values[:-1] < values[1:]) < len(near) - 1:  # ties take a far slower sort
        near = near[np.lexsort((columns[near], scores[near], values))]
    return near[:count]


@compiled
def _at_most(keys: Floats, limit: float) -> tuple[Ints, Floats]:
    """The positions and values of the keys that are not above the limit, which includes NaN."""
    near, values, count = np.empty(len(keys), np.int64), np.empty(len(keys)), np.uintp(0)
    for at in range(len(keys)):
        near[count], values[count] = at, keys[at]
        count += np.uintp(not keys[at] > limit)
    return near[:count], values[:count]
