"""The SVM on all features, with what the settings leave open chosen by cross-validation."""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from mfe.arrays import Floats
from mfe.engine.folds import group_codes, stratified_folds
from mfe.engine.inputs import TrainingSet
from mfe.engine.settings import DEGREES, SVMSettings, check_whole
from mfe.engine.svm.cost import cv_errors
from mfe.engine.svm.dual import DualSolver, svm_intercept, warn_unless
from mfe.engine.svm.libsvm import solve_libsvm
from mfe.engine.svm.model import SVM, Kernel, column_centres

_LIBSVM_TOLERANCE = 1e-3
_LIBSVM_STIFFNESS = 3e3
_DEFAULTS = SVMSettings()


def train_initial(
    X: ArrayLike,
    y: ArrayLike,
    settings: SVMSettings = _DEFAULTS,
    *,
    groups: ArrayLike | None = None,
    seed: int = 0,
) -> SVM:
    """Train the SVM that eliminations start from; several methods can share it.

    Equal cross-validation errors go to the smaller C, then the smaller gamma, then degree.
    """
    return train_on(TrainingSet.of(X, y), settings, groups, seed)


def train_on(data: TrainingSet, settings: SVMSettings, groups: ArrayLike | None, seed: int) -> SVM:
    """`train_initial` for samples that are checked and in mfe's order."""
    costs = settings.C_grid if settings.C is None else [float(settings.C)]
    kernels = _kernels(settings, data.X)
    C, kernel, cv_error = costs[0], kernels[0], np.nan
    if len(costs) * len(kernels) > 1:
        check_whole("seed", seed, least=0)
        codes = group_codes(groups, len(data.y))
        ordered = None if codes is None else codes[data.rows]
        folds = stratified_folds(data.y, settings.folds, seed, ordered)
        grams = (kernel.gram(data.X) for kernel in kernels)
        errors = np.array([cv_errors(gram, data, folds, costs, _libsvm_start) for gram in grams])
        row, column = np.unravel_index(errors.T.argmin(), errors.T.shape)
        C, kernel, cv_error = costs[int(row)], kernels[int(column)], float(errors.min())

    gram = kernel.gram(data.X)
    solver = DualSolver(data.y, C, _libsvm_start(gram, data.y, C, data.weights), data.weights)
    solver.solve(gram)
    warn_unless(solver.converged)
    weights = None
    if kernel.name == "linear":
        # Not a matrix product, in which duplicate columns could round differently.
        weights = (solver.dual[:, None] * (data.X - column_centres(data.X))).sum(axis=0)
        outputs = data.X @ weights
    else:
        outputs = gram @ solver.dual
    dual = np.empty_like(solver.dual)
    dual[data.rows] = data.sign * solver.dual
    intercept = data.sign * svm_intercept(outputs, data.y, data.weights)
    weights = None if weights is None else data.sign * weights
    return SVM(C, kernel, dual, intercept, weights, solver.converged, cv_error)


def _kernels(settings: SVMSettings, X: Floats) -> list[Kernel]:
    if settings.kernel == "linear":
        return [Kernel()]
    gammas = [factor / X.shape[1] for factor in settings.gamma_grid]
    if settings.gamma == "scale":
        gammas = [1 / (X.shape[1] * float(X.var())) if X.var() > 0 else 1.0]
    elif settings.gamma is not None:
        gammas = [float(settings.gamma)]
    if settings.kernel == "rbf":
        return [Kernel("rbf", gamma) for gamma in gammas]
    degrees = DEGREES if settings.degree is None else (int(settings.degree),)
    coef0 = float(settings.coef0)
    return [Kernel("poly", gamma, degree, coef0) for gamma, degree in product(gammas, degrees)]


def _libsvm_start(gram: Floats, y: Floats, C: float, weights: Floats | None) -> Floats | None:
    """LIBSVM's single-precision solution, for `DualSolver` to refine; None where it would fail."""
    if weights is None and _suits_libsvm(gram, C):
        return C * solve_libsvm(C * gram, y, 1.0, _LIBSVM_TOLERANCE)
    return None


def _suits_libsvm(gram: Floats, C: float) -> bool:
    """Whether LIBSVM can be expected to converge soon.

    Its iterations grow with the lesser of C times the kernel and the condition number. Where both
    are large, as with badly scaled data, a fit can take minutes and still fail.
    """
    largest = np.abs(gram).max()
    if C * largest < _LIBSVM_STIFFNESS:
        return True
    # Adding a constant changes no SVM, and fills the null space that centring has left.
    return bool(np.linalg.eigvalsh(gram + largest)[0] * _LIBSVM_STIFFNESS > largest)
