"""A fresh SVM on the features that a path retains."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mfe.arrays import Floats, Ints
from mfe.engine.elimination.path import EliminationPath
from mfe.engine.inputs import Names, TrainingSet, check_matrix, column_names
from mfe.engine.svm.cost import CostSearch
from mfe.engine.svm.dual import DualSolver, best_intercept, warn_unless
from mfe.engine.svm.model import SVM, Kernel


@dataclass(frozen=True)
class Refit:
    """An SVM on some of the columns. It takes new samples with all the columns."""

    classes: NDArray[Any]
    n_columns: int
    columns: Ints
    kernel: Kernel
    training: Floats
    dual: Floats
    intercept: float
    feature_names: Names = None
    C: float = np.nan
    converged: bool = True

    def decision_function(self, X: ArrayLike) -> Floats:
        matrix = check_matrix(X, self.n_columns, self.feature_names)
        sums = self.kernel.sums(matrix[:, self.columns], self.training)
        return self.kernel.values(sums) @ self.dual + self.intercept

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        return self.classes[(self.decision_function(X) > 0).astype(int)]


def refit(
    path: EliminationPath,
    X_train: ArrayLike,
    y_train: ArrayLike,
    n_features: int,
    search: CostSearch | None = None,
) -> Refit:
    """A fresh SVM on the path's last `n_features`, at the C of `search` or else the initial one."""
    names = path.feature_names or column_names(X_train)
    X, columns = check_matrix(X_train, len(path.order), names), path.support(n_features)
    return refit_columns(path.initial, X, y_train, np.flatnonzero(columns), search, names)


def refit_columns(
    initial: SVM,
    X: Floats,
    y: ArrayLike,
    columns: Ints,
    search: CostSearch | None = None,
    names: Names = None,
) -> Refit:
    """A fresh SVM on some columns of X, on all of which `initial` was trained."""
    data = TrainingSet.of(X[:, columns], y)
    kernel = initial.kernel.for_subset(len(columns), X.shape[1])
    gram = kernel.gram(data.X)
    C = initial.C if search is None else search.choose(gram, data)
    solver = DualSolver(data.y, C)
    dual = solver.solve(gram)
    warn_unless(solver.converged)
    intercept = best_intercept(kernel.values(kernel.sums(data.X, data.X)) @ dual, data.y, 1.0)
    dual, intercept = data.sign * dual, data.sign * intercept
    fitted = kernel, data.X, dual, intercept
    return Refit(data.classes, X.shape[1], columns, *fitted, names, C, solver.converged)
