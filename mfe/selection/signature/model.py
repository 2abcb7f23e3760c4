"""A fitted signature: all that it takes to predict, as plain numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Floats, Ints
from mfe.data.transforms.preprocessing import Scaler
from mfe.data.transforms.scale import Scale
from mfe.loading import renaming
from mfe.selection.covariates import Covariate, Regression
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.classifier import PairwiseSVM, Softmax
from mfe.selection.outcomes.logistic import Logistic
from mfe.selection.signature.procedure import Validation, fit_scaler
from mfe.selection.signature.settings import Settings
from mfe.selection.signature.summary import ClassSummary, Landmarks


@dataclass(frozen=True)
class Adjustment:
    """Covariates, which are regressed out of a signature's features and then join its score."""

    covariates: list[Covariate]
    regression: Regression
    logistic: Logistic


@dataclass(frozen=True)
class Signature:
    """A list of features with its transform and its classifier.

    Attributes
    ----------
    feature_names : of all training columns, if they had any.
    order : all training columns, the best first. The first `size` are the signature.
    classes, class_sizes : in the order of the scores.
    about : what it was fitted on and how well it did, for the record.
    summary : None in a signature of format 1.
    """

    feature_names: list[str] | None
    order: Ints
    scale: Scale
    scaler: Scaler
    svm: PairwiseSVM
    slope: float
    classes: NDArray[Any]
    class_sizes: Ints
    landmarks: Landmarks
    settings: Settings
    about: dict[str, Any] = field(default_factory=dict)
    adjustment: Adjustment | None = None
    summary: ClassSummary | None = None

    __setstate__ = renaming(standard="scaler")

    @classmethod
    def fit(
        cls,
        X: Floats,
        outcome: Classes,
        validation: Validation,
        settings: Settings,
        classes: NDArray[Any],
        feature_names: list[str] | None = None,
        covariates: Sequence[Covariate] = (),
    ) -> "Signature":
        ranking, choice = validation.ranking, validation.choice
        assert isinstance(choice.calibration, Softmax | Logistic)
        values = ranking.best_values(X, choice.size)
        scaler = fit_scaler(values, ranking.scale, settings.impute)
        Z = scaler.apply(values)
        landmarks = Landmarks.of(X, outcome.y, ranking, Z)
        summary = ClassSummary.of(
            Z, outcome.y, validation.scores[validation.sizes.index(choice.size)]
        )
        adjustment = None
        if isinstance(choice.calibration, Logistic):
            regression = Regression.fit(Z, outcome.covariates)
            regression.remove(Z, outcome.covariates)
            adjustment = Adjustment(list(covariates), regression, choice.calibration)
        return cls(
            feature_names=feature_names,
            order=ranking.order,
            scale=ranking.scale,
            scaler=scaler,
            svm=PairwiseSVM.fit(Z, outcome.y),
            slope=choice.calibration.slope,
            classes=classes,
            class_sizes=np.bincount(outcome.y),
            landmarks=landmarks,
            summary=summary,
            settings=settings,
            adjustment=adjustment,
        )

    @property
    def size(self) -> int:
        return len(self.scaler.centre)

    @property
    def columns(self) -> Ints:
        return self.order[: self.size]

    @property
    def names(self) -> list[str]:
        """The names of all training columns; x0, x1 and so on if they had none."""
        return self.feature_names or [f"x{column}" for column in range(len(self.order))]

    @property
    def chosen_names(self) -> list[str]:
        """The names of the signature's features, the best first."""
        names = self.names
        return [names[column] for column in self.columns]

    def standardised(self, X: Floats) -> Floats:
        """The signature's features. X has all training columns, with NaN for what is unknown."""
        return self.scaler.apply(self.scale.apply(X, self.columns))

    def probabilities(self, Z: Floats, covariates: Floats | None = None) -> Floats:
        """The probability of each class, for each standardised sample."""
        if self.adjustment is None:
            return Softmax(self.slope).predictions(self.svm.scores(Z))
        assert covariates is not None
        residuals = self.adjustment.regression.remove(Z.copy(), covariates)
        return self.adjustment.logistic.predictions(self.svm.scores(residuals), covariates)

    @property
    def covariates(self) -> list[Covariate]:
        return self.adjustment.covariates if self.adjustment else []
