"""Backward elimination by the squared weights of least-squares SVMs, summed over pairs."""

from collections.abc import Iterable, Iterator

import numpy as np

from mfe.arrays import Floats, Ints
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
    # Only these need sorting. A NaN stays among them.
    (near,) = (~(keys > np.partition(keys, count - 1)[count - 1])).nonzero()
    ordered = keys[near := near[keys[near].argsort()]]
    if np.count_nonzero(ordered[:-1] < ordered[1:]) < len(near) - 1:  # ties take a far slower sort
        near = near[np.lexsort((columns[near], scores[near], ordered))]
    return near[:count]
