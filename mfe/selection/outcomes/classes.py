"""The outcome of two or more classes, each of which counts equally."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.measures import balanced_mean
from mfe.selection.folds import classes_of_groups, shuffled_rows, standard_error
from mfe.selection.outcomes.classifier import PairwiseSVM, Softmax, fit_slope
from mfe.selection.outcomes.logistic import Logistic
from mfe.selection.outcomes.outcome import eliminated_by_tenths
from mfe.selection.outcomes.performance import Performance, balanced_influence

FEWEST_FOR_AN_ESTIMATE = 4  # a class must keep two samples when two folds are left out
_ENOUGH_FOR_RARE_CLASSES = 20  # in all; a rare class then only widens the interval


@dataclass(frozen=True)
class Classes:
    """An `Outcome` with a score for each class.

    Attributes
    ----------
    y : each sample's class, from 0.
    n_scores : the number of classes, of which a subset of the samples may lack some.
    names : of the classes, if they have any.
    """

    y: Ints
    n_scores: int
    groups: Ints | None
    covariates: Floats
    names: tuple[str, ...] = ()

    kind: ClassVar[str] = "classes"
    has_fold_changes: ClassVar[bool] = True

    @classmethod
    def of(cls, y: Ints, groups: Ints | None = None, covariates: Floats | None = None) -> Self:
        none = np.empty((len(y), 0))
        return cls(y, int(y.max()) + 1, groups, none if covariates is None else covariates)

    @property
    def strata(self) -> Ints:
        return self.y

    @property
    def most_folds(self) -> int:
        return len(self.y)

    @property
    def sides(self) -> Ints:
        return self.y

    @property
    def centres(self) -> Ints:
        return self.y

    @property
    def can_estimate(self) -> bool:
        _, holds = classes_of_groups(self.y, self.groups)
        fewest = 2 if len(holds) >= _ENOUGH_FOR_RARE_CLASSES else FEWEST_FOR_AN_ESTIMATE
        return bool(holds.sum(axis=0).min() >= fewest)

    @property
    def can_score(self) -> bool:
        return len(self.y) > 0

    @property
    def signs(self) -> Floats:
        """Two classes as -1.0 and +1.0."""
        return 2.0 * self.y - 1

    def subset(self, rows: Bools) -> Self:
        groups = None if self.groups is None else self.groups[rows]
        return replace(self, y=self.y[rows], groups=groups, covariates=self.covariates[rows])

    def with_covariates(self, covariates: Floats) -> Self:
        return replace(self, covariates=covariates)

    def shuffled(self, batches: Ints | None, seed: int) -> Self:
        rows = shuffled_rows(self.y, self.groups, batches, seed)
        return replace(self, y=self.y[rows], covariates=self.covariates[rows])

    def best_first(self, X: Floats, keep: Ints, ridge: float) -> Ints:
        """The order of radius-RFE over each pair of classes, dropping a tenth at each step."""
        seen, codes = np.unique(self.y, return_inverse=True)
        if len(seen) < 2:
            return np.arange(X.shape[1])
        return eliminated_by_tenths(X, codes, keep, ridge)

    def fit_model(self, Z: Floats) -> "_SeenClasses":
        (seen,) = np.bincount(self.y).nonzero()
        svm = PairwiseSVM.fit(Z, self.y) if len(seen) > 1 else None
        return _SeenClasses(svm, seen, self.n_scores)

    def calibrate(self, scores: Floats) -> Softmax | Logistic:
        if self.covariates.size:
            return Logistic.fit(scores, self.y, self.covariates)
        return Softmax(fit_slope(scores, self.y))

    def loss(self, scores: Floats) -> tuple[float, float]:
        """The balanced Brier score, which tells apart lists that miss the same few samples."""
        is_judged = np.asarray(np.isfinite(scores).all(axis=(0, 2)))
        scores, judged = scores[:, is_judged], self.subset(is_judged)
        if len(np.unique(judged.y)) < 2:
            return np.nan, np.nan
        losses = judged.losses(judged.calibrate(scores).predictions(scores, judged.covariates))
        return judged.mean(losses)

    def losses(self, predictions: Floats) -> Floats:
        """Each sample's Brier score, averaged over the repeats."""
        return np.square(predictions - np.eye(self.n_scores)[self.y]).sum(axis=2).mean(axis=0)

    def mean(self, values: Floats) -> tuple[float, float]:
        """The balanced mean of a value per sample, and its standard error."""
        error = standard_error(balanced_influence(values, self.y), self.groups)
        return float(balanced_mean(values, self.y)), error

    def performance(self, predictions: Floats, folds: Ints | None) -> Performance:
        return Performance(predictions, self.y, self.groups, folds is not None)


@dataclass(frozen=True)
class _SeenClasses:
    """A model that gives the score -inf to classes that its training samples lacked."""

    svm: PairwiseSVM | None
    seen: Ints
    n_classes: int

    def scores(self, Z: Floats) -> Floats:
        scores = np.full((len(Z), self.n_classes), -np.inf)
        scores[:, self.seen] = 0 if self.svm is None else self.svm.scores(Z)
        return scores
