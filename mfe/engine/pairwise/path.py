"""What `mfe.eliminate` returns for more than two classes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mfe.arrays import Floats, Ints
from mfe.engine.elimination.path import EliminationPath, FeatureOrder
from mfe.engine.inputs import Names
from mfe.engine.pairwise.fits import PairFits
from mfe.engine.pairwise.pairs import votes
from mfe.engine.pairwise.ranking import eliminate_pairwise
from mfe.engine.settings import EliminationSettings, scheduled_sizes
from mfe.engine.svm.model import SVM, Kernel, column_centres


@EliminationPath.register  # programs test any result of `eliminate` with isinstance
@dataclass(frozen=True, repr=False, eq=False)
class PairwisePath(FeatureOrder):
    """A path with a classifier for each pair of classes, which is fitted when it is asked for.

    Its public fields mean what they do in `EliminationPath`. It has no single classifier, so the
    attributes that describe one are not stored, and read as NaN or False.
    """

    method: str
    classes: NDArray[Any]
    order: Ints
    sizes: Ints
    score: Floats
    decided_by: NDArray[np.str_]
    feature_names: Names
    _features: Floats  # centred, a row for each
    _centres: Floats
    _y: Ints

    C = scale = intercept = margin = property(lambda path: np.full(len(path.sizes), np.nan))
    separated = degenerate = property(lambda path: np.zeros(len(path.sizes), bool))
    degenerate_ranks = property(lambda path: np.zeros(len(path.order), bool))

    @property
    def initial(self) -> SVM:
        return SVM(np.nan, Kernel(), np.full(len(self._y), np.nan), np.nan, None)

    def __repr__(self) -> str:
        shape = f"{len(self.order)} features, {len(self.classes)} classes"
        return f"<PairwisePath of {self.method}: {shape}>"

    def decision_function(self, X: ArrayLike, n_features: int | None = None) -> Floats:
        """Per sample and class, the votes of the classifiers with `n_features` left, or all."""
        columns = np.flatnonzero(self.support(n_features or len(self.order)))
        fits = PairFits(self._features[columns], self._y)
        weights = fits.weights()
        scores = (self._matrix(X)[:, columns] - self._centres[columns]) @ weights
        return votes(scores + fits.intercepts(weights), len(self.classes))

    def decision_functions(self, X: ArrayLike) -> Floats:
        return np.array([self.decision_function(X, size) for size in self.sizes.tolist()])

    def predict(self, X: ArrayLike, n_features: int | None = None) -> NDArray[Any]:
        return self.classes[self.decision_function(X, n_features).argmax(axis=1)]


def pairwise_path(
    X: Floats,
    y: Ints,
    settings: EliminationSettings,
    keep: Ints,
    constant_first: bool,
    *,
    method: str,
    classes: NDArray[Any],
    names: Names,
) -> PairwisePath:
    """Eliminate by `radius-rfe`, for the class codes y."""
    centres, n_features = column_centres(X), X.shape[1]
    features = np.ascontiguousarray((X - centres).T)
    sizes = [n_features, *scheduled_sizes(n_features, settings)]
    taken = list(eliminate_pairwise(features, y, sizes[1:], keep, constant_first))
    gone = np.concatenate([np.empty(0, np.int64), *(columns for columns, _ in taken)])
    return PairwisePath(
        method=method,
        classes=classes,
        order=np.append(gone, np.setdiff1d(np.arange(n_features), gone)),
        sizes=np.array(sizes),
        score=np.array([np.nan, *(score for _, score in taken)]),
        decided_by=np.array(["initial", *["weight"] * len(taken)]),
        feature_names=names,
        _features=features,
        _centres=centres,
        _y=y,
    )
