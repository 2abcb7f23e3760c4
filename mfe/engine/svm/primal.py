"""Linear SVMs on a few features, in a time that grows only linearly with many samples.

LIBSVM's time grows with their square. So many samples go to Mehrotra's interior-point method for

    minimise |w|^2 / 2 + costs . slack    subject to    y (X w + b) + slack - 1 = surplus,

where slack and surplus are not negative. Their multipliers are ``costs - alpha`` and alpha.
"""

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.pairwise.pairs import class_pairs
from mfe.engine.svm.libsvm import solve_libsvm_pairs
from mfe.engine.svm.weighted_intercept import weighted_intercept

_MANY = 1500  # samples in an average pair of classes, below which LIBSVM is quick enough
_GAP = 1e-11  # between the primal and the dual objective, as a share of the costs' sum
_MOST_STEPS = 200  # 10 to 25 are usual


def linear_svms(X: Floats, y: Ints, C: float, class_weights: Floats) -> tuple[Floats, Floats]:
    """The weights and intercepts of a linear SVM for each of `class_pairs`.

    `y` holds class codes from 0, without gaps.
    """
    if 2 * len(y) / len(class_weights) < max(_MANY, 4 * X.shape[1]):
        return solve_libsvm_pairs(X, y, C, class_weights)
    fits = []
    for first, second in class_pairs(len(class_weights)):
        rows = (y == first) | (y == second)
        signs = np.where(y[rows] == second, 1.0, -1.0)
        fits.append(solve_primal(X[rows], signs, C * class_weights[y[rows]]))
    weights, intercepts = zip(*fits, strict=True)
    return np.array(weights), np.array(intercepts)


def solve_primal(X: Floats, y: Floats, costs: Floats) -> tuple[Floats, float]:
    """The SVM's weights and intercept, for labels of -1 and +1 and a cost for each sample."""
    # Stored by columns, which NumPy goes through far more quickly than through short rows.
    signed = np.multiply(y[:, None], np.column_stack([X, np.ones(len(y))]), order="F")
    solution = np.zeros(signed.shape[1])
    # The surplus and the slack, and then the multiplier of each.
    positives = np.array([np.ones(len(y)), np.full(len(y), 2.0), costs / 2, costs / 2])
    for _ in range(_MOST_STEPS):
        if np.vdot(positives[:2], positives[2:]) < _GAP * costs.sum():
            break
        _take_step(signed, solution, positives)
    # Where a range of intercepts is optimal, the method would end anywhere inside it.
    return solution[:-1], weighted_intercept(X @ solution[:-1], y, costs)


def _take_step(signed: Floats, solution: Floats, positives: Floats) -> None:
    """Predict, correct, and move `solution` and `positives` in place."""
    surplus, slack, alpha, rest = positives
    products, penalised = positives[:2] * positives[2:], np.append(np.ones(len(solution) - 1), 0.0)
    dual_residual = penalised * solution - alpha @ signed
    primal_residual = signed @ solution + slack - 1 - surplus
    curvature = 1 / (surplus / alpha + slack / rest)
    scaled = signed * np.sqrt(curvature)[:, None]
    system = scaled.T @ scaled + np.diag(penalised)

    def newton(wanted: Floats) -> tuple[Floats, Floats, float]:
        """The moves that change `products` by `wanted`, and the length at which one hits zero."""
        pull = wanted[0] / alpha - wanted[1] / rest - primal_residual
        move = np.linalg.solve(system, (curvature * pull) @ signed - dual_residual)
        rise = curvature * (pull - signed @ move)
        multipliers = np.array([rise, -rise])
        moves = np.vstack([(wanted - positives[:2] * multipliers) / positives[2:], multipliers])
        return move, moves, 1 / max(-(moves / positives).min(), 1.0)

    _, moves, length = newton(-products)
    reached = positives + length * moves
    centring = (np.vdot(reached[:2], reached[2:]) / products.sum()) ** 3
    move, moves, length = newton(centring * products.mean() - products - moves[:2] * moves[2:])
    solution += 0.99 * length * move
    positives += 0.99 * length * moves
