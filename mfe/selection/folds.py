"""Folds for any number of classes, however small, that keep groups together."""

import numpy as np

from mfe.arrays import Bools, Ints

_FEWEST_TO_NEST = 3


def classes_of_groups(y: Ints, groups: Ints | None) -> tuple[Ints, Bools]:
    """Each sample's group, numbered from 0, and per group and class whether it has a member.

    Without groups, each sample is its own.
    """
    units = np.arange(len(y)) if groups is None else np.unique(groups, return_inverse=True)[1]
    holds = np.zeros((units.max() + 1, y.max() + 1), dtype=bool)
    holds[units, y] = True
    return units, holds


def independent_sizes(y: Ints, groups: Ints | None) -> Ints:
    """Per class, the number of its samples, or of the groups that have one."""
    return classes_of_groups(y, groups)[1].sum(axis=0)


def assign_folds(y: Ints, groups: Ints | None, n_folds: int, seed: int) -> Ints:
    """Each sample's fold. There are fewer folds if no class could fill them."""
    units, holds = classes_of_groups(y, groups)
    n_folds = min(n_folds, max(holds.sum(axis=0).max(), _FEWEST_TO_NEST), len(holds))
    # A group goes with its rarest class. Ties go by the samples, not by the classes' codes.
    first_seen = np.argmax(y[:, None] == np.arange(holds.shape[1]), axis=0)
    rarity = holds.sum(axis=0) * len(y) + first_seen
    strata = np.where(holds, rarity, rarity.max()).min(axis=1)
    shuffled = np.random.default_rng(seed).permutation(len(holds))
    in_turn = shuffled[np.argsort(strata[shuffled], kind="stable")]
    return (np.argsort(in_turn) % n_folds)[units]
