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
from mfe.engine.svm.model import Kernel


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
    n_columns, columns = len(path.order), np.flatnonzero(path.support(n_features))
    names = path.feature_names or column_names(X_train)
    data = TrainingSet.of(check_matrix(X_train, n_columns, names)[:, columns], y_train)
    kernel = path.initial.kernel.for_subset(n_features, n_columns)
    gram = kernel.gram(data.X)
    C = path.initial.C if search is None else search.choose(gram, data)
    solver = DualSolver(data.y, C)
    dual = solver.solve(gram)
    warn_unless(solver.converged)
    intercept = best_intercept(kernel.values(kernel.sums(data.X, data.X)) @ dual, data.y, 1.0)
    dual, intercept = data.sign * dual, data.sign * intercept
    return Refit(data.classes, n_columns, columns, kernel, data.X, dual, intercept, names, C)
