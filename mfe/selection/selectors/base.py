"""What both selectors share: input checks, the elimination and the refitted SVM."""

import warnings
from dataclasses import fields, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.svm import SVC
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from mfe.arrays import Bools, Floats, Ints
from mfe.data.reading.limits import check_shape
from mfe.engine.inputs import (
    ClassWeight,
    TrainingSet,
    check_labels,
    check_matrix,
    column_names,
    weights_of_classes,
)
from mfe.engine.settings import EliminationSettings, SVMSettings
from mfe.errors import MFEError
from mfe.selection.estimators import columns_to_keep, refuse_gaps, seed_of
from mfe.selection.paper_methods.procedure import Procedure, Ranking

Labels = NDArray[Any]

_SETTINGS = [field.name for kind in (SVMSettings, EliminationSettings) for field in fields(kind)]
_MAX_ITERATIONS = 1_000_000  # by default SVC has no limit, and badly scaled data needs one


class BaseSelector(ClassifierMixin, SelectorMixin, BaseEstimator):
    # Groups that are routed anywhere must reach the folds here too, or they would leak.
    __metadata_request__fit: ClassVar = {"groups": True}
    class_weight: ClassWeight = None  # for selectors that were saved without it

    def transform(self, X: ArrayLike) -> Any:
        """The selected columns of `X`."""
        check_is_fitted(self)
        self._validated(X)
        return super().transform(X)

    def decision_function(self, X: ArrayLike) -> Floats:
        """The decision values of `estimator_`; positive means ``classes_[1]``."""
        selected = self._selected_columns(X)
        return self.estimator_.decision_function(selected)

    def predict(self, X: ArrayLike) -> Labels:
        """The classes that `estimator_` predicts. `X` has all the features."""
        selected = self._selected_columns(X)
        return self.estimator_.predict(selected)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def _get_support_mask(self) -> Bools:
        check_is_fitted(self)
        return self.support_

    def _selected_columns(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        return check_matrix(self._validated(X)[:, self.support_])

    def _validated(self, X: ArrayLike) -> Any:
        matrix = validate_data(self, X, accept_sparse="csr", reset=False, ensure_all_finite=False)
        refuse_gaps(matrix, column_names(X))
        return matrix

    def _training_data(self, X: ArrayLike, y: ArrayLike) -> tuple[Floats, Labels]:
        matrix, labels = validate_data(
            self,
            X,
            y,
            accept_sparse="csr",
            ensure_all_finite=False,
            ensure_min_samples=2,
            ensure_min_features=2,
        )
        refuse_gaps(matrix, column_names(X))
        check_classification_targets(labels)
        if (n_classes := len(np.unique(labels))) > 2:
            raise MFEError(
                f"Only binary classification is supported. y has {n_classes} classes: pick a "
                "pair, or use mfe.SignatureClassifier."
            )
        check_shape("X", *matrix.shape)  # before a sparse matrix is made dense
        return check_matrix(matrix), labels

    def _procedure(self) -> Procedure:
        options = {name: getattr(self, name) for name in (*_SETTINGS, "class_weight")}
        return Procedure(self.method, False, columns_to_keep(self), seed_of(self), options)

    def _at_most_all(self, name: str, size: int) -> int:
        if size > self.n_features_in_:
            warnings.warn(
                f"{name}={size}, but X has {self.n_features_in_} features. All are kept.",
                stacklevel=3,
            )
        return min(size, self.n_features_in_)

    def _select(
        self, procedure: Procedure, X: Floats, y: Labels, groups: Ints | None, size: int
    ) -> Self:
        ranking = fit_ranking(procedure, X, y, groups, progress=bool(self.verbose))
        names = getattr(self, "feature_names_in_", None)
        self.path_ = replace(ranking.path, feature_names=None if names is None else tuple(names))
        self.n_features_ = size
        self.support_ = self.path_.support(size)
        self.ranking_ = np.maximum(self.path_.ranking - size + 1, 1)
        self.estimator_ = refit_svc(ranking, X[:, self.support_], y, self.class_weight)
        self.classes_ = self.estimator_.classes_
        return self


def fit_ranking(
    procedure: Procedure, X: Floats, y: Labels, groups: Ints | None, progress: bool = False
) -> Ranking:
    signs, classes = check_labels(y, len(X))
    if (class_weight := procedure.options.get("class_weight")) is not None:
        by_sign = dict(zip((-1, 1), weights_of_classes(class_weight, signs, classes), strict=True))
        procedure = replace(procedure, options={**procedure.options, "class_weight": by_sign})
    return procedure.fit(X, signs, groups, progress)


def refit_svc(
    ranking: Ranking, X_subset: Floats, y: Labels, class_weight: ClassWeight = None
) -> SVC:
    """The SVM of `mfe.engine.refit.refit` as an SVC, which is what scorers and users expect."""
    initial = ranking.path.initial
    C, kernel = initial.C, initial.kernel.for_subset(X_subset.shape[1], len(ranking.path.order))
    if ranking.search is not None:
        data = TrainingSet.of(X_subset, y, class_weight)
        C = ranking.search.choose(kernel.gram(data.X), data)
    return SVC(
        C=C,
        kernel=kernel.name,
        gamma=kernel.gamma,
        degree=kernel.degree,
        coef0=kernel.coef0,
        class_weight=class_weight,
        max_iter=_MAX_ITERATIONS,
    ).fit(X_subset, y)
