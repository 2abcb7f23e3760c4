"""Everything that is fitted to rank features, as one step that sees only the samples given."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.data.transforms.preprocessing import Scaler, median_scaler
from mfe.engine.elimination.eliminate import eliminate
from mfe.engine.elimination.path import EliminationPath
from mfe.engine.folds import smaller_class_size
from mfe.engine.refit import refit
from mfe.engine.settings import SVMSettings, check_whole
from mfe.engine.svm.cost import CostSearch
from mfe.errors import MFEError

_EVERY_SIZE_UP_TO = 50
_SIZES_PER_DECADE = 10
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Ranking:
    """A fitted `Procedure`, with its preprocessed training samples."""

    scaler: Scaler
    path: EliminationPath
    X: Floats
    y: Floats
    search: CostSearch | None = None

    def decisions(self, X_new: Floats, sizes: Ints) -> Floats:
        """Per sample and size, the decision value of an SVM refitted on the best features."""
        X_new = self.scaler.apply(X_new)
        svms = (refit(self.path, self.X, self.y, int(size), self.search) for size in sizes)
        return np.column_stack([svm.decision_function(X_new) for svm in svms])


@dataclass(frozen=True)
class Procedure:
    """Impute, scale, train the initial SVM and eliminate. `options` go to `mfe.eliminate`."""

    method: str
    scale: bool
    keep: Sequence[int] = ()
    seed: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)

    def fit(
        self, X: Floats, y: Floats, groups: Ints | None, progress: bool | None = False
    ) -> Ranking:
        """`y` is -1 or +1. A class that is too small for the folds that choose C gets fewer."""
        folds = self.options.get("folds", SVMSettings.folds)
        check_whole("folds", folds, least=2)
        scaler = median_scaler(X, self.scale)
        X = scaler.apply(X)
        path = eliminate(
            X,
            y,
            self.method,
            keep=self.keep,
            groups=groups,
            seed=self.seed,
            progress=progress,
            **{**self.options, "folds": max(2, min(folds, smaller_class_size(y, groups)))},
        )
        svm = {key: self.options[key] for key in ("C", "C_grid", "folds") if key in self.options}
        search = CostSearch.of(SVMSettings(**svm), y, groups, self.seed)
        return Ranking(scaler, path, X, y, search)


def candidate_sizes(n_features: int, least: int = 1, sizes: Iterable[int] | None = None) -> Ints:
    """The given sizes from `least` up, ascending. By default each to 50, then ten a decade."""
    if sizes is None:
        powers = np.arange(_SIZES_PER_DECADE * np.log10(n_features)) / _SIZES_PER_DECADE
        spaced = [int(float(f"{10**power:.2g}")) for power in powers]
        usual = {*range(1, _EVERY_SIZE_UP_TO + 1), *spaced, least, n_features}
        return np.array(sorted(size for size in usual if max(least, 1) <= size <= n_features))
    sizes = list(sizes)
    for size in sizes:
        check_whole("Each of the sizes", size, least=1)
    if not sizes or not least <= max(sizes) <= n_features:
        raise MFEError(f"The largest of the sizes must be from {max(least, 1)} to {n_features}.")
    return np.unique([size for size in sizes if size >= least])


def best_position(scores: Floats) -> int:
    """Where the greatest score of ascending sizes is. Ties go to the smaller subset."""
    if np.isnan(scores).all():
        raise MFEError("Every cross-validation score is NaN. Check the scoring and the folds.")
    # Means of equal scores, summed in another order, can differ in the last digit.
    best = np.nanmax(scores)
    return int(np.argmax(np.isclose(scores, best, rtol=_ROUNDING, atol=_ROUNDING)))
