"""Rank and classify on many training sets, in parallel."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from mfe.arrays import Bools, Floats, Ints
from mfe.selection.signature.linear import PairwiseSVM, Standard
from mfe.selection.signature.ranking import Ranking, rank_features
from mfe.selection.signature.settings import Settings

Progress = Callable[[int, int], object] | None  # is told the steps done, and their number
# With fewer, threads mostly wait for each other at Python's lock.
FEWEST_VALUES_FOR_THREADS = 2_000_000


@dataclass(frozen=True)
class Fit:
    """A ranking, and per size, held-out sample and class the score; -inf for an unseen class."""

    ranking: Ranking
    held_out: Bools
    scores: Floats


def fit_each(
    X: Floats,
    y: Ints,
    held_out: Sequence[Bools],
    sizes: Sequence[int],
    settings: Settings,
    n_jobs: int | None = None,
    progress: Progress = None,
) -> list[Fit]:
    """One fit for each set of held-out samples. Threads share X, and start at no cost."""
    fits = []
    if X.size < FEWEST_VALUES_FOR_THREADS:
        n_jobs = 1
    with threadpool_limits(1, "blas"):  # so that rounding does not depend on the machine's cores
        for fit in Parallel(n_jobs, require="sharedmem", return_as="generator")(
            delayed(_fit)(X, y, mask, sizes, settings) for mask in held_out
        ):
            fits.append(fit)
            if progress:
                progress(len(fits), len(held_out))
    return fits


def _fit(X: Floats, y: Ints, held_out: Bools, sizes: Sequence[int], settings: Settings) -> Fit:
    train = ~held_out
    ranking = rank_features(X[train], y[train], settings.scale, settings.keep)
    scores = np.full((len(sizes), np.count_nonzero(held_out), y.max() + 1), -np.inf)
    seen = np.unique(y[train])
    if len(seen) == 1:
        scores[:, :, seen] = 0
    elif held_out.any():
        values = chosen_values(X, ranking, max(sizes))
        Z = Standard.fit(values[train]).apply(values)
        for at, size in enumerate(sizes):
            svm = PairwiseSVM.fit(Z[train, :size], y[train])
            scores[at][:, seen] = svm.class_scores(Z[held_out, :size])
    return Fit(ranking, held_out, scores)


def chosen_values(X: Floats, ranking: Ranking, size: int) -> Floats:
    """The best features on their scale. Constant ones stay so, whatever the library size."""
    columns = ranking.order[:size]
    return np.where(ranking.constant[columns], 0.0, ranking.scale.apply(X, columns))
