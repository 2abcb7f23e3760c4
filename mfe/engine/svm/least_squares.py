"""The least-squares SVM of `radius-rfe`. For targets t of -1 and +1, it minimises

    sum_n N s_n (t_n - w . x_n - b)^2 + 4 R^2 |w|^2

The shares s give each class half. R^2 is the mean squared distance of the N samples from the
midpoint of the class means, so the fit is equally soft at any scale and number of features.
The factor 4 is the default `softness`. With numbers as targets and equal shares, it is a ridge
regression. A `target` says which: it is either whether each sample is positive, or its number.
"""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Bools, Floats

RIDGE_PER_RADIUS = 4.0
ROUNDING = 1e-13  # of the kernel's diagonal: a radius below this is no radius

Target = Bools | Floats


class LeastSquares(NamedTuple):
    dual: Floats  # sums to 0; the weights are the samples' sum with these coefficients
    ridge: float


def class_shares(positive: Bools) -> Floats:
    """Each sample's weight, such that each class sums to one half."""
    return np.where(positive, 0.5 / positive.sum(), 0.5 / (~positive).sum())


def values_and_shares(target: Target) -> tuple[Floats, Floats]:
    if target.dtype == np.bool_:
        return np.where(target, 1.0, -1.0), class_shares(target.astype(bool))
    return target - target.mean(), np.full(len(target), 1 / len(target))


def fit_to_gram(
    gram: Floats, targets: Floats, shares: Floats, softness: float = RIDGE_PER_RADIUS
) -> LeastSquares:
    """The least-squares SVM, solved in the dual, given its `values_and_shares`."""
    n_samples, to_midpoint = len(targets), gram @ shares
    system = gram - to_midpoint
    system -= (to_midpoint - to_midpoint @ shares)[:, None]
    if (total := system.trace()) <= ROUNDING * abs(gram.trace()):
        return LeastSquares(np.zeros(n_samples), np.inf)
    ridge = softness * total / n_samples
    system.flat[:: n_samples + 1] += ridge / (n_samples * shares)
    dual = np.linalg.solve(system, targets)
    return LeastSquares(dual - shares * dual.sum(), ridge)


def fit_to_features(X: Floats, target: Target, softness: float = RIDGE_PER_RADIUS) -> LeastSquares:
    """The least-squares SVM, solved in the primal, which is cheaper with few features."""
    (targets, shares), (n_samples, n_features) = values_and_shares(target), X.shape
    centred = X - X[0]  # leaves a constant column exactly zero
    centred -= shares @ centred
    if (total := float(np.vdot(centred, centred))) == 0:
        return LeastSquares(np.zeros(n_samples), np.inf)
    ridge = softness * total / n_samples
    weighted = centred.T * (n_samples * shares)
    system = weighted @ centred
    system.flat[:: n_features + 1] += ridge
    residuals = targets - centred @ np.linalg.solve(system, weighted @ targets)
    dual = n_samples * shares * residuals / ridge
    return LeastSquares(dual - shares * dual.sum(), ridge)
