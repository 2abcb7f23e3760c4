"""How the classifier is updated after a drop, by the names that the table of methods uses.

A retraining is made once for a state. It is then called after each step, and told whether the
method's own criterion decided that step.
"""

from collections.abc import Callable

import numpy as np

from mfe.arrays import Floats
from mfe.engine.compiled import compiled
from mfe.engine.elimination.criteria.qp1 import QP1Problem
from mfe.engine.elimination.spaces.linear import LinearSpace
from mfe.engine.elimination.state import State
from mfe.engine.svm.dual import DualSolver, svm_intercept
from mfe.engine.svm.least_squares import fit_to_features, fit_to_gram, values_and_shares

Retraining = Callable[[bool], None]


def little_optimisation(state: State) -> Retraining:
    """LO: the widest hard margin along the weights. A fallback step keeps the classifier."""

    def retrain(by_criterion: bool) -> None:
        if by_criterion:
            given = state.space.outputs, state.space.n_positive, state.scale, state.intercept
            state.scale, state.intercept = widest_margin(*given)

    return retrain


def qp1(state: State, with_radius: bool) -> Retraining:
    """QP1: the best one-dimensional SVM along the weights."""
    problem = QP1Problem(state, with_radius)
    return lambda _: problem.retrain()


def full_svm(state: State) -> Retraining:
    """A new SVM on the retained features, started from the last one."""
    space, weights = state.space, state.data.weights

    def retrain(_: bool) -> None:
        solver = DualSolver(space.y, state.initial_C, state.dual, weights)
        state.dual = solver.solve(space.gram())
        space.set_dual(state.dual)
        state.C, state.scale = state.initial_C, 1.0
        state.intercept = svm_intercept(space.outputs, space.y, weights)
        state.converged &= solver.converged

    return retrain


def least_squares(state: State) -> Retraining:
    """A new least-squares SVM on the retained features."""
    space, positive = state.space, state.space.y > 0
    targets, shares = values_and_shares(positive)

    def retrain(_: bool) -> None:
        if isinstance(space, LinearSpace) and space.count < len(positive):
            fit = fit_to_features(space.values(np.arange(space.count)), positive)
        else:
            fit = fit_to_gram(space.gram(), targets, shares)
        state.dual, state.C = fit.dual, 1 / fit.ridge
        space.set_dual(state.dual)
        state.intercept = -float(shares @ space.outputs)

    return retrain


@compiled
def widest_margin(
    outputs: Floats, n_positive: int, scale: float, intercept: float
) -> tuple[float, float]:
    """The scale and intercept of LO, or those given if the outputs do not separate the classes."""
    low, high = np.inf, -np.inf
    for sample in range(n_positive):
        low = min(low, outputs[sample])
    for sample in range(n_positive, len(outputs)):
        high = max(high, outputs[sample])
    if low > high:
        return 2 / (low - high), -(low + high) / (low - high)
    return scale, intercept


RETRAININGS: dict[str, Callable[[State], Retraining]] = {
    "none": lambda _: lambda _: None,
    "lo": little_optimisation,
    "qp1": lambda state: qp1(state, with_radius=False),
    "qp1-best-c": lambda state: qp1(state, with_radius=True),
    "full": full_svm,
    "least-squares": least_squares,
}
