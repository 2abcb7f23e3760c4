import numpy as np
import pytest

from mfe.engine.qp1.closed_form import OBJECTIVE, Measure, best_fit
from mfe.engine.qp1.many import fill_fits
from mfe.engine.svm.dual import best_intercept


@pytest.mark.parametrize("measure", [OBJECTIVE, Measure.of_bound(3, 1.0)])
@pytest.mark.parametrize(("n_problems", "n_positive", "n_samples"), [(1, 1, 2), (21, 9, 14)])
def test_many_fits_equal_single_ones(measure, n_problems, n_positive, n_samples):
    rng, costs = np.random.default_rng(0), 2.0 ** np.arange(-12, 6)
    y = np.where(np.arange(n_samples) < n_positive, 1.0, -1.0)
    outputs = np.round(rng.normal(size=(n_problems, n_samples)), 1)
    outputs += np.outer(rng.uniform(-1, 3, n_problems), y)
    fits, radii = rng.uniform(size=(n_problems, 4)), rng.uniform(0, 9, n_problems)
    fits[2::7, 3], outputs[3::7] = 0.0, 1.0
    expected = []
    for row, norm, radius in zip(outputs, fits[:, 3], radii, strict=True):
        C, scale, _ = best_fit(row, n_positive, norm, costs, measure, radius)
        expected.append([C, scale, best_intercept(row, y, scale), norm])
    fill_fits(outputs, n_positive, radii, costs, measure, fits)
    np.testing.assert_array_equal(fits, expected)
