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
    groups: Ints | None = None

    @classmethod
    def of(cls, y: Ints, groups: Ints | None = None) -> Self:
        return cls(y, int(y.max()) + 1, groups)

    @property
    def strata(self) -> Ints:
        return self.y

    @property
    def signs(self) -> Floats:
        """Two classes as -1.0 and +1.0."""
        return 2.0 * self.y - 1

    def subset(self, rows: Bools) -> Self:
        groups = None if self.groups is None else self.groups[rows]
        return replace(self, y=self.y[rows], groups=groups)

    def shuffled(self, seed: int) -> Self:
        """Labels move within each group of several classes. Other groups swap theirs whole."""
        random = np.random.default_rng(seed)
        units, holds = classes_of_groups(self.y, self.groups)
        is_pure, class_of_unit = holds.sum(axis=1) == 1, holds.argmax(axis=1)
        class_of_unit[is_pure] = random.permutation(class_of_unit[is_pure])
        labels = class_of_unit[units]
        for unit in np.flatnonzero(~is_pure):
            labels[units == unit] = random.permutation(self.y[units == unit])
        return replace(self, y=labels)

    def best_first(self, X: Floats, keep: Ints) -> Ints:
        """The order of radius-RFE over each pair of classes, dropping a tenth at each step."""
        seen, codes = np.unique(self.y, return_inverse=True)
        if len(seen) < 2:
            return np.arange(X.shape[1])
        sizes = [*scheduled_sizes(X.shape[1], _TENTHS), 0]
        steps = eliminate_pairwise(X.T, codes, sizes, keep, overwrite=True)
        return np.concatenate([columns for columns, _ in steps])[::-1]

    def fit_model(self, Z: Floats) -> "_SeenClasses":
        seen = np.unique(self.y)
        svm = PairwiseSVM.fit(Z, self.y) if len(seen) > 1 else None
        return _SeenClasses(svm, seen, self.n_scores)

    def calibrate(self, scores: Floats) -> Softmax:
        return Softmax(fit_slope(scores, self.y))

    def loss(self, scores: Floats) -> float:
        """The balanced Brier score, which tells apart lists that miss the same few samples."""
        judged = np.isfinite(scores).all(axis=(0, 2))
        scores, y = scores[:, judged], self.y[judged]
        if len(np.unique(y)) < 2:
            return np.nan
        misses = Softmax(fit_slope(scores, y)).predictions(scores) - np.eye(self.n_scores)[y]
        return float(balanced_mean(np.square(misses).sum(axis=2).mean(axis=0), y))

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
