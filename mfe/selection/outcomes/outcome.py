"""What the procedures and their cross-validation need of an outcome, whatever its kind."""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.settings import EliminationSettings, scheduled_sizes

PROMISING = 1.5  # standard errors; no shuffles would call a smaller lead significant
_TENTHS = EliminationSettings(step=0.1)


class Model(Protocol):
    """The final model, fitted to the chosen features."""

    def scores(self, Z: Floats) -> Floats:
        """Per standardised sample, a row of `Outcome.n_scores` scores."""


class Calibration(Protocol):
    """The step from scores to predictions, fitted to out-of-fold scores."""

    def predictions(self, scores: Floats, covariates: Floats) -> Floats:
        """Per sample, a row such as the probabilities of the classes."""


@dataclass(frozen=True)
class Lead:
    """How far the error lies below that of a baseline: guessing, the batches or the covariates.

    Attributes
    ----------
    is_clear, is_useless : whether its interval shows a lead, and whether it rules out a useful one.
    is_promising : whether shuffles could show a lead that the interval leaves open.
    """

    is_clear: bool
    is_useless: bool
    is_promising: bool

    @property
    def wants_shuffles(self) -> bool:
        return self.is_promising and not (self.is_clear or self.is_useless)


class Measures(Protocol):
    """How well predictions match an outcome."""

    @property
    def error(self) -> float:
        """The figure that lists, covariates and shuffles are compared by. Less is better."""

    @property
    def worst_error(self) -> float:
        """The upper limit of its 95% interval."""

    @property
    def influence(self) -> Floats:
        """How far each sample moves that figure."""

    @property
    def effective_size(self) -> float:
        """About how many independent samples it rests on."""

    @property
    def useful_gain(self) -> float:
        """How much features would have to lower it, if it is that of the covariates alone."""

    @property
    def other_statistics(self) -> dict[str, float]:
        """Further figures that get their p-values from shuffles. Less is better."""

    @property
    def scores(self) -> Floats:
        """Per sample and side, how much the predictions favour that side."""

    def lead(self, batches: Ints | None, explained: float) -> Lead:
        """The lead over guessing, or over batches that have `explained` a share of the sides."""


class Outcome(Protocol):
    """The known outcome of some samples. Out-of-fold scores are per repeat, sample and score."""

    @property
    def kind(self) -> str:
        """Its name, as `Cohort.outcome` gives it."""

    @property
    def groups(self) -> Ints | None:
        """Per sample a code, shared by samples that no fold may part."""

    @property
    def covariates(self) -> Floats:
        """A row for each sample, which is empty if there are none."""

    @property
    def strata(self) -> Ints:
        """Per sample a code from 0. The folds get equal shares of each."""

    @property
    def most_folds(self) -> int:
        """With more, a fold would be too small for its measures."""

    @property
    def sides(self) -> Ints:
        """Per sample its class, or its half of a number or a risk."""

    @property
    def centres(self) -> Ints:
        """Per sample a code. A cohort's centre lies midway between the means of the codes."""

    @property
    def can_estimate(self) -> bool:
        """Whether there are enough samples for nested cross-validation."""

    @property
    def can_score(self) -> bool:
        """Whether there are enough samples to measure predictions by."""

    @property
    def n_scores(self) -> int:
        """How many scores a model gives for each sample."""

    @property
    def has_fold_changes(self) -> bool:
        """Whether a feature's effect is given as one."""

    def subset(self, rows: Bools) -> Self:
        """The outcome of these samples."""

    def with_covariates(self, covariates: Floats) -> Self:
        """The outcome with these in place of its own."""

    def shuffled(self, batches: Ints | None, seed: int) -> Self:
        """Each sample with the outcome and covariates of another in its batch. Groups stay."""

    def best_first(self, X: Floats, keep: Ints, ridge: float) -> Ints:
        """The columns of X, ranked against this outcome. X is overwritten.

        X is centred, so that a constant column is zero, and is best stored column by column.
        """

    def fit_model(self, Z: Floats) -> Model:
        """The final model on standardised features."""

    def calibrate(self, scores: Floats) -> Calibration:
        """The calibration that fits these out-of-fold scores best."""

    def loss(self, scores: Floats) -> tuple[float, float]:
        """How badly out-of-fold scores fit, and the standard error of that; NaN if unknown."""

    def losses(self, predictions: Floats) -> Floats:
        """Each sample's share of that loss, for calibrated predictions."""

    def mean(self, values: Floats) -> tuple[float, float]:
        """The mean of a value per sample, and its standard error."""

    def performance(self, predictions: Floats, folds: Ints | None) -> Measures:
        """Both are per repeat and sample. A cohort that no model saw has no folds."""


def eliminated_by_tenths(X: Floats, y: Ints | Floats, keep: Ints, ridge: float) -> Ints:
    """The columns in the order of radius-RFE, the best first, for class codes or for numbers."""
    from mfe.engine.pairwise.ranking import eliminate_pairwise  # predicting does without numba

    sizes = [*scheduled_sizes(X.shape[1], _TENTHS), 0]
    steps = eliminate_pairwise(X.T, y, sizes, keep, False, overwrite=True, ridge=ridge)
    return np.concatenate([columns for columns, _ in steps])[::-1]
