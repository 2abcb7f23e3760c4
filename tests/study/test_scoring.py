from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import balanced_accuracy_score
from sklearn.svm import SVC

import mfe
from mfe.engine.refit import refit, refit_columns
from mfe.engine.svm import dual
from mfe.engine.svm.cost import CostSearch
from mfe.engine.svm.model import SVM, Kernel
from mfe.study import scoring
from mfe.study.halves import Split
from mfe.study.scoring import evaluate, log_sizes, refit_errors


def halves(seed, signal=0.5, n_positive=14):
    rng = np.random.default_rng(seed)
    y = np.where(np.arange(40) < n_positive, 1.0, -1.0)
    X_train, X_test = rng.normal(size=(2, 40, 120)) + signal * np.outer(y, np.arange(120) < 6)
    return X_train, y, X_test, y


@pytest.mark.parametrize("method", ["mfe-lo", "qp1-er", "rfe"])
def test_errors_equal_those_of_each_classifier(method):
    X_train, y_train, X_test, y_test = data = halves(0)
    path = mfe.eliminate(X_train, y_train, method, C=0.1)
    result = evaluate(path, *data)
    for index, size in enumerate(result.sizes):
        answers = path.predict(X_test, size)
        assert result.train_error[index] == np.mean(path.predict(X_train, size) != y_train)
        assert result.test_error[index] == np.mean(answers != y_test)
        balanced = 1 - balanced_accuracy_score(y_test, answers)
        assert result.balanced_test_error[index] == pytest.approx(balanced)
    for size, error in zip(result.refit_sizes, result.refit_test_error, strict=True):
        kept = path.support(size)
        svc = SVC(kernel="linear", C=0.1, tol=1e-8).fit(X_train[:, kept], y_train)
        assert error == pytest.approx(1 - svc.score(X_test[:, kept], y_test))
    assert result.majority_error == 14 / 40


def test_a_refitted_kernel_keeps_gamma_relative_to_the_features():
    X_train, y_train, X_test, _ = halves(1)
    path = mfe.eliminate(X_train, y_train, "mfe-lo", C=2.0, kernel="rbf", gamma=1 / 120)
    kept = path.support(10)
    svc = SVC(C=2.0, gamma=1 / 10, tol=1e-8).fit(X_train[:, kept], y_train)
    ours = refit(path, X_train, y_train, 10).decision_function(X_test)
    np.testing.assert_allclose(ours, svc.decision_function(X_test[:, kept]), atol=1e-5)


def small_refits(seed):
    X_train, y, X_test, _ = halves(seed)
    initial = SVM(0.1, Kernel(), np.zeros(40), 0.0, None)
    return np.arange(4), initial, Split(X_train[:, :4], y, X_test[:, :4], y, None)


def test_a_refit_is_remembered_only_for_the_same_problem(monkeypatch):
    order, initial, half = small_refits(2)
    search = CostSearch((0.1, 1.0), np.arange(40) % 2)
    problems = [
        (order, initial, half, None),
        (order, replace(initial, C=10.0), half, None),
        (order, replace(initial, kernel=Kernel("rbf")), half, None),
        (order, initial, half, search),
        (order, initial, half, replace(search, grid=(0.1, 10.0))),
        (order, initial, half, replace(search, folds=np.arange(40) % 3)),
        *(
            (order, initial, replace(half, **{name: getattr(half, name)[::-1]}), None)
            for name in ("X_train", "y_train", "X_test", "y_test")
        ),
    ]
    fits = []
    monkeypatch.setattr(scoring, "_remembered", {})
    monkeypatch.setattr(scoring, "refit_columns", lambda *a: fits.append(a) or refit_columns(*a))
    fresh = [refit_errors(*problem) for problem in problems]
    assert len(fits) == 4 * len(problems)
    np.testing.assert_equal([refit_errors(*problem) for problem in problems], fresh)
    refit_errors(np.array([1, 0, 2, 3]), initial, half, None)  # one subset is new
    assert len(fits) == 4 * len(problems) + 1


def test_a_refit_that_did_not_converge_warns_every_time(monkeypatch):
    monkeypatch.setattr(dual, "ACCEPTABLE", -1.0)
    for _ in range(2):
        with pytest.warns(mfe.ConvergenceWarning):
            refit_errors(*small_refits(3), None)


@pytest.mark.parametrize("method", mfe.METHODS)
def test_permuted_labels_leave_the_test_error_at_chance(method):
    errors = []
    for seed in range(12):
        X_train, y, X_test, _ = halves(seed, signal=1.0, n_positive=20)
        y_train, y_test = np.random.default_rng(seed).permuted([y, y], axis=1)
        path = mfe.eliminate(X_train, y_train, method, C=0.1)
        result = evaluate(path, X_train, y_train, X_test, y_test)
        errors.append([result.test_error.mean(), result.refit_test_error.mean()])
    # 480 test samples in all give a standard error of at most 0.023.
    assert np.mean(errors, axis=0) == pytest.approx([0.5, 0.5], abs=0.07)


@pytest.mark.parametrize("n_features", [1, 2, 10, 11, 34, 60, 301, 2000, 7129, 2_000_000])
def test_log_sizes(n_features):
    sizes = log_sizes(n_features).tolist()
    assert sizes == sorted(set(sizes), reverse=True)
    assert {size for size in (1, 10, 30, 100, 300, n_features) if size <= n_features} <= set(sizes)
    assert sizes[0] == n_features
    assert min(n_features, 14) <= len(sizes) <= 17
