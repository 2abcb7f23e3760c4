import numpy as np
import pytest
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.svm import SVC

import mfe
from mfe.engine.folds import stratified_folds
from mfe.engine.inputs import TrainingSet
from mfe.engine.svm.dual import DualSolver
from mfe.engine.svm.libsvm import solve_libsvm
from mfe.engine.svm.model import SVM, Kernel
from tests.engine.elimination.data import SHAPES, awkward, random_problems
from tests.engine.general_qp import svm_dual


def noisy(seed, n_samples=70):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n_samples, 8))
    return X, np.sign(X[:, 0] + X[:, 1] ** 2 - 1 + rng.normal(size=n_samples) / 2)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "kernel", [{}, {"kernel": "rbf", "gamma": 0.1}, {"kernel": "poly", "gamma": 0.1, "degree": 2}]
)
def test_the_initial_svm_equals_scikit_learns(shape, kernel):
    X, y = awkward(shape, 0)
    theirs = SVC(**{"kernel": "linear"} | kernel, C=0.7, coef0=1, tol=1e-8).fit(X, y)
    path = mfe.eliminate(X, y, C=0.7, **kernel)
    np.testing.assert_allclose(path.decision_function(X), theirs.decision_function(X), atol=1e-5)


def test_libsvm_alone_equals_a_general_solver():
    X, y = noisy(0, n_samples=150)
    for labels in (np.sort(y), np.sort(y)[::-1]):  # either class first
        gram = X @ X.T
        expected = svm_dual(gram, labels, 0.3) @ X
        np.testing.assert_allclose(solve_libsvm(gram, labels, 0.3, 1e-6) @ X, expected, atol=1e-4)


def test_cold_and_warm_starts_close_the_duality_gap():
    for X, y, C in random_problems(300, seed=7):
        solver = DualSolver(y, C)
        for n_features in (X.shape[1], X.shape[1] // 2 + 1, 1):
            gram = Kernel().gram(X[:, :n_features])
            dual = solver.solve(gram)
            outputs = gram @ dual
            slack = np.maximum(0, 1 - y * (outputs + (y - outputs)[:, None])).sum(axis=1).min()
            assert solver.converged
            assert ((y * dual >= 0) & (y * dual <= C)).all()
            assert abs(dual.sum()) < 1e-12 * C
            gap = dual @ outputs + C * slack - y @ dual
            assert abs(gap) < 1e-13 * len(y) * C * (100 + np.abs(dual).sum() * gram.max())


@pytest.mark.parametrize("kernel", ["linear", "rbf", "poly"])
def test_cross_validation_chooses_as_a_plain_grid_search(kernel):
    data = TrainingSet.of(*noisy(1))
    folds = PredefinedSplit(stratified_folds(data.y, 5, seed=4))
    errors = {
        (C, gamma, degree): np.mean(
            cross_val_predict(
                SVC(kernel=kernel, C=C, gamma=gamma, degree=degree, coef0=1, tol=1e-7),
                data.X,
                data.y,
                cv=folds,
            )
            != data.y
        )
        for C in (0.01, 1.0, 4.0)
        for gamma in ((1.0,) if kernel == "linear" else (0.25 / 8, 2 / 8))
        for degree in ((2, 3) if kernel == "poly" else (1,))
    }
    settings = mfe.SVMSettings(kernel=kernel, C_grid=[4, 0.01, 1], gamma_grid=[2, 0.25])
    svm = mfe.train_initial(*noisy(1), settings, seed=4)
    assert (svm.C, svm.kernel.gamma, svm.kernel.degree) == min(errors, key=errors.get)
    assert svm.cv_error == min(errors.values())


def test_equal_errors_go_to_the_smaller_c():
    y = np.arange(20) % 2
    assert mfe.train_initial(10.0 * y[:, None], y).C == 2**-5


def test_groups_keep_copies_out_of_the_validation_fold():
    X = np.random.default_rng(0).normal(size=(30, 200)).repeat(3, axis=0)
    groups = np.arange(30).repeat(3)
    assert mfe.train_initial(X, groups % 2).cv_error < 0.1
    assert mfe.train_initial(X, groups % 2, groups=groups).cv_error > 0.3


@pytest.mark.parametrize("kernel", ["linear", "poly"])
def test_an_svm_survives_as_arrays(kernel, tmp_path):
    X, y = noisy(2)
    svm = mfe.train_initial(X, y, mfe.SVMSettings(kernel=kernel, C_grid=[1, 2], gamma=0.1))
    np.savez(tmp_path / "svm.npz", **svm.to_arrays())
    with np.load(tmp_path / "svm.npz") as arrays:
        np.testing.assert_equal(vars(SVM.from_arrays(arrays)), vars(svm))


def test_badly_scaled_data_ends_and_warns_if_rounding_rules():
    X, y = noisy(3)
    X[:, 0] = np.where(X[:, 0] > 0, 99_999, 1)
    assert sorted(mfe.eliminate(X, y, "rfe", C=2**-5).order) == list(range(8))
    X[:, 2] *= 1e9
    with pytest.warns(mfe.ConvergenceWarning, match="Scale the features"):
        assert not mfe.eliminate(X, y, "rfe", C=32.0).initial.converged
