"""The errors of a path's own classifiers, and of fresh SVMs on its subsets."""

from dataclasses import dataclass
from hashlib import sha256
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Floats, Ints
from mfe.engine.elimination.path import EliminationPath
from mfe.engine.measures import balanced_mean
from mfe.engine.refit import refit_columns
from mfe.engine.svm.cost import CostSearch
from mfe.engine.svm.model import SVM
from mfe.study.halves import Split

_LANDMARKS = (10, 30, 100, 300)
_N_SIZES = 15
_MOST_REMEMBERED = 20_000

_Scores = tuple[float, float, float]  # the test error, the balanced one, and C
_remembered: dict[bytes, _Scores] = {}


@dataclass(frozen=True)
class Evaluation:
    """Error rates at each of `sizes`, and those of a refitted SVM at each of `refit_sizes`."""

    sizes: Ints
    train_error: Floats
    test_error: Floats
    balanced_test_error: Floats
    refit_sizes: Ints
    refit_test_error: Floats
    refit_balanced_test_error: Floats
    majority_error: float  # of always answering the larger class of the training samples
    refit_rule: str = "initial"
    refit_C: Floats | None = None


def evaluate(
    path: EliminationPath,
    X_train: Floats,
    y_train: Floats,
    X_test: Floats,
    y_test: Floats,
    search: CostSearch | None = None,
) -> Evaluation:
    """Score a path from the training samples, with labels of -1 and +1."""
    decisions = path.decision_functions(np.vstack([X_train, X_test]))
    on_train, on_test = decisions[:, : len(y_train)], decisions[:, len(y_train) :]
    return Evaluation(
        sizes=path.sizes,
        train_error=error_rate(y_train, on_train),
        test_error=error_rate(y_test, on_test),
        balanced_test_error=balanced_error_rate(y_test, on_test),
        majority_error=majority_error(y_train, y_test),
        **refit_errors(
            path.order, path.initial, Split(X_train, y_train, X_test, y_test, None), search
        ),
    )


def refit_errors(
    order: Ints, initial: SVM, half: Split, search: CostSearch | None
) -> dict[str, Any]:
    """The fields of an `Evaluation` that describe fresh SVMs on the last features of `order`."""
    sizes = log_sizes(len(order))
    problem = _digest(initial, half, search)
    scores = [_refit(problem, initial, half, search, np.sort(order[-size:])) for size in sizes]
    errors, balanced, costs = map(np.array, zip(*scores, strict=True))
    return {
        "refit_sizes": sizes,
        "refit_test_error": errors,
        "refit_balanced_test_error": balanced,
        "refit_C": costs,
        "refit_rule": "initial" if search is None else "subset",
    }


def _refit(
    problem: bytes, initial: SVM, half: Split, search: CostSearch | None, columns: Ints
) -> _Scores:
    """The scores of a fresh SVM. Methods often retain the same columns, so they are remembered."""
    key = sha256(problem + columns.tobytes()).digest()
    if scores := _remembered.get(key):
        return scores
    svm = refit_columns(initial, half.X_train, half.y_train, columns, search)
    decisions = svm.decision_function(half.X_test)
    scores = error_rate(half.y_test, decisions), balanced_error_rate(half.y_test, decisions), svm.C
    if len(_remembered) >= _MOST_REMEMBERED:
        _remembered.clear()
    if svm.converged:  # or else each job must warn
        _remembered[key] = scores
    return scores


def _digest(initial: SVM, half: Split, search: CostSearch | None) -> bytes:
    """A digest of all that a refit's scores depend on, other than its columns."""
    arrays = [half.X_train, half.y_train, half.X_test, half.y_test]
    arrays += [np.array(initial.C)] if search is None else [np.array(search.grid), search.folds]
    total = sha256(repr((initial.kernel, [(each.shape, each.dtype) for each in arrays])).encode())
    for each in arrays:
        total.update(np.ascontiguousarray(each).data)
    return total.digest()


def majority_error(y_train: NDArray[Any], y_test: NDArray[Any]) -> float:
    """The error of always answering the largest training class; the mean, if several are equal."""
    labels, counts = np.unique(y_train, return_counts=True)
    return float(np.mean(y_test != labels[counts == counts.max(), None]))


def log_sizes(n_features: int) -> Ints:
    """About 15 sizes from `n_features` down to 1, with 300, 100, 30 and 10 where they fit."""
    for count in range(_N_SIZES, 4 * _N_SIZES):  # rounding merges the smallest ones
        sizes = np.unique(np.rint(np.geomspace(1, n_features, count))).astype(np.int64)
        if len(sizes) >= min(_N_SIZES, n_features):
            break
    landmarks = [size for size in _LANDMARKS if size < n_features]
    displaced = [sizes[np.abs(np.log(sizes / size)).argmin()] for size in landmarks]
    return np.array(sorted({*sizes} - {*displaced} | {1, n_features, *landmarks}, reverse=True))


def error_rate(y: Floats, decision: Floats) -> Any:
    """The share of wrong answers in `decision`, or in each of its rows. Zero answers -1."""
    return np.mean((decision > 0) != (y > 0), axis=-1)


def balanced_error_rate(y: Floats, decision: Floats) -> Any:
    """The mean of the error rates within the classes that occur in y."""
    return balanced_mean((decision > 0) != (y > 0), y)
