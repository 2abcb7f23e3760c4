"""Select the number of features that cross-validation finds best."""

from collections.abc import Callable, Iterable, Sequence
from numbers import Integral
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import get_scorer
from sklearn.model_selection import StratifiedGroupKFold, check_cv
from sklearn.utils.parallel import Parallel, delayed

from mfe.arrays import Floats, Ints
from mfe.engine.folds import group_codes
from mfe.engine.inputs import ClassWeight
from mfe.engine.settings import EliminationSettings, SVMSettings, check_whole
from mfe.selection.paper_methods.procedure import Procedure, best_position, candidate_sizes
from mfe.selection.selectors.base import BaseSelector, Labels, fit_ranking, refit_svc

Scorer = Callable[..., float]


class MFESelectorCV(BaseSelector):
    """Margin-based elimination with a cross-validated size, in place of scikit-learn's RFECV.

    Each training fold chooses its own C and runs its own elimination. An SVM refitted on each
    size of subset is scored on the test fold. Equal mean scores go to the smaller subset.

    The best score in `cv_results_` is optimistic, because it chose the size. For an estimate,
    cross-validate the selector itself or use `mfe.estimate`.

    Parameters
    ----------
    method : str, default="qp1-er"
        A name in `mfe.engine.methods.METHODS`.
    min_features_to_select : int, default=1
        The least number of features. It is raised to the number in `keep`.
    sizes : sequence of int, default=None
        The numbers of features to compare. None means each up to 50, then ten a decade, and all.
    cv : int, splitter or iterable, default=None
        A number gives that many stratified folds, and None five. These keep `groups` together.
    scoring : str or callable, default=None
        A scikit-learn scorer, or its name. None means accuracy.
    n_jobs : int, default=None
        The number of folds to run at once; -1 for all cores.
    keep, C, C_grid, kernel, gamma, gamma_grid, degree, coef0, folds
        As in `MFESelector`.
    bound, delta, qp1_grid, solver, step, single_below, screening, random_state, verbose
        As in `MFESelector`.
    class_weight : "balanced" or dict, default=None
        As in `MFESelector`. It does not change `scoring`: give "balanced_accuracy" with it.

    Attributes
    ----------
    cv_results_ : dict of ndarray
        Per size, ascending: `n_features`, `mean_test_score`, `std_test_score`, and for each split
        k `split<k>_test_score`, `split<k>_support` and `split<k>_ranking`.
    support_, ranking_, n_features_, estimator_, path_, classes_, n_features_in_, feature_names_in_
        As in `MFESelector`, from all the samples.

    See Also
    --------
    MFESelector : Selects a given number of features.

    Examples
    --------
    >>> import numpy as np
    >>> from mfe import MFESelectorCV
    >>> y = np.arange(40) % 2
    >>> X = np.random.default_rng(0).normal(size=(40, 30))
    >>> X[:, 7] += 10 * y
    >>> MFESelectorCV().fit(X, y).get_support(indices=True)
    array([7])
    """

    def __init__(
        self,
        method: str = "qp1-er",
        *,
        min_features_to_select: int = 1,
        sizes: Sequence[int] | None = None,
        cv: Any = None,
        scoring: str | Scorer | None = None,
        n_jobs: int | None = None,
        keep: Sequence[int | str] | None = None,
        C: float | None = None,
        C_grid: Sequence[float] = SVMSettings.C_grid,
        kernel: str = SVMSettings.kernel,
        gamma: float | Literal["scale"] | None = None,
        gamma_grid: Sequence[float] = SVMSettings.gamma_grid,
        degree: int | None = None,
        coef0: float = SVMSettings.coef0,
        folds: int = SVMSettings.folds,
        bound: int = EliminationSettings.bound,
        delta: float = EliminationSettings.delta,
        qp1_grid: Sequence[float] = EliminationSettings.qp1_grid,
        solver: str = EliminationSettings.solver,
        step: float = EliminationSettings.step,
        single_below: int = EliminationSettings.single_below,
        screening: bool = EliminationSettings.screening,
        random_state: int | np.random.RandomState | None = 0,
        verbose: int = 0,
        class_weight: ClassWeight = None,
    ) -> None:
        self.method = method
        self.min_features_to_select = min_features_to_select
        self.sizes = sizes
        self.cv = cv
        self.scoring = scoring
        self.n_jobs = n_jobs
        self.keep = keep
        self.C = C
        self.C_grid = C_grid
        self.kernel = kernel
        self.gamma = gamma
        self.gamma_grid = gamma_grid
        self.degree = degree
        self.coef0 = coef0
        self.folds = folds
        self.bound = bound
        self.delta = delta
        self.qp1_grid = qp1_grid
        self.solver = solver
        self.step = step
        self.single_below = single_below
        self.screening = screening
        self.random_state = random_state
        self.verbose = verbose
        self.class_weight = class_weight

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Choose the number of features, then select that many on all samples.

        Parameters
        ----------
        X : {array-like, sparse matrix} of shape (n_samples, n_features)
            The training samples. A sparse matrix is made dense.
        y : array-like of shape (n_samples,)
            Labels of two classes.
        groups : array-like of shape (n_samples,), default=None
            Goes to `cv`, and keeps a group's samples together in the folds that choose C.
        """
        matrix, labels = self._training_data(X, y)
        codes = group_codes(groups, len(labels))
        procedure, scorer = self._procedure(), self._scorer()
        check_whole("min_features_to_select", self.min_features_to_select, least=1)
        least = self._at_most_all("min_features_to_select", self.min_features_to_select)
        sizes = candidate_sizes(self.n_features_in_, max(least, len(procedure.keep)), self.sizes)
        results = Parallel(self.n_jobs, verbose=self.verbose)(
            delayed(_score_split)(procedure, matrix, labels, codes, split, sizes, scorer)
            for split in self._splits(matrix, labels, groups)
        )
        self.cv_results_ = _cv_results(sizes, results)
        size = int(sizes[best_position(self.cv_results_["mean_test_score"])])
        return self._select(procedure, matrix, labels, codes, size)

    def score(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """The score of the refitted SVM by `scoring`. `X` has all the features."""
        weights = {} if sample_weight is None else {"sample_weight": sample_weight}
        selected = self._selected_columns(X)
        return self._scorer()(self.estimator_, selected, y, **weights)

    def _scorer(self) -> Scorer:
        return get_scorer("accuracy" if self.scoring is None else self.scoring)

    def _splits(
        self, X: Floats, y: Labels, groups: ArrayLike | None
    ) -> Iterable[tuple[Ints, Ints]]:
        # For a plain number, scikit-learn would pick a splitter that ignores the groups.
        if groups is not None and (self.cv is None or isinstance(self.cv, Integral)):
            return StratifiedGroupKFold(5 if self.cv is None else self.cv).split(X, y, groups)
        return check_cv(self.cv, y, classifier=True).split(X, y, groups)


def _score_split(
    procedure: Procedure,
    X: Floats,
    y: Labels,
    groups: Ints | None,
    split: tuple[Ints, Ints],
    sizes: Ints,
    scorer: Scorer,
) -> tuple[list[float], Ints]:
    """The test score at each size, and the ranking on the training samples."""
    train, test = split
    X_train, X_test = X[train], X[test]
    ranking = fit_ranking(procedure, X_train, y[train], None if groups is None else groups[train])
    weight = procedure.options["class_weight"]
    scores = [
        scorer(
            refit_svc(ranking, X_train[:, support], y[train], weight), X_test[:, support], y[test]
        )
        for support in map(ranking.path.support, sizes.tolist())
    ]
    return scores, ranking.path.ranking


def _cv_results(sizes: Ints, results: list[tuple[list[float], Ints]]) -> dict[str, Any]:
    scores = np.array([split_scores for split_scores, _ in results])
    table = {"mean_test_score": scores.mean(axis=0), "std_test_score": scores.std(axis=0)}
    for split, (_, ranking) in enumerate(results):
        table[f"split{split}_test_score"] = scores[split]
        table[f"split{split}_ranking"] = np.maximum(ranking - sizes[:, None] + 1, 1)
        table[f"split{split}_support"] = ranking <= sizes[:, None]
    return table | {"n_features": sizes}
