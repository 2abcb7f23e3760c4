"""What the procedures and their cross-validation need of an outcome, whatever its kind."""

from typing import Protocol, Self

from mfe.arrays import Bools, Floats, Ints


class Model(Protocol):
    """The final model, fitted to the chosen features."""

    def scores(self, Z: Floats) -> Floats:
        """Per standardised sample, a row of `Outcome.n_scores` scores."""


class Calibration(Protocol):
    """The step from scores to predictions, fitted to out-of-fold scores."""

    def predictions(self, scores: Floats, covariates: Floats) -> Floats:
        """Per sample, a row as long as that of its scores."""


class Outcome(Protocol):
    """The known outcome of some samples. Out-of-fold scores are per repeat, sample and score."""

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
    def n_scores(self) -> int:
        """How many scores a model gives for each sample."""

    def subset(self, rows: Bools) -> Self:
        """The outcome of these samples."""

    def taken_from(self, rows: Ints) -> Self:
        """Each sample with the outcome and covariates of the one in `rows`, but its own group."""

    def best_first(self, X: Floats, keep: Ints, ridge: float) -> Ints:
        """The columns of X, ranked against this outcome. X is centred, and is overwritten."""

    def fit_model(self, Z: Floats) -> Model:
        """The final model on standardised features."""

    def calibrate(self, scores: Floats) -> Calibration:
        """The calibration that fits these out-of-fold scores best."""

    def loss(self, scores: Floats) -> tuple[float, float]:
        """How badly out-of-fold scores fit, and the standard error of that; NaN if unknown."""

    def error(self, predictions: Floats) -> float:
        """The figure that is reported and that shuffles are compared by. Less is better."""
