"""Seeded, stratified folds that keep groups together."""

import hashlib
import json
import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mfe.arrays import Floats, Ints
from mfe.errors import MFEError


def derive_seed(*parts: int | str) -> int:
    """A seed that depends on its parts alone, such as the study's seed, a data set and a trial."""
    return int.from_bytes(hashlib.sha256(json.dumps(parts).encode()).digest()[:4], "little")


def stratified_folds(y: Floats, n_folds: int, seed: int, groups: Ints | None = None) -> Ints:
    """The fold of each sample, from 0. Whichever fold is left out, both classes remain."""
    check_class_sizes(y, n_folds, groups)
    if groups is not None:
        return _grouped_folds(y, n_folds, seed, groups)
    shuffled = np.random.default_rng(seed).permutation(len(y))
    # The classes are told apart by the first sample, so that their coding does not matter.
    by_class = shuffled[np.argsort(y[shuffled] != y[0], kind="stable")]
    folds = np.empty(len(y), dtype=np.int64)
    folds[by_class] = np.arange(len(y)) % n_folds
    return folds


def smaller_class_size(y: Floats, groups: Ints | None = None) -> int:
    """The number of samples in the smaller class, or of its groups if there are any."""
    units = np.arange(len(y)) if groups is None else groups
    return min(len(np.unique(units[y > 0])), len(np.unique(units[y < 0])))


def check_class_sizes(
    y: Floats,
    n_folds: int,
    groups: Ints | None = None,
    *,
    within: str = "",
    advice: Callable[[int], str] | None = None,
) -> None:
    """Refuse classes that cannot fill `n_folds` folds.

    For the message, `within` names the samples, and `advice` gets the size of the smaller class.
    """
    if (size := smaller_class_size(y, groups)) < n_folds:
        unit = ("sample" if groups is None else "group") + ("" if size == 1 else "s")
        subject = f"The smaller class of {within}" if within else "The smaller class"
        remedy = advice(size) if advice else f"Each class needs at least {n_folds}."
        raise MFEError(f"{subject} has {size} {unit}, too few for {n_folds} folds. {remedy}")


def _grouped_folds(y: Floats, n_folds: int, seed: int, groups: Ints) -> Ints:
    from sklearn.model_selection import StratifiedGroupKFold  # slow to import

    splitter = StratifiedGroupKFold(n_folds, shuffle=True, random_state=seed)
    folds = np.empty(len(y), dtype=np.int64)
    with warnings.catch_warnings(action="ignore"):
        for fold, (train, test) in enumerate(splitter.split(y, y == y[0], groups)):
            if len(test) == 0 or len(np.unique(y[train])) < 2:
                raise MFEError(f"The groups cannot be assigned to {n_folds} folds of both classes.")
            folds[test] = fold
    return folds


def group_codes(groups: ArrayLike | None, n_samples: int) -> Ints | None:
    """A number for each sample's group."""
    if groups is None:
        return None
    if np.shape(groups) != (n_samples,):
        raise MFEError(f"groups must have one entry for each of {n_samples} samples.")
    return np.unique(np.asarray(groups), return_inverse=True)[1]
