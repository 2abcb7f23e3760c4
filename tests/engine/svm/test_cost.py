import numpy as np
import pytest

from mfe.engine.inputs import TrainingSet
from mfe.engine.settings import SVMSettings
from mfe.engine.svm.cost import CostSearch, cv_errors
from mfe.engine.svm.dual import DualSolver, svm_intercept
from mfe.engine.svm.model import Kernel


def error_of_fresh_fits(gram, data, C, folds):
    y, wrong = data.y, np.zeros(len(data.y))
    for fold in set(folds):
        train = folds != fold
        weights = None if data.weights is None else data.weights[train]
        dual = DualSolver(y[train], C, None, weights).solve(gram[np.ix_(train, train)])
        outputs = gram[:, train] @ dual
        decisions = outputs + svm_intercept(outputs[train], y[train], weights)
        wrong[~train] = ((decisions > 0) != (y > 0))[~train]
    return np.average(wrong, weights=data.weights).round(12)


@pytest.mark.parametrize("seed", range(12))
def test_warm_starts_choose_as_fresh_fits_do(seed):
    random = np.random.default_rng(seed)
    y = np.where(np.arange(45) < 15, 1.0, -1.0)
    X = (random.normal(size=(45, 1 + seed % 4)) + y[:, None] * random.uniform(0.3, 2)) / 3
    data = TrainingSet.of(X, y, "balanced" if seed % 3 == 0 else None)
    search = CostSearch.of(SVMSettings(), y, seed=seed)
    gram = (Kernel("rbf", 0.5) if seed % 2 else Kernel()).gram(data.X)
    folds = search.folds[data.rows]
    errors = [error_of_fresh_fits(gram, data, C, folds) for C in search.grid]
    assert list(cv_errors(gram, data, folds, search.grid)) == pytest.approx(errors)
    assert search.choose(gram, data) == search.grid[np.argmin(errors)]


def test_there_is_no_search_for_a_given_C_or_a_lone_sample():
    y = np.array([1.0, 1, -1, -1, -1])
    assert CostSearch.of(SVMSettings(), y).folds.max() == 1
    assert CostSearch.of(SVMSettings(C=1.0), y) is None
    assert CostSearch.of(SVMSettings(), y[1:]) is None
