"""How each feature differs between the classes. These describe all samples, and fit nothing."""

from dataclasses import dataclass

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.transforms.scale import Scale
from mfe.selection.folds import classes_of_groups

_FEWEST_PAIRS = 3
_FEWEST_MEASURED = 3  # in each class, for a fold change
_MOST_SUBSTITUTES, _LEAST_CORRELATION = 3, 0.5


@dataclass(frozen=True)
class Effects:
    """Each feature's difference between the classes.

    Of two classes, the second is compared with the first; of more, the highest with the mean of
    the others.

    Attributes
    ----------
    highest : the class with the highest mean.
    difference : on the scale of the transform.
    log2_fold_change : NaN where the scale gives none, or a class has too few measured values.
    """

    highest: Ints
    difference: Floats
    log2_fold_change: Floats


def class_effects(values: Floats, y: Ints, scale: Scale, measured: Floats) -> Effects:
    """The effects in transformed `values` without gaps. `measured` is per class and feature."""
    members = np.eye(y.max() + 1)[y].T
    sizes = members.sum(axis=1, keepdims=True)
    means = (members @ values) / sizes
    level = means[1] if len(means) == 2 else means.max(axis=0)
    rest = (means.sum(axis=0) - level) / (len(means) - 1)
    has_ratio = (measured >= np.minimum(sizes, _FEWEST_MEASURED)).all(axis=0)
    has_ratio[list(scale.as_given)] = False
    ratios = np.where(has_ratio, scale.log2_ratio(level, rest), np.nan)
    return Effects(means.argmax(axis=0), level - rest, ratios)


def paired_values(values: Floats, y: Ints, groups: Ints | None) -> Floats | None:
    """Per class, group that has both of two classes, and feature: the mean. None if too few do."""
    units, holds = classes_of_groups(y, groups)
    paired = np.flatnonzero(holds.all(axis=1))
    if holds.shape[1] != 2 or len(paired) < _FEWEST_PAIRS:
        return None
    return np.array(
        [[values[(units == unit) & (y == code)].mean(axis=0) for unit in paired] for code in (0, 1)]
    )


def substitutes(values: Floats, chosen: Ints, usable: Bools) -> list[list[tuple[int, float]]]:
    """Per chosen column, the few others that track it most closely, with their correlations.

    `values` is overwritten.
    """
    values -= values.mean(axis=0)
    lengths = np.sqrt(np.einsum("ij,ij->j", values, values))
    values /= np.where(usable & (lengths > 0), lengths, np.inf)
    found = []
    for correlations in values[:, chosen].T @ values:
        correlations[chosen] = 0
        close = np.flatnonzero(np.abs(correlations) >= _LEAST_CORRELATION)
        closest = close[np.argsort(-np.abs(correlations[close]), kind="stable")[:_MOST_SUBSTITUTES]]
        found.append([(int(column), float(correlations[column])) for column in closest])
    return found
