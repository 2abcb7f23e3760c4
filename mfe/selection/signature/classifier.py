"""The signature procedure as one scikit-learn estimator."""

import warnings
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from mfe.arrays import Bools, Floats
from mfe.data.reading.limits import check_shape
from mfe.engine.folds import group_codes
from mfe.engine.inputs import Names, as_floats, column_names, encode_labels, kept_columns
from mfe.errors import MFEError
from mfe.output.files import write_text
from mfe.selection.checks.gaps import lacking_warning
from mfe.selection.checks.mixed_scales import mixed_scales_warning
from mfe.selection.estimators import columns_to_keep, seed_of
from mfe.selection.outcomes.classes import Classes
from mfe.selection.signature.model import Signature
from mfe.selection.signature.procedure import validate
from mfe.selection.signature.ranking import preparation_notes
from mfe.selection.signature.settings import DEFAULT_SIZE, Settings
from mfe.selection.signature.storage import read_signature, signature_text
from mfe.selection.transfer.alignment import Aligned, NewSamples

Prevalence = float | Sequence[float] | None

_ARRAYS: dict[str, Any] = {"accept_sparse": "csr", "ensure_all_finite": False}


class SignatureClassifier(ClassifierMixin, SelectorMixin, BaseEstimator):
    """A short list of features and a classifier on it, from raw values of two or more classes.

    It puts the values on a log scale where they need it, ranks the features by `radius-rfe`, and
    fits a linear SVM to the best. Each class counts equally throughout.

    Parameters
    ----------
    n_features : the length of the list, "auto" to choose it by cross-validation, or "fewest" for
        the shortest that does about as well. With fewer columns than this, all are kept.
    max_features : the most that "auto" may choose; 100 by default.
    keep : features that must be in the list, as columns or a DataFrame's names.
    scale : what the values are: "counts", "intensities", "proportions", "log2", "log10", or "none"
        to leave them alone. "auto" tells from the training samples. "ranks" normalises each sample
        by itself, which repairs samples on different scales.
    impute : to accept NaN, "median", or "low" if values are missing because they were too low.
    folds, repeats : of the cross-validation that chooses the size and calibrates probabilities.
    random_state : decides the folds.
    n_jobs : the number of threads; -1 for all cores. The result does not depend on it.
    normalise : how samples are brought to one size: by their "total", by DESeq2's median of
        "ratios", by their median "quotient", or "none". "auto" normalises counts and proportions.
    as_given : columns or names that are no part of the assay, such as an age. They are neither
        normalised nor put on a log scale.
    ridge : of the ranking. 16 gives more stable lists, which do better in other cohorts.
    align : how new samples are brought onto the training scale: "none", as a "cohort", each
        "sample" alone, or "auto" if they differ. With "cohort" and "auto", the answer for one
        sample depends on the others.
    prevalence : for "cohort", the share of the second class or of each class, if it is known.

    Attributes
    ----------
    classes_, n_features_in_, feature_names_in_ : as in scikit-learn.
    n_features_ : the length of the list.
    support_ : per column, whether it is in the list.
    ranking_ : per column its rank. As in scikit-learn's RFE, the whole list has rank 1.
    order_ : all columns, the best first.
    scale_, normalise_ : the scale and the normalisation that were used.
    notes_ : sentences on what was done to the values.

    Examples
    --------
    >>> import numpy as np
    >>> import mfe
    >>> y = np.repeat(["a", "b", "c"], 10)
    >>> X = np.random.default_rng(0).poisson(200, size=(30, 100))
    >>> X[y == "b", 7] *= 3
    >>> X[y == "c", 42] *= 3
    >>> model = mfe.SignatureClassifier(n_features=2).fit(X, y)
    >>> model.scale_, model.get_support(indices=True).tolist()
    ('counts', [7, 42])
    >>> model.predict(5 * X[[0, 10, 20]]).tolist()  # sequenced five times as deep
    ['a', 'b', 'c']
    """

    # For estimators that were saved without them.
    normalise: str = "auto"
    as_given: Sequence[int | str] | None = None
    ridge: float = Settings.ridge
    align: str = "none"
    prevalence: Prevalence = None

    def __init__(
        self,
        n_features: int | str = DEFAULT_SIZE,
        *,
        max_features: int | None = None,
        keep: Sequence[int | str] | None = None,
        scale: str = "auto",
        impute: str | None = None,
        folds: int = Settings.folds,
        repeats: int = 1,
        random_state: Any = 0,
        n_jobs: int | None = None,
        normalise: str = "auto",
        as_given: Sequence[int | str] | None = None,
        ridge: float = Settings.ridge,
        align: str = "none",
        prevalence: Prevalence = None,
    ) -> None:
        self.n_features = n_features
        self.max_features = max_features
        self.keep = keep
        self.scale = scale
        self.impute = impute
        self.folds = folds
        self.repeats = repeats
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.normalise = normalise
        self.as_given = as_given
        self.ridge = ridge
        self.align = align
        self.prevalence = prevalence

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Fit the signature. No fold parts the samples of one of the `groups`."""
        matrix, labels = validate_data(self, X, y, ensure_min_samples=2, **_ARRAYS)
        values = self._dense(matrix, column_names(X))
        codes, classes = encode_labels(labels, len(values))
        check_classification_targets(labels)
        if len(classes) < 2:
            raise MFEError(f"y must have two or more classes, but it has one class: {classes[0]}.")
        settings = Settings(
            self.n_features,
            self.max_features,
            self._columns("keep"),
            self.scale,
            self.impute,
            self.folds,
            self.repeats,
            seed_of(self),
            self.normalise,
            self._columns("as_given"),
            self.ridge,
        )
        outcome = Classes.of(codes, group_codes(groups, len(values)))
        validation = validate(values, outcome, settings, n_jobs=self.n_jobs)
        names = list(self.feature_names_in_) if hasattr(self, "feature_names_in_") else None
        self._adopt(Signature.fit(values, outcome, validation, settings, classes, names))
        self.notes_ = preparation_notes(validation.ranking, self.signature_.names, settings)
        self.signature_.about.update(samples=len(values), notes=self.notes_, pools_rest=False)
        if warning := lacking_warning(values, codes, self.signature_.names, classes, self.impute):
            warnings.warn(warning, stacklevel=2)
        rows = [str(row) for row in getattr(X, "axes", [range(len(values))])[0]]
        if warning := mixed_scales_warning(values, self.signature_.scale, rows, 'scale="ranks"'):
            warnings.warn(warning, stacklevel=2)
        return self

    def decision_function(
        self, X: ArrayLike, *, align: str | None = None, prevalence: Prevalence = None
    ) -> Floats:
        """Per sample and class a score; of two classes, that of the second alone."""
        scores = self._aligned(X, align, prevalence).scores
        return scores[:, 1] if len(self.classes_) == 2 else scores

    def predict(
        self, X: ArrayLike, *, align: str | None = None, prevalence: Prevalence = None
    ) -> NDArray[Any]:
        """Each sample's class. `align` and `prevalence` override the estimator's own."""
        scores = self._aligned(X, align, prevalence).scores
        return self.classes_[scores.argmax(axis=1)]

    def predict_proba(
        self, X: ArrayLike, *, align: str | None = None, prevalence: Prevalence = None
    ) -> Floats:
        """Each sample's probability of each class, if the classes are equally likely beforehand."""
        return self._aligned(X, align, prevalence).probabilities()

    def save(self, path: str | Path) -> None:
        """Write signature.json, which `load` and `mfe predict` read."""
        check_is_fitted(self)
        write_text(path, signature_text(self.signature_))

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """A fitted model that predicts exactly as the saved one did."""
        signature = read_signature(path)
        if signature.covariates:
            raise MFEError(
                f"{path}: this signature needs covariates from a sample sheet. Use `mfe predict`."
            )
        settings = asdict(signature.settings)
        settings["random_state"] = settings.pop("seed")
        settings |= {key: list(settings[key]) or None for key in ("keep", "as_given")}
        model = cls(**settings)
        model.n_features_in_ = len(signature.order)
        if signature.feature_names is not None:
            model.feature_names_in_ = np.array(signature.feature_names, dtype=object)
        model._adopt(signature)
        model.notes_ = signature.about.get("notes", [])
        return model

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = self.impute is not None
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def _adopt(self, signature: Signature) -> None:
        self.signature_, self.classes_ = signature, signature.classes
        self.order_, self.n_features_ = signature.order, signature.size
        self.ranking_ = np.maximum(np.argsort(signature.order) + 2 - signature.size, 1)
        self.support_ = self.ranking_ == 1
        self.scale_, self.normalise_ = signature.scale.kind, signature.scale.normalisation

    def _columns(self, parameter: str) -> tuple[int, ...]:
        return tuple(kept_columns(columns_to_keep(self, parameter), self.n_features_in_).tolist())

    def _get_support_mask(self) -> Bools:
        check_is_fitted(self)
        return self.support_

    def _aligned(self, X: ArrayLike, align: str | None, prevalence: Prevalence) -> Aligned:
        check_is_fitted(self)
        values = self._dense(validate_data(self, X, reset=False, **_ARRAYS), column_names(X))
        signature, align = self.signature_, align or self.align
        prevalence = self.prevalence if prevalence is None else prevalence
        if align == "none" and prevalence is None:
            return Aligned("none", signature.standardised(values), signature)
        present = np.ones(signature.size, dtype=bool)
        aligned = NewSamples(signature, values, present, prevalence=prevalence).align(align)
        for warning in aligned.warnings:
            warnings.warn(warning, stacklevel=3)
        return aligned

    def _dense(self, matrix: Any, names: Names) -> Floats:
        if hasattr(matrix, "toarray"):
            check_shape("X", *matrix.shape)
            matrix = matrix.toarray()
        return as_floats(matrix, "X", names, allow_nan=self.impute is not None)
