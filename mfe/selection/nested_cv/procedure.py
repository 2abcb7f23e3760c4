"""Everything that is fitted to rank features, as one step that sees only the samples given."""

from collections.abc import Mapping, Sequence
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
