"""The outcome of two or more classes, each of which counts equally."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.measures import balanced_mean
from mfe.engine.pairwise.ranking import eliminate_pairwise
from mfe.engine.settings import EliminationSettings, scheduled_sizes
from mfe.selection.folds import classes_of_groups
from mfe.selection.outcomes.classifier import PairwiseSVM, Softmax, fit_slope
from mfe.selection.outcomes.logistic import Logistic
from mfe.selection.outcomes.performance import balanced_error

_TENTHS = EliminationSettings(step=0.1)


@dataclass(frozen=True)
class Classes:
    """An `Outcome` with a score for each class.

    Attributes
    ----------
    y : each sample's class, from 0.
    n_scores : the number of classes, of which a subset of the samples may lack some.
    """

    y: Ints
    n_scores: int
    groups: Ints | None
    covariates: Floats

    @classmethod
    def of(cls, y: Ints, groups: Ints | None = None, covariates: Floats | None = None) -> Self:
        none = np.empty((len(y), 0))
        return cls(y, int(y.max()) + 1, groups, none if covariates is None else covariates)

    @property
    def strata(self) -> Ints:
        return self.y

    @property
    def signs(self) -> Floats:
        """Two classes as -1.0 and +1.0."""
        return 2.0 * self.y - 1

    def subset(self, rows: Bools) -> Self:
        groups = None if self.groups is None else self.groups[rows]
        return replace(self, y=self.y[rows], groups=groups, covariates=self.covariates[rows])

    def taken_from(self, rows: Ints) -> Self:
        return replace(self, y=self.y[rows], covariates=self.covariates[rows])

    def best_first(self, X: Floats, keep: Ints, ridge: float) -> Ints:
        """The order of radius-RFE over each pair of classes, dropping a tenth at each step."""
        seen, codes = np.unique(self.y, return_inverse=True)
        if len(seen) < 2:
            return np.arange(X.shape[1])
        sizes = [*scheduled_sizes(X.shape[1], _TENTHS), 0]
        steps = eliminate_pairwise(X.T, codes, sizes, keep, overwrite=True, ridge=ridge)
        return np.concatenate([columns for columns, _ in steps])[::-1]

    def fit_model(self, Z: Floats) -> "_SeenClasses":
        seen = np.unique(self.y)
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
        mean = float(balanced_mean(values, self.y))
        shares = 1 / np.bincount(self.y)[self.y] / len(np.unique(self.y))
        by_group = np.bincount(classes_of_groups(self.y, self.groups)[0], shares * (values - mean))
        return mean, float(np.linalg.norm(by_group))

    def error(self, predictions: Floats) -> float:
        return float(balanced_error(predictions, self.y))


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
