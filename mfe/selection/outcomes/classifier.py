"""The final model for classes: a linear SVM for each pair, and its probabilities."""

from dataclasses import dataclass

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.pairwise.pairs import class_pairs
from mfe.engine.roots import increasing_root
from mfe.engine.svm.primal import linear_svms

_FLATTEST, _STEEPEST = 0.01, 100.0


@dataclass(frozen=True)
class PairwiseSVM:
    """A row of weights and an intercept for each of `class_pairs`."""

    weights: Floats
    intercepts: Floats

    @classmethod
    def fit(cls, Z: Floats, y: Ints) -> "PairwiseSVM":
        """The SVMs on standardised features, with each class counting equally."""
        (seen,) = (counts := np.bincount(y)).nonzero()
        codes, sizes = seen.searchsorted(y), counts[seen]
        C = cost(Z.shape[1], len(sizes))
        return cls(*linear_svms(Z, codes, C, len(y) / (len(sizes) * sizes)))

    @property
    def n_classes(self) -> int:
        return round((1 + (1 + 8 * len(self.intercepts)) ** 0.5) / 2)

    def scores(self, Z: Floats) -> Floats:
        """Per sample and class, its score against its strongest rival.

        A class that wins all its pairs has the only positive score.
        """
        first, second = class_pairs(self.n_classes).T
        scores = np.einsum("ik,pk->ip", np.ascontiguousarray(Z), self.weights) + self.intercepts
        against = np.full((len(Z), self.n_classes, self.n_classes), np.inf)
        against[:, second, first], against[:, first, second] = scores, -scores
        return against.min(axis=2)

    def weights_for(self, classes: Ints) -> Floats:
        """Per feature, its mean weight in favour of the class given for it."""
        first, second = class_pairs(self.n_classes).T[:, :, None]
        signs = (second == classes).astype(float) - (first == classes)
        return (signs * self.weights).sum(axis=0) / (self.n_classes - 1)


def cost(n_features: int, n_classes: int) -> float:
    """The SVM's C for a list of this length."""
    return (0.25 if n_classes == 2 else 1.0) / n_features


def softmax(scores: Floats) -> Floats:
    """Shares along the last axis, in proportion to the exponentials of the scores."""
    # Not SciPy's, which takes longer to import than a prediction takes.
    powers = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return powers / powers.sum(axis=-1, keepdims=True)


@dataclass(frozen=True)
class Softmax:
    """Probabilities from class scores, for classes that are equally likely beforehand.

    It has one slope and no intercepts, so that the class with the best score is the likeliest.
    """

    slope: float

    def predictions(self, scores: Floats, covariates: Floats | None = None) -> Floats:
        return softmax(self.slope * scores)


def fit_slope(scores: Floats, y: Ints) -> float:
    """The most likely slope for out-of-fold scores, with each class counting equally.

    `scores` is per repeat, sample and class; -inf marks a class that a training set lacked. The
    targets are Platt's, which fall short of 1 so that few samples give no certainty.
    """
    repeat, sample = np.nonzero(np.isfinite(scores).all(axis=2))
    if len(np.unique(y[sample])) < 2:
        return 1.0
    scores, n_classes = scores[repeat, sample], scores.shape[2]
    class_size = np.bincount(y)[y[sample], None]
    doubt = 1 / (class_size + 2)
    targets = np.where(np.eye(n_classes, dtype=bool)[y[sample]], 1 - doubt, doubt / (n_classes - 1))
    # A row for each class, since NumPy is slow to sum short rows.
    behind = scores.T.copy()
    behind -= behind.max(axis=0)
    weights = 1 / class_size[:, 0]
    wanted = (targets.T * behind).sum(axis=0) @ weights

    def gradient(slope: float) -> tuple[float, float]:
        """That of the loss, and its own derivative."""
        shares = np.exp(slope * behind)
        parts = shares / shares.sum(axis=0) * behind
        means = parts.sum(axis=0)
        variances = (parts * behind).sum(axis=0) - means**2
        return float(means @ weights - wanted), float(variances @ weights)

    if gradient(_FLATTEST)[0] >= 0:
        return _FLATTEST
    if gradient(_STEEPEST)[0] <= 0:
        return _STEEPEST
    return increasing_root(gradient, _FLATTEST, _STEEPEST)
