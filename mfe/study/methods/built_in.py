"""The usual ways to a short list, and ours. Each gives a score for each feature, the highest best.

`y` holds class codes from 0, numbers, or records of `event` and `time`. Each class counts equally
wherever a method allows for that. The regressions take survival as its martingale residuals.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Floats, Ints
from mfe.data.cohort import Cohort
from mfe.data.target import Target
from mfe.engine.settings import EliminationSettings, check_whole, scheduled_sizes
from mfe.engine.survival.cox import score_statistics
from mfe.engine.survival.risk_sets import RiskSets
from mfe.engine.svm.primal import linear_svms
from mfe.errors import MFEError
from mfe.selection.outcomes.kinds import outcome_of
from mfe.selection.signature.ranking import rank_features
from mfe.selection.signature.settings import RIDGES, Settings
from mfe.study.preparation import normalisation_for

Outcomes = NDArray[Any]

_LEAST_LISTED = 100  # features that a forward method places before it orders the rest at once
_RFE_STEPS = EliminationSettings(step=0.1, single_below=100)
_PENALTIES = np.geomspace(0.99, 0.01, 60)  # as shares of the one at which the first feature enters
_LEAST_REDUNDANCY = 1e-3


def signature(
    X: Floats,
    y: Outcomes,
    raw: Cohort,
    transform: Mapping[str, str],
    keep: Sequence[int],
    ridge: float | None = None,
) -> Floats:
    """The ranking of `mfe select`. It starts from the raw values, to tell the faint features."""
    kind, normalise = (transform.get(key, "none") for key in ("kind", "normalise"))
    settings = Settings(
        n_features=X.shape[1],
        keep=tuple(keep),
        scale=kind,
        normalise=normalisation_for(raw.X, raw.as_given, kind, normalise),
        impute=transform.get("impute"),
        as_given=raw.as_given,
        ridge=RIDGES[raw.outcome] if ridge is None else ridge,
    )
    return _scores_of(rank_features(raw.X, outcome_of(raw), settings).order)


def f_test(X: Floats, y: Outcomes) -> Floats:
    """The F statistic of each feature alone, or for survival that of Cox's score test."""
    from sklearn.feature_selection import f_classif, f_regression

    if y.dtype.names:
        sets = RiskSets(y["time"].copy(), y["event"].copy())
        return score_statistics(X - X.mean(axis=0), X[:, :0], sets, None)
    return (f_classif if _are_classes(y) else f_regression)(X, y)[0]


def svm_rfe(X: Floats, y: Ints) -> Floats:
    """Drop the least squared weights, summed over the SVMs of all pairs of classes, at C = 1."""
    _, codes, counts = np.unique(y, return_inverse=True, return_counts=True)
    order, class_weights = np.arange(X.shape[1]), len(y) / (len(counts) * counts)
    for size in (len(order), *scheduled_sizes(len(order), _RFE_STEPS)):
        left = order[:size]
        weights, _ = linear_svms(X[:, left], codes, 1.0, class_weights)
        order[:size] = left[np.argsort(-np.square(weights).sum(axis=0), kind="stable")]
    return _scores_of(order)


def mrmr(X: Floats, y: Outcomes, n_listed: int = _LEAST_LISTED) -> Floats:
    """Take in turn the greatest F over the mean absolute correlation with those already taken.

    This is the quotient form of Ding and Peng (2005).
    """
    relevance = np.nan_to_num(f_test(X, y), nan=0.0, posinf=1e100)
    unit = X - X.mean(axis=0)
    unit /= np.where(np.ptp(X, axis=0) > 0, np.linalg.norm(unit, axis=0), np.inf)
    redundancy, taken = np.zeros(X.shape[1]), []
    for _ in range(min(max(n_listed, _LEAST_LISTED), X.shape[1])):
        taken.append(int(np.argmax(relevance / np.maximum(redundancy, _LEAST_REDUNDANCY))))
        relevance[taken[-1]] = -1
        redundancy += np.abs(unit[:, taken[-1]] @ unit)
    return _with_rest(taken, relevance / np.maximum(redundancy, _LEAST_REDUNDANCY))


def elastic_net(
    X: Floats, y: Outcomes, l1_ratio: float | None = None, n_listed: int = _LEAST_LISTED
) -> Floats:
    """The order of entry along the path of a least-squares fit; of classes, each against the rest.

    Features that enter together go by the norm of their coefficients, and those that never do by
    their correlation with the last residuals.
    """
    from sklearn.linear_model import enet_path

    if _are_classes(y):
        weights, targets = 1 / np.bincount(y)[y], (y[:, None] == np.unique(y)).astype(float)
    else:
        weights, targets = np.ones(len(y)), _as_numbers(y)[:, None]
    is_pair = targets.shape[1] == 2
    targets = targets[:, 1:] if is_pair else targets
    if l1_ratio is None:
        l1_ratio = 0.1 if is_pair else 0.5
    if not (isinstance(l1_ratio, int | float) and 0 < l1_ratio <= 1):
        raise MFEError(f"l1_ratio must be above 0 and at most 1, not {l1_ratio!r}.")
    X, targets = (_weighted(each, weights) for each in (X, targets))
    largest = np.abs(X.T @ targets).max(axis=0) / len(X) / l1_ratio
    coefficients, taken = np.zeros((targets.shape[1], X.shape[1])), np.empty(0, dtype=np.int64)
    for share in _PENALTIES:
        for at in np.flatnonzero(largest):
            coefficients[at] = enet_path(
                X,
                np.ascontiguousarray(targets[:, at]),
                l1_ratio=l1_ratio,
                alphas=[share * largest[at]],
                coef_init=coefficients[at],
                precompute=False,
                check_input=False,
                tol=1e-3,
            )[1][:, 0]
        norms = np.linalg.norm(coefficients, axis=0)
        new = np.setdiff1d(np.flatnonzero(norms), taken)
        taken = np.concatenate([taken, new[np.argsort(-norms[new], kind="stable")]])
        if len(taken) >= max(n_listed, _LEAST_LISTED):
            break
    return _with_rest(taken, np.linalg.norm(X.T @ (targets - X @ coefficients.T), axis=1))


def lasso(X: Floats, y: Outcomes, n_listed: int = _LEAST_LISTED) -> Floats:
    return elastic_net(X, y, 1.0, n_listed)


def random_forest(X: Floats, y: Outcomes, n_estimators: int = 500, random_state: int = 0) -> Floats:
    """The mean decrease in impurity. Features that no tree uses go by their F statistic."""
    from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor

    check_whole("n_estimators", n_estimators, least=1)
    shared = {"n_estimators": n_estimators, "max_features": "sqrt", "random_state": random_state}
    if _are_classes(y):
        forest = RandomForestClassifier(class_weight="balanced", **shared).fit(X, y)
    else:
        forest = RandomForestRegressor(**shared).fit(X, _as_numbers(y))
    return _scores_of(np.lexsort((-f_test(X, y), -forest.feature_importances_)))


def _are_classes(y: Outcomes) -> bool:
    return y.dtype.kind == "i"


def _as_numbers(y: Outcomes) -> Floats:
    """With a standard deviation of 1, as the elastic net's mix of penalties depends on the unit."""
    values = Target.survival(y["time"], y["event"]).levels if y.dtype.names else y
    return values / (values.std() or 1)


def _weighted(values: Floats, weights: Floats) -> Floats:
    """Centred and scaled so that plain least squares gives the weighted fit."""
    centred = values - np.average(values, axis=0, weights=weights)
    return np.asfortranarray(np.sqrt(weights / weights.mean())[:, None] * centred)


def _with_rest(first: Ints | list[int], scores: Floats) -> Floats:
    """The scores of an order that begins with `first`, and goes on by `scores`."""
    rest = np.argsort(-scores, kind="stable")
    return _scores_of(np.concatenate([first, rest[~np.isin(rest, first)]]))


def _scores_of(best_first: Ints) -> Floats:
    return -np.argsort(best_first).astype(float)
