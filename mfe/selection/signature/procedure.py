"""The signature procedure on one training set, and its rule for the length of the list."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.transforms.preprocessing import Scaler, central_values, low_values
from mfe.data.transforms.scale import Scale
from mfe.engine.folds import derive_seed
from mfe.output.progress import Progress
from mfe.selection.covariates import Regression
from mfe.selection.cross_validation import Choice, CrossValidation, cross_validate
from mfe.selection.folds import assign_folds
from mfe.selection.outcomes.outcome import Outcome
from mfe.selection.signature.ranking import Ranking, rank_features
from mfe.selection.signature.settings import DEFAULT_SIZE, Settings
from mfe.selection.workers import Tasks, in_threads

# With fewer, threads mostly wait for each other at Python's lock.
FEWEST_VALUES_FOR_THREADS = 2_000_000
# What a list that is e times as long must gain in loss: at any length, and beyond 20.
_PRICE, _FURTHER_PRICE = 0.002, 0.01

Validation = CrossValidation[Ranking]


@dataclass(frozen=True)
class SignatureProcedure:
    """Transform, rank and fit the final model, as a `Procedure` to cross-validate.

    Attributes
    ----------
    shape : of the whole table.
    extra_sizes : lengths that are scored to compare them, but never chosen.
    """

    settings: Settings
    shape: tuple[int, ...]
    extra_sizes: tuple[int, ...] = ()

    @property
    def sizes(self) -> list[int]:
        return sorted({*self.settings.sizes(self.shape[1]), *self.extra_sizes})

    def assign_folds(self, outcome: Outcome) -> Ints:
        settings = self.settings
        seeds = (derive_seed(settings.seed, "signature", at) for at in range(settings.repeats))
        strata, n_folds = outcome.strata, min(settings.folds, outcome.most_folds)
        return np.array([assign_folds(strata, outcome.groups, n_folds, seed) for seed in seeds])

    def fit(
        self, X: Floats, held_out: Bools, training: Outcome, covariates: Floats
    ) -> tuple[Ranking, Floats]:
        train, sizes = ~held_out, self.sizes
        ranking = rank_features(X, training, self.settings, train)
        scores = np.empty((len(sizes), np.count_nonzero(held_out), training.n_scores))
        if held_out.any():
            values = ranking.best_values(X, max(sizes))
            Z = fit_scaler(values[train], ranking.scale, self.settings.impute).apply(values)
            if covariates.size:
                Regression.fit(Z[train], covariates[train]).remove(Z, covariates)
            for at, size in enumerate(sizes):
                scores[at] = training.fit_model(Z[train, :size]).scores(Z[held_out, :size])
        return ranking, scores

    def choose(self, scores: Floats, outcome: Outcome) -> Choice:
        sizes, candidates = self.sizes, self.settings.sizes(self.shape[1])
        among = scores[np.isin(sizes, candidates)]
        if self.settings.n_features == "fewest":
            size = good_sizes(among, outcome, candidates)[0]
        else:
            size = choose_size(among, outcome, candidates)
        return Choice(size, outcome.calibrate(scores[sizes.index(size)]))

    def run(
        self, work: Callable[..., Any], tasks: Tasks, n_jobs: int | None, progress: Progress
    ) -> list[Any]:
        is_large = np.prod(self.shape) >= FEWEST_VALUES_FOR_THREADS
        return in_threads(work, tasks, n_jobs if is_large else 1, progress)


def validate(
    X: Floats,
    outcome: Outcome,
    settings: Settings,
    *,
    nested: bool = False,
    extra_sizes: tuple[int, ...] = (),
    n_jobs: int | None = None,
    progress: Progress = None,
) -> Validation:
    """Cross-validate the signature procedure with these settings."""
    procedure = SignatureProcedure(settings, X.shape, extra_sizes)
    return cross_validate(procedure, X, outcome, nested=nested, n_jobs=n_jobs, progress=progress)


def choose_size(scores: Floats, outcome: Outcome, sizes: list[int]) -> int:
    """The size with the least loss out of fold, plus a price on length."""
    if len(sizes) == 1 or np.isnan(losses := [outcome.loss(each)[0] for each in scores]).any():
        return min(sizes, key=lambda size: abs(size - DEFAULT_SIZE))
    beyond = np.maximum(np.log(np.divide(sizes, DEFAULT_SIZE)), 0)
    return sizes[int(np.argmin(losses + _PRICE * np.log(sizes) + _FURTHER_PRICE * beyond))]


def good_sizes(scores: Floats, outcome: Outcome, sizes: list[int]) -> list[int]:
    """The chosen size, and those within a standard error of the difference from the least loss."""
    losses, errors = np.transpose([outcome.loss(each) for each in scores])
    best = int(np.argmin(losses))
    close = np.array(sizes)[losses <= losses[best] + np.hypot(errors, errors[best])]
    return sorted({*close.tolist(), choose_size(scores, outcome, sizes)})


def fit_scaler(values: Floats, scale: Scale, impute: str | None = None) -> Scaler:
    """The scaler of the chosen features, whose `values` are on this scale."""
    is_low = impute == "low"
    return Scaler.fit(
        values, low_values(values, scale.doubling) if is_low else central_values(values)
    )
