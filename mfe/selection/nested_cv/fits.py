"""Fit a procedure on many training sets, in parallel."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from joblib import Parallel, delayed
from tqdm import tqdm

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import Dataset
from mfe.engine.svm.model import SVM
from mfe.selection.nested_cv.procedure import Procedure
from mfe.selection.workers import interrupts_ignored

Key = TypeVar("Key")


@dataclass(frozen=True)
class Fit:
    """A ranking, and per sample and size whether it was held out and misclassified."""

    ranking: Ints
    initial: SVM
    degenerate: Bools
    wrong: Bools
    warnings: list[Warning | str]


def fit_all(
    procedure: Procedure,
    data: Dataset,
    held_out: Mapping[Key, Bools],
    sizes: Ints,
    n_jobs: int | None,
    progress: bool | None,
) -> dict[Key, Fit]:
    """One fit for each set of held-out samples."""
    with interrupts_ignored():
        running = Parallel(n_jobs, return_as="generator")(
            delayed(_fit)(procedure, data.X, data.y, data.groups, mask, sizes)
            for mask in held_out.values()
        )
    hidden = None if progress is None else not progress  # None hides it but on a terminal
    bar = tqdm(running, "Cross-validating", len(held_out), leave=False, disable=hidden, unit="fit")
    with bar:
        fits = dict(zip(held_out, bar, strict=True))
    for warning in {str(each): each for fit in fits.values() for each in fit.warnings}.values():
        warnings.warn(warning, stacklevel=3)
    return fits


def _fit(
    procedure: Procedure, X: Floats, y: Floats, groups: Ints | None, held_out: Bools, sizes: Ints
) -> Fit:
    train = ~held_out
    # Warnings travel with the result, because the caller cannot catch those of another process.
    with warnings.catch_warnings(record=True, action="default") as caught:
        ranking = procedure.fit(X[train], y[train], None if groups is None else groups[train])
        wrong = np.zeros((len(y), len(sizes)), dtype=bool)
        if held_out.any():
            is_positive = ranking.decisions(X[held_out], sizes) > 0
            wrong[held_out] = is_positive != (y[held_out, None] > 0)
    path = ranking.path
    return Fit(
        path.ranking, path.initial, path.degenerate_ranks, wrong, [each.message for each in caught]
    )
