"""How each feature differs between the classes. These describe all samples, and fit nothing."""

from dataclasses import dataclass

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.selection.checks.gaps import measured_counts
from mfe.selection.checks.moderated import moderated_p_values, q_values
from mfe.selection.folds import classes_of_groups
from mfe.selection.outcomes.classes import Classes
from mfe.selection.signature.ranking import Ranking
from mfe.selection.signature.settings import Settings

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
    auc : the chance that a sample of that class has the higher value.
    p_value, q_value : of the moderated test; NaN for features that rank last.
    """

    highest: Ints
    difference: Floats
    log2_fold_change: Floats
    auc: Floats
    p_value: Floats
    q_value: Floats


def class_effects(
    values: Floats, gaps: Bools, outcome: Classes, ranking: Ranking, settings: Settings
) -> Effects:
    """The effects in transformed `values`, whose `gaps` have been filled."""
    y, scale = outcome.y, ranking.scale
    known = np.where(gaps, np.nan, values) if gaps.any() else values
    measured = measured_counts(known, y)
    members = np.eye(y.max() + 1)[y].T
    sizes = members.sum(axis=1, keepdims=True)
    means = (members @ values) / sizes
    level = means[1] if len(means) == 2 else means.max(axis=0)
    rest = (means.sum(axis=0) - level) / (len(means) - 1)
    has_ratio = (measured >= np.minimum(sizes, _FEWEST_MEASURED)).all(axis=0)
    has_ratio[list(scale.as_given)] = False
    ratios = np.where(has_ratio, scale.log2_ratio(level, rest), np.nan)
    tested = values if settings.impute == "low" else known  # where a gap means low, it is a value
    highest = means.argmax(axis=0)
    aucs = _aucs(tested, y, np.ones_like(highest) if len(means) == 2 else highest)
    p_values = moderated_p_values(tested, y, outcome.groups, outcome.covariates, ranking.usable)
    return Effects(highest, level - rest, ratios, aucs, p_values, q_values(p_values))


def _aucs(values: Floats, y: Ints, sides: Ints) -> Floats:
    """Per column, the AUC of its class in `sides` against the rest."""
    from mfe.engine.aucs import table_aucs  # predicting does without numba

    aucs = np.empty(len(sides))
    for code in np.unique(sides):
        aucs[sides == code] = table_aucs(values, y == code, np.flatnonzero(sides == code))
    return aucs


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
