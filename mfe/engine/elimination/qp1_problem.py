"""The QP1 problems of an elimination step: one for each C, compared by a measure."""

from dataclasses import dataclass

import numpy as np

from mfe.arrays import Floats
from mfe.engine.elimination.state import State
from mfe.engine.qp1.closed_form import OBJECTIVE, OBJECTIVE_RADIUS, Measure, best_fit
from mfe.engine.qp1.solve import solve_unchecked
from mfe.engine.svm.dual import best_intercept


@dataclass(frozen=True)
class ScoredClassifier:
    """The classifier ``scale * outputs + intercept`` that QP1 gives at one C, with its score."""

    score: float
    C: float
    scale: float
    intercept: float


class QP1Problem:
    """What a step minimises: with the radius the paper's bound over C, else QP1's objective."""

    def __init__(self, state: State, with_radius: bool) -> None:
        self.state, self.with_radius, settings = state, with_radius, state.settings
        self.costs = state.initial_C * np.array(settings.qp1_grid if with_radius else [1.0])
        self.measure = (
            Measure.of_bound(settings.bound, settings.delta) if with_radius else OBJECTIVE
        )
        self.n_pairs = min(state.space.n_positive, len(state.space.y) - state.space.n_positive)

    def current_radius(self) -> float:
        return self.state.radius.current() if self.with_radius else OBJECTIVE_RADIUS

    def retrain(self) -> None:
        """Make the best solution on the retained features the current classifier."""
        state, space, radius = self.state, self.state.space, self.current_radius()
        if state.settings.solver == "exact":
            state.C, state.scale, _ = best_fit(
                space.outputs, space.n_positive, space.norm, self.costs, self.measure, radius
            )
            state.intercept = best_intercept(space.outputs, space.y, state.scale)
        else:
            fit = self.fit_by_solver(space.outputs, space.norm, radius)
            state.C, state.scale, state.intercept = fit.C, fit.scale, fit.intercept

    def fit_by_solver(self, outputs: Floats, norm: float, radius: float) -> ScoredClassifier:
        """Call the solver of the settings once for each C, as the paper does."""
        state, y, measure = self.state, self.state.space.y, self.measure
        length = np.sqrt(norm) if norm > 0 else np.inf
        z, fits = outputs / length, []
        start = (state.scale * np.sqrt(norm), state.intercept)
        for C in self.costs:
            w, b = solve_unchecked(z, y, C, state.settings.solver, start)
            slack, covered = self._slack(z, w, b)
            excess = measure.norm * w * w / C - measure.hinge * covered
            fits.append(
                ScoredClassifier(
                    radius * (w * w + measure.slack * C * slack) + excess, C, w / length, b
                )
            )
        return min(fits, key=lambda fit: fit.score)

    def _slack(self, z: Floats, w: float, b: float) -> tuple[float, float]:
        """The total slack, and its distance below 2 K without the cancellation of a subtraction."""
        y, n_pairs = self.state.space.y, self.n_pairs
        if self.state.settings.solver == "two-point":  # its b need not be the best for its w
            slack = np.maximum(0.0, 1 - y * (w * z + b)).sum()
            return slack, 2 * n_pairs - slack
        reach = np.sort(w * z[y > 0])[:n_pairs] + np.sort(-w * z[y < 0])[:n_pairs]
        return np.maximum(2 - reach, 0.0).sum(), np.minimum(reach, 2.0).sum()
