"""The SVM's dual problem, solved in double precision from any start, and its intercept."""

import warnings
from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats
from mfe.engine.compiled import compiled
from mfe.engine.lanes import WIDTH, broadcast, sort_rows, store
from mfe.engine.svm.box_qp import solve_box_qp
from mfe.engine.svm.weighted_intercept import weighted_intercept
from mfe.errors import ConvergenceWarning

TOLERANCE = 1e-12
ACCEPTABLE = 1e-3  # LIBSVM's default tolerance


class DualProblem(NamedTuple):
    """The labels, and the limits on ``dual = alpha * y``."""

    y: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, y: Floats, C: float | Floats, weights: Floats | None = None) -> "DualProblem":
        """A column of values of C gives a row of limits for each."""
        limits = C * y if weights is None else C * y * weights
        return cls(y, np.minimum(limits, 0.0), np.maximum(limits, 0.0))


class DualSolver:
    """Holds ``dual = alpha * y``, and moves it to the optimum for each Gram matrix it is given."""

    def __init__(
        self, y: Floats, C: float, start: Floats | None = None, weights: Floats | None = None
    ) -> None:
        self.dual = np.zeros(len(y)) if start is None else start.copy()
        self.converged = True
        self._problem = DualProblem.of(y, C, weights)

    def solve(self, gram: Floats) -> Floats:
        self.converged &= solve_box_qp(gram, *self._problem, self.dual, TOLERANCE) <= ACCEPTABLE
        return self.dual


def warn_unless(converged: bool) -> None:
    """Warn that the result is approximate, unless the solver converged."""
    if not converged:
        warnings.warn(
            "The SVM did not converge, so the result is approximate. "
            "Scale the features or use a smaller C.",
            ConvergenceWarning,
            stacklevel=3,
        )


@compiled
def best_intercept(outputs: Floats, y: Floats, scale: float) -> float:
    """The midpoint of the b that minimise ``sum max(0, 1 - y (scale * outputs + b))``.

    Sample n is on the margin at ``b = y_n - scale * outputs_n``. The sum's slope is the number of
    those values below b, less the number of positive samples.
    """
    rows = np.empty((len(y), WIDTH))
    n_positive = 0
    for n in range(len(y)):
        store(rows, n, broadcast(y[n] - scale * outputs[n]))
        n_positive += y[n] > 0
    sort_rows(rows, 0, len(y))
    return (rows[n_positive - 1, 0] + rows[n_positive, 0]) / 2


def svm_intercept(outputs: Floats, y: Floats, weights: Floats | None) -> float:
    """`best_intercept`, where each sample's slack may have a weight."""
    if weights is None:
        return best_intercept(outputs, y, 1.0)
    return weighted_intercept(outputs, y, weights)


def svm_intercepts(outputs: Floats, y: Floats, weights: Floats | None) -> Floats:
    """`svm_intercept` for each row of `outputs`."""
    if weights is not None:
        return np.array([weighted_intercept(row, y, weights) for row in outputs])
    on_margin, n_positive = np.sort(y - outputs), np.count_nonzero(y > 0)
    return (on_margin[:, n_positive - 1] + on_margin[:, n_positive]) / 2
