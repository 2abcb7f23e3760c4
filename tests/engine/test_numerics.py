import numpy as np
import pytest
from scipy.optimize import brentq
from sklearn.metrics import roc_auc_score

from mfe.engine import aucs
from mfe.engine.logarithm import log2_of_amounts
from mfe.engine.medians import median_of_positive
from mfe.engine.roots import increasing_root


@pytest.mark.parametrize("width", [1, 8, 203])
@pytest.mark.parametrize("offset", [2.0**-30, 1.0, 16.0])
def test_the_logarithm_is_numpys(width, offset):
    random = np.random.default_rng(0)
    X = random.poisson(random.lognormal(1, 4, (50, width))) - 1.0
    X[random.random(X.shape) < 0.05] = np.nan
    factors = np.append(0, 10 ** random.uniform(-8, 8, 49))[:, None]
    expected = np.log2(offset + factors * np.maximum(X, 0))
    np.testing.assert_allclose(log2_of_amounts(X, factors, offset), expected, rtol=1e-15)


def test_the_logarithm_is_exact_at_powers_of_two():
    powers = np.arange(50.0)[None]
    np.testing.assert_array_equal(log2_of_amounts(2**powers - 1, np.ones(1), 1), powers)


def test_aucs_are_scikit_learns_with_ties_and_gaps(monkeypatch):
    monkeypatch.setattr(aucs, "_BLOCK", 1)
    random = np.random.default_rng(0)
    X, inside = random.normal(size=(40, 30)).round(1), random.random(40) < 0.3
    X[random.random(X.shape) < 0.1] = X[inside, 0] = np.nan
    columns, known = random.permutation(np.arange(1, 30))[:20], ~np.isnan(X)
    expected = [roc_auc_score(inside[known[:, at]], X[known[:, at], at]) for at in columns]
    found = aucs.table_aucs(X, inside, np.append(columns, 0))
    np.testing.assert_allclose(found, [*expected, np.nan])


@pytest.mark.parametrize("root", [0.0101, 0.3, 1.0, 99.9])
@pytest.mark.parametrize(
    "shape",
    [
        lambda t: (np.arctan(50 * t), 50 / (1 + 2500 * t**2)),
        lambda t: (np.expm1(3 * t), 3 * np.exp(3 * t)),
        lambda t: (np.clip(t, -0.1, 0.1), float(abs(t) < 0.1)),
    ],
)
def test_the_root_is_scipys_where_newton_alone_would_stray(shape, root):
    expected = brentq(lambda x: shape(x - root)[0], 0.01, 100, xtol=1e-15)
    assert increasing_root(lambda x: shape(x - root), 0.01, 100) == pytest.approx(expected, 1e-12)


def test_the_median_of_positive_values_is_numpys():
    random = np.random.default_rng(0)
    for size in range(1, 40):
        values = np.append(random.choice([0, np.nan], size // 3), random.integers(1, 30, size))
        assert median_of_positive(random.permutation(values)) == np.median(values[values > 0])
    assert np.isnan(median_of_positive(np.array([0, np.nan])))
