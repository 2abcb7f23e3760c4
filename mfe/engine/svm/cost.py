"""Cross-validating an SVM over a grid of C, and choosing C for a subset of the features."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.folds import smaller_class_size, stratified_folds
from mfe.engine.inputs import TrainingSet
from mfe.engine.settings import SVMSettings
from mfe.engine.svm.box_qp import solve_box_qp
from mfe.engine.svm.dual import TOLERANCE, DualProblem, svm_intercepts

# From a Gram matrix, labels, C and sample weights to a feasible dual; None stands for zeros.
Start = Callable[[Floats, Floats, float, Floats | None], Floats | None]


@dataclass(frozen=True)
class CostSearch:
    """The choice of C for a subset of features: the least C with the fewest held-out errors.

    It is the initial SVM's rule, applied anew: a C that suits thousands of features underfits a
    few. `folds` has the fold of each training sample, in the user's order.
    """

    grid: tuple[float, ...]
    folds: Ints

    @classmethod
    def of(
        cls, settings: SVMSettings, y: Floats, groups: Ints | None = None, seed: int = 0
    ) -> "CostSearch | None":
        """The search that the settings ask for; None if they fix C, or a class has one sample."""
        n_folds = min(settings.folds, smaller_class_size(y, groups))
        if settings.C is not None or len(settings.C_grid) == 1 or n_folds < 2:
            return None
        return cls(tuple(settings.C_grid), stratified_folds(y, n_folds, seed, groups))

    def choose(self, gram: Floats, data: TrainingSet) -> float:
        return self.grid[cv_errors(gram, data, self.folds[data.rows], self.grid).argmin()]


def cv_errors(
    gram: Floats, data: TrainingSet, folds: Ints, costs: Sequence[float], start: Start | None = None
) -> Floats:
    """The SVM's cross-validation error at each of the ascending `costs`.

    Each fit begins where `start` says, or without it at the fold's solution for the C before.
    """
    y, wrong = data.y, np.zeros((len(costs), len(data.y)), dtype=bool)
    numbers, counts = np.unique(folds, return_counts=True)
    # Reused, as new memory costs more than filling it. `take` writes directly only if it may clip.
    most = len(y) - counts.min()
    for_rows, for_within = np.empty((most, len(y))), np.empty(most**2)
    for fold in numbers:
        (train,), (test,) = (folds != fold).nonzero(), (folds == fold).nonzero()
        weights = None if data.weights is None else data.weights[train]
        rows = gram.take(train, axis=0, out=for_rows[: len(train)], mode="clip")
        within = for_within[: len(train) ** 2].reshape(len(train), -1)
        rows.take(train, axis=1, out=within, mode="clip")
        duals = _duals(within, y[train], weights, costs, start)
        outputs = (duals[:, None] @ rows)[:, 0]  # row by row, so that the grid changes no rounding
        intercepts = svm_intercepts(outputs[:, train], y[train], weights)
        wrong[:, test] = (outputs[:, test] + intercepts[:, None] > 0) != (y[test] > 0)
    errors = np.average(wrong, axis=1, weights=data.weights)
    # Rounded, so that equal sums of weights tie in whatever order they were added.
    return errors if data.weights is None else errors.round(12)


def _duals(
    gram: Floats, y: Floats, weights: Floats | None, costs: Sequence[float], start: Start | None
) -> Floats:
    """The SVM's solution at each C, in a row each."""
    _, lower, upper = DualProblem.of(y, np.array(costs, dtype=float)[:, None], weights)
    duals = np.zeros((len(costs), len(y)))
    for at, (C, dual, low, high) in enumerate(zip(costs, duals, lower, upper, strict=True)):
        if start and (first := start(gram, y, C, weights)) is not None:
            dual[:] = first
        elif at and not start:
            scaled = duals[at - 1] * (C / costs[at - 1])
            np.minimum(np.maximum(scaled, low), high, out=dual)  # which undoes rounding
        solve_box_qp(gram, y, low, high, dual, TOLERANCE)
    return duals
