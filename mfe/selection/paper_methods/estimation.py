"""`mfe.estimate`: nested cross-validation of one of the paper's methods."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.folds import derive_seed, group_codes, smaller_class_size, stratified_folds
from mfe.engine.inputs import check_labels, check_matrix
from mfe.engine.measures import balanced_mean
from mfe.engine.settings import SVMSettings, check_choice, check_whole
from mfe.engine.svm.model import SVM
from mfe.errors import MFEError
from mfe.output.progress import Progress, progress_bar
from mfe.selection.cross_validation import (
    Choice,
    CrossValidation,
    cross_validate,
    held_out_samples,
    selection_frequencies,
)
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.classifier import Softmax
from mfe.selection.outcomes.performance import cross_validated_interval
from mfe.selection.paper_methods.procedure import Procedure, best_position, candidate_sizes
from mfe.selection.workers import Tasks, in_processes


@dataclass(frozen=True)
class Estimate:
    """The result of `mfe.estimate`.

    Attributes
    ----------
    error, balanced_error : of the whole procedure, the choice of the size included, on samples
        that it never saw. These are the figures to report.
    interval : a 95% interval for the error on new samples.
    majority_error : the error of always answering with the larger class.
    n_features : the recommended number of features.
    ranking : per column its rank on all samples; 1 is the best.
    initial : the SVM on all samples and features that this ranking started from.
    chosen_sizes : per outer fold, the number of features that its inner loop chose.
    fold_rankings : per outer fold, the `ranking` on its training samples.
    sizes : the numbers of features that were compared, ascending.
    error_curve, balanced_error_curve : per size, the cross-validated error. It is fair for a size
        that was fixed beforehand, but its lowest point is optimistic.
    degenerate_ranks : per rank on all samples, whether the method's criterion had broken down.
    """

    error: float
    balanced_error: float
    interval: tuple[float, float]
    majority_error: float
    n_features: int
    ranking: Ints
    initial: SVM
    chosen_sizes: Ints
    fold_rankings: Ints
    sizes: Ints
    error_curve: Floats
    balanced_error_curve: Floats
    degenerate_ranks: Bools | None = None

    @property
    def support(self) -> Bools:
        """Which columns are the recommended features."""
        return self.ranking <= self.n_features

    def frequencies(self, n_features: int | None = None) -> Floats:
        """Per column, the share of outer folds that have it among their best `n_features`.

        The default is the recommended number.
        """
        size = self.n_features if n_features is None else n_features
        return selection_frequencies(self.fold_rankings, size)


def estimate(
    X: ArrayLike,
    y: ArrayLike,
    method: str = "qp1-er",
    *,
    groups: ArrayLike | None = None,
    keep: Sequence[int] = (),
    scale: bool = True,
    impute: str | None = None,
    folds: int = SVMSettings.folds,
    repeats: int = 1,
    sizes: Iterable[int] | None = None,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Estimate:
    """Rank the features, recommend a number of them, and estimate the error on new samples.

    Each fold is predicted by an SVM for which the other folds alone gave the imputation, the
    scaling, C, the features and their number. That number is the one with the fewest errors in an
    inner cross-validation over those other folds; ties go to the smaller. The recommended number
    comes from the same rule, applied to all folds.

    The inner loops of folds i and j share the fit that lacks both, so k folds take
    k (k + 1) / 2 eliminations a repeat, and one more on all samples.

    Parameters
    ----------
    X : array of shape (n_samples, n_features)
    y : array of shape (n_samples,), with two distinct labels
    method : a name in `mfe.engine.methods.METHODS`.
    groups : per sample, such as its patient. No fold parts a group.
    keep : columns that are in every subset.
    scale : whether to standardise the features.
    impute : "median" to accept NaN in `X`.
    folds : at least 3. They also serve to choose C.
    repeats : how often the samples are assigned to folds. More give more stable results.
    sizes : the numbers of features to compare. By default each to 50, then ten a decade.
    seed : decides the folds.
    n_jobs : the number of processes; -1 for all cores. The result does not depend on it.
    progress : whether to show a bar on stderr. By default, if that is a terminal.
    **options : further settings of `mfe.eliminate`, such as `C` or `kernel`.

    Examples
    --------
    >>> import numpy as np
    >>> import mfe
    >>> y = np.arange(30) % 2
    >>> X = np.random.default_rng(0).normal(size=(30, 20))
    >>> X[:, 7] += 10 * y
    >>> result = mfe.estimate(X, y, C=1.0)
    >>> result.error, np.flatnonzero(result.support).tolist()
    (0.0, [7])
    """
    check_choice("impute", impute, (None, "median"))
    matrix = check_matrix(X, allow_nan=impute is not None)
    signs, _ = check_labels(y, len(matrix))
    outcome = Classes.of((signs > 0).astype(np.int64), group_codes(groups, len(matrix)))
    check_whole("For nested cross-validation, folds", folds, least=3)
    check_whole("repeats", repeats, least=1)
    check_whole("seed", seed, least=0)
    candidates = candidate_sizes(matrix.shape[1], len(set(keep)), sizes).tolist()
    ranker = Procedure(method, scale, keep, seed, {**options, "folds": folds})
    found = cross_validate(
        _RefittedSubsets(ranker, candidates, folds, repeats),
        matrix,
        outcome,
        nested=True,
        n_jobs=n_jobs,
        progress=progress_bar("Cross-validating", progress),
    )
    return _summarise(found, outcome)


@dataclass(frozen=True)
class _Order:
    """What an estimate keeps of an elimination."""

    ranks: Ints
    initial: SVM
    degenerate_ranks: Bools


@dataclass(frozen=True)
class _RefittedSubsets:
    """An elimination with an SVM refitted at each size, as a procedure to cross-validate."""

    ranker: Procedure
    sizes: list[int]
    folds: int
    repeats: int

    def assign_folds(self, outcome: Classes) -> Ints:
        seeds = (derive_seed(int(self.ranker.seed), "outer", at) for at in range(self.repeats))
        signs, groups = outcome.signs, outcome.groups
        folds = np.array([stratified_folds(signs, self.folds, seed, groups) for seed in seeds])
        for held_out in held_out_samples(folds, nested=True).values():
            training = outcome.subset(~held_out)
            if smaller_class_size(training.signs, training.groups) < 2:
                unit = "samples" if groups is None else "groups"
                raise MFEError(
                    f"The smaller class has {smaller_class_size(signs, groups)} {unit}, too few "
                    "for nested cross-validation: two must remain when two folds are left out."
                )
        return folds

    def fit(
        self, X: Floats, held_out: Bools, training: Classes, covariates: Floats
    ) -> tuple[_Order, Floats]:
        """The order, and as scores a vote of 1 for the class that each SVM predicts."""
        ranking = self.ranker.fit(X[~held_out], training.signs, training.groups)
        is_positive = np.zeros((len(self.sizes), np.count_nonzero(held_out)), dtype=np.int64)
        if held_out.any():
            is_positive[:] = ranking.decisions(X[held_out], np.array(self.sizes)).T > 0
        path = ranking.path
        return _Order(path.ranking, path.initial, path.degenerate_ranks), np.eye(2)[is_positive]

    def choose(self, scores: Floats, outcome: Classes) -> Choice:
        """The size with the fewest errors."""
        correct = (scores.argmax(axis=-1) == outcome.y).sum(axis=(1, 2))
        return Choice(self.sizes[best_position(correct)], Softmax(1.0))

    def run(
        self, work: Callable[..., Any], tasks: Tasks, n_jobs: int | None, progress: Progress
    ) -> list[Any]:
        return in_processes(work, tasks, n_jobs, progress)


def _summarise(found: CrossValidation[_Order], outcome: Classes) -> Estimate:
    assert found.nested is not None
    y = outcome.y
    # Per sample, the share of repeats that misclassified it: at each size, and at the chosen one.
    wrong_by_size = (found.scores.argmax(axis=-1) != y).mean(axis=1)
    wrong = (found.nested.predictions.argmax(axis=-1) != y).mean(axis=0)
    n_independent = len(y if outcome.groups is None else np.unique(outcome.groups))
    return Estimate(
        error=float(wrong.mean()),
        balanced_error=float(balanced_mean(wrong, y)),
        interval=cross_validated_interval(float(wrong.mean()), n_independent),
        majority_error=float(np.bincount(y).min() / len(y)),
        n_features=found.choice.size,
        ranking=found.ranking.ranks,
        initial=found.ranking.initial,
        chosen_sizes=np.array([choice.size for choice in found.nested.choices]),
        fold_rankings=np.array([order.ranks for order in found.nested.rankings]),
        sizes=np.array(found.sizes),
        error_curve=wrong_by_size.mean(axis=1),
        balanced_error_curve=balanced_mean(wrong_by_size, y),
        degenerate_ranks=found.ranking.degenerate_ranks,
    )
