"""A folder of labelled sets, their splits, and differences paired by set."""

import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

import numpy as np
from joblib import Parallel, delayed
from sklearn.model_selection import StratifiedShuffleSplit

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.measures import balanced_mean

VARIABLE = "MFE_BENCHMARK_SETS"
SEED = 0

Result = TypeVar("Result")


def labelled_sets() -> dict[str, tuple[Floats, Ints]]:
    """Each NAME.npz of the folder holds `X`, with samples in rows, and the labels `y`."""
    folder = os.environ.get(VARIABLE)
    sets = {}
    for path in sorted(Path(folder).glob("*.npz")) if folder else []:
        with np.load(path, allow_pickle=False) as file:
            sets[path.stem] = file["X"].astype(float), np.unique(file["y"], return_inverse=True)[1]
    if not sets:
        sys.exit(f"Set {VARIABLE} to a folder of .npz files: see docs/accuracy.md.")
    return sets


def test_masks(y: Ints, n_splits: int) -> Iterator[Bools]:
    """Stratified splits that train on two thirds of the samples, and at most 100."""
    size = min(100, 2 * len(y) // 3)
    for _, test in StratifiedShuffleSplit(n_splits, train_size=size, random_state=SEED).split(y, y):
        yield np.isin(np.arange(len(y)), test)


def on_every_split(
    work: Callable[[Floats, Ints, Bools], Result],
    sets: dict[str, tuple[Floats, Ints]],
    n_splits: int,
) -> list[list[Result]]:
    """Per set and split. Nothing here is timed, so it takes all cores."""
    with Parallel(-1) as parallel:
        return [
            parallel(delayed(work)(X, y, test) for test in test_masks(y, n_splits))
            for X, y in sets.values()
        ]


def percent_wrong(predicted: Ints, y: Ints) -> float:
    """The balanced error."""
    return 100 * float(balanced_mean(predicted != y, y))


def with_standard_error(differences: Floats) -> str:
    """Of one difference for each set."""
    error = differences.std(ddof=1) / np.sqrt(len(differences)) if len(differences) > 1 else np.nan
    return f"{differences.mean():+.1f} ± {error:.1f}"
