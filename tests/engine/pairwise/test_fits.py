import tracemalloc

import numpy as np
import pytest

from mfe.engine.pairwise.fits import PairFits
from mfe.engine.pairwise.pairs import class_pairs
from mfe.engine.svm.least_squares import fit_to_features


def assert_fits_equal_those_from_the_samples(X, y, ridge, drop, tolerance=1e-11):
    numbers = y.dtype.kind == "f"
    pairs = [] if numbers else [(np.isin(y, two), y == two[1]) for two in class_pairs(y.max() + 1)]
    fits = PairFits((X - X.mean(axis=0)).T, y, ridge=ridge)
    while len(fits.columns) > 3:
        left = X[:, fits.columns]
        for weights, (rows, target) in zip(
            fits.weights().T, pairs or [(np.isfinite(y), y)], strict=True
        ):
            expected = fit_to_features(left[rows], target[rows], ridge).dual @ left[rows]
            np.testing.assert_allclose(weights, expected, 0, tolerance * np.abs(expected).max())
        fits.drop(drop(left))


@pytest.mark.parametrize("unit", [1, 1e-100, 1e100])
@pytest.mark.parametrize("sizes", [(9, 14), (70, 40), (5, 100), (60, 45, 8, 5), (30,), (110,)])
def test_in_the_dual_and_in_the_primal(sizes, unit):
    """One size stands for a number as the target."""
    rng = np.random.default_rng(0)
    codes = rng.permutation(np.repeat(range(len(sizes)), sizes))
    X = rng.normal(size=(len(codes), 121)) * rng.uniform(0.1, 10, 121) + codes[:, None]
    y = codes if len(sizes) > 1 else X[:, 0] + rng.normal(size=len(X)) + 5
    assert_fits_equal_those_from_the_samples(
        X * unit, y, 2.0, lambda left: rng.choice(left.shape[1], 7, replace=False)
    )


def test_dropping_far_larger_features_costs_no_digits():
    X = np.random.default_rng(0).normal(size=(10, 40)) * 3.0 ** np.arange(40)
    assert_fits_equal_those_from_the_samples(
        X, np.arange(10) % 2, 4.0, lambda left: left.std(axis=0).argmax(keepdims=True)
    )


@pytest.mark.parametrize("shape", [(90, 100), (200, 100)])
def test_a_tiny_ridge_is_solved_too(shape):
    X = np.random.default_rng(0).normal(size=shape) * np.logspace(0, -4, shape[1])
    assert_fits_equal_those_from_the_samples(
        X, np.arange(len(X)) % 2, 1e-4, lambda left: np.arange(25), tolerance=1e-5
    )


def test_rare_classes_need_no_matrix_of_all_samples():
    y = np.repeat(range(3), [3000, 4, 4])
    features = np.random.default_rng(0).normal(size=(20, len(y)))
    PairFits(features, y).weights()  # compiles
    tracemalloc.start()
    PairFits(features, y).weights()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * features.nbytes
