"""How well predictions match the classes, with each class counting equally."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.measures import balanced_mean
from mfe.selection.folds import independent_sizes

# What a sample counts for in cross-validation. Folds share training samples, so it is less than 1.
# They also train on fewer than the final model, whose error is therefore more often lower.
# `make bench ARGS=coverage` shows what these give.
_WORTH_BELOW, _WORTH_ABOVE = 0.25, 0.5


@dataclass(frozen=True)
class Performance:
    """Predictions beside the true classes. Figures are means over repeats and classes.

    Attributes
    ----------
    probabilities : per repeat, sample and class.
    y, groups : per sample.
    is_cross_validated : False for a cohort that the signature never saw.
    """

    probabilities: Floats
    y: Ints
    groups: Ints | None
    is_cross_validated: bool

    @property
    def classes(self) -> Ints:
        return np.unique(self.y)

    @property
    def share_wrong(self) -> Floats:
        """Per sample, the share of repeats that misclassified it."""
        return (self.probabilities.argmax(axis=2) != self.y).mean(axis=0)

    @property
    def confusion(self) -> Floats:
        """Samples per true and predicted class."""
        one_hot = np.eye(self.probabilities.shape[2])
        return one_hot[self.y].T @ one_hot[self.probabilities.argmax(axis=2)].mean(axis=0)

    @property
    def recalls(self) -> Floats:
        """The share that was found of each class that has samples."""
        return (self.confusion.diagonal()[self.classes]) / np.bincount(self.y)[self.classes]

    @property
    def balanced_error(self) -> float:
        return float(balanced_error(self.probabilities, self.y))

    @property
    def chance(self) -> float:
        """The balanced error of guessing."""
        return 1 - 1 / self.probabilities.shape[2]

    @property
    def interval(self) -> tuple[float, float]:
        sizes = independent_sizes(self.y, self.groups)[self.classes]
        # As many as equal classes would need for the same precision.
        n = len(sizes) ** 2 / np.sum(1 / sizes)
        interval = cross_validated_interval if self.is_cross_validated else wilson_interval
        return interval(self.balanced_error, float(n))

    @property
    def aucs(self) -> Floats:
        """The AUC of each class that has samples, against the rest; NaN if it is alone."""
        if len(self.classes) < 2:
            return np.array([np.nan])
        from sklearn.metrics import roc_auc_score  # slow to import

        by_repeat = [
            [roc_auc_score(self.y == code, each[:, code]) for code in self.classes]
            for each in self.probabilities
        ]
        return np.mean(by_repeat, axis=0)

    @property
    def auc(self) -> float:
        return float(self.aucs.mean())


def balanced_error(scores: Floats, y: Ints) -> Floats:
    """The balanced error of scores per repeat, sample and class. Axes before those remain."""
    return balanced_mean((scores.argmax(axis=-1) != y).mean(axis=-2), y)


def wilson_interval(rate: float, n: float) -> tuple[float, float]:
    """Wilson's interval for a rate among `n` independent samples or groups."""
    shrink = NormalDist().inv_cdf(0.975) ** 2 / n
    centre = (rate + shrink / 2) / (1 + shrink)
    radius = (shrink * rate * (1 - rate) + shrink**2 / 4) ** 0.5 / (1 + shrink)
    return max(0.0, min(rate, centre - radius)), min(1.0, max(rate, centre + radius))


def cross_validated_interval(rate: float, n: float) -> tuple[float, float]:
    """A 95% interval for the error on new samples of the model that is fitted on all `n`."""
    return wilson_interval(rate, n * _WORTH_BELOW)[0], wilson_interval(rate, n * _WORTH_ABOVE)[1]
