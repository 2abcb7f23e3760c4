"""Nested cross-validation of the whole selection procedure."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mfe.arrays import Bools, Ints
from mfe.data.cohort import Dataset
from mfe.engine.folds import derive_seed, group_codes, smaller_class_size, stratified_folds
from mfe.engine.inputs import check_labels, check_matrix
from mfe.engine.settings import SVMSettings, check_choice, check_whole
from mfe.errors import MFEError
from mfe.selection.intervals import cross_validated_interval
from mfe.selection.nested_cv.fits import Fit, fit_all
from mfe.selection.nested_cv.procedure import Procedure
from mfe.selection.nested_cv.result import Estimate
from mfe.selection.nested_cv.sizes import best_position, candidate_sizes

# A training set, named by its repeat and the folds that it lacks.
Omission = tuple[int, frozenset[int]]
_ALL_SAMPLES: Omission = (0, frozenset())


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
    repeats : how often the samples are dealt into folds. More give steadier results.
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
    data = _checked_dataset(X, y, groups, impute)
    check_whole("For nested cross-validation, folds", folds, least=3)
    check_whole("repeats", repeats, least=1)
    check_whole("seed", seed, least=0)
    candidates = candidate_sizes(data.X.shape[1], len(set(keep)), sizes)
    dealings = [
        stratified_folds(data.y, folds, derive_seed(int(seed), "outer", repeat), data.groups)
        for repeat in range(repeats)
    ]
    held_out = _held_out_samples(dealings, folds)
    _check_training_sets(data, held_out.values())
    procedure = Procedure(method, scale, keep, seed, {**options, "folds": folds})
    fits = fit_all(procedure, data, held_out, candidates, n_jobs, progress)
    return _summarise(data, dealings, fits, candidates)


def _checked_dataset(
    X: ArrayLike, y: ArrayLike, groups: ArrayLike | None, impute: str | None
) -> Dataset:
    check_choice("impute", impute, (None, "median"))
    if impute is None or hasattr(X, "toarray"):
        matrix = check_matrix(X)
    else:
        matrix = np.asarray(X, dtype=np.float64)
        check_matrix(np.where(np.isnan(matrix), 0.0, matrix))
    signs, _ = check_labels(y, len(matrix))
    return Dataset(matrix, signs, feature_names=[], groups=group_codes(groups, len(matrix)))


def _held_out_samples(dealings: list[Ints], folds: int) -> dict[Omission, Bools]:
    omissions = [*combinations(range(folds), 1), *combinations(range(folds), 2)]
    return {_ALL_SAMPLES: np.zeros(len(dealings[0]), dtype=bool)} | {
        (repeat, frozenset(omitted)): np.isin(fold_of, omitted)
        for repeat, fold_of in enumerate(dealings)
        for omitted in omissions
    }


def _check_training_sets(data: Dataset, held_out: Iterable[Bools]) -> None:
    for mask in held_out:
        groups = None if data.groups is None else data.groups[~mask]
        if smaller_class_size(data.y[~mask], groups) < 2:
            unit = "samples" if groups is None else "groups"
            raise MFEError(
                f"The smaller class has {smaller_class_size(data.y, data.groups)} {unit}, too few "
                "for nested cross-validation: two must remain when two folds are left out."
            )


def _inner_choice(fits: dict[Omission, Fit], repeat: int, fold_of: Ints, outer: int) -> int:
    """The position of the best size, by fits that lack fold `outer` and are not scored on it."""
    mistakes = sum(
        fits[repeat, frozenset({outer, inner})].wrong[fold_of == inner].sum(axis=0)
        for inner in set(fold_of.tolist()) - {outer}
    )
    return best_position(-np.asarray(mistakes))


def _summarise(
    data: Dataset, dealings: list[Ints], fits: dict[Omission, Fit], sizes: Ints
) -> Estimate:
    outer = [
        (fits[repeat, frozenset({fold})], _inner_choice(fits, repeat, fold_of, fold))
        for repeat, fold_of in enumerate(dealings)
        for fold in np.unique(fold_of).tolist()
    ]
    # Per sample, the share of repeats that misclassified it: at each size, and at the chosen one.
    wrong_by_size = np.sum([fit.wrong for fit, _ in outer], axis=0) / len(dealings)
    wrong = np.sum([fit.wrong[:, chosen] for fit, chosen in outer], axis=0) / len(dealings)
    classes = (data.y < 0, data.y > 0)
    n_independent = len(data.y if data.groups is None else np.unique(data.groups))
    return Estimate(
        error=float(wrong.mean()),
        balanced_error=float(np.mean([wrong[members].mean() for members in classes])),
        interval=cross_validated_interval(float(wrong.mean()), n_independent),
        majority_error=float(min(members.mean() for members in classes)),
        n_features=int(sizes[best_position(-wrong_by_size.mean(axis=0))]),
        ranking=fits[_ALL_SAMPLES].ranking,
        initial=fits[_ALL_SAMPLES].initial,
        chosen_sizes=sizes[[chosen for _, chosen in outer]],
        fold_rankings=np.array([fit.ranking for fit, _ in outer]),
        sizes=sizes,
        error_curve=wrong_by_size.mean(axis=0),
        balanced_error_curve=np.mean([wrong_by_size[each].mean(axis=0) for each in classes], 0),
        degenerate_ranks=fits[_ALL_SAMPLES].degenerate,
    )
