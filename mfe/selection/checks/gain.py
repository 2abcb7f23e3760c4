"""What the features add to the covariates."""

from dataclasses import dataclass, replace

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.output.progress import Progress
from mfe.selection.covariates import Regression
from mfe.selection.cross_validation import OutOfFold
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.performance import Performance
from mfe.selection.signature.procedure import validate
from mfe.selection.signature.ranking import Ranking, impute
from mfe.selection.signature.settings import Settings

_RADIUS = 1.96 * np.sqrt(2)  # as folds share training samples, each sample counts for half


@dataclass(frozen=True)
class Gain:
    """The covariates alone, the features alone, and both, on the same folds.

    Attributes
    ----------
    interval : at 95%, for how much the features lower the balanced error of the covariates.
    z : how much they lower the Brier score, in standard errors.
    """

    covariates: Performance
    features: Performance
    both: Performance
    interval: tuple[float, float]
    z: float

    @property
    def points(self) -> float:
        return self.covariates.balanced_error - self.both.balanced_error


def measure_gain(
    X: Floats,
    outcome: Classes,
    settings: Settings,
    nested: OutOfFold[Ranking],
    n_jobs: int | None,
    progress: Progress,
) -> Gain:
    """`nested` holds the predictions by the covariates and the features together."""
    plain = replace(outcome, covariates=outcome.covariates[:, :0])
    features = validate(X, plain, settings, nested=True, n_jobs=n_jobs, progress=progress).nested
    assert features is not None
    alone, by_features, both = (
        Performance(each, outcome.y, outcome.groups, is_cross_validated=True)
        for each in (
            covariates_alone(outcome, nested.folds),
            features.predictions,
            nested.predictions,
        )
    )
    points, error = outcome.mean(alone.share_wrong - both.share_wrong)
    radius = _RADIUS * max(error, 1 / both.effective_size)
    added, its_error = added_loss(nested, outcome)
    return Gain(
        alone, by_features, both, (points - radius, points + radius), -added / max(its_error, 1e-9)
    )


def covariates_alone(outcome: Classes, folds: Ints) -> Floats:
    """Per repeat and sample, the probabilities from the covariates of the other folds."""
    predictions, nothing = (
        np.empty((*folds.shape, outcome.n_scores)),
        np.zeros((1, folds.shape[1], outcome.n_scores)),
    )
    for repeat, fold_of in enumerate(folds):
        for test in (fold_of == fold for fold in np.unique(fold_of)):
            model = outcome.subset(~test).calibrate(nothing[:, ~test])
            predictions[repeat, test] = model.predictions(
                nothing[0, test], outcome.covariates[test]
            )
    return predictions


def added_loss(nested: OutOfFold[Ranking], outcome: Classes) -> tuple[float, float]:
    """The Brier score with the features less that without them, and its standard error."""
    without = outcome.losses(covariates_alone(outcome, nested.folds))
    return outcome.mean(outcome.losses(nested.predictions) - without)


def feature_residuals(X: Floats, outcome: Classes, ranking: Ranking, settings: Settings) -> Floats:
    """What the covariates leave of the transformed features. Features that rank last are 0."""
    values = ranking.scale.apply(X)
    impute(values, ranking.scale, settings)
    values[:, ~ranking.usable] = 0
    return Regression.fit(values, outcome.covariates).remove(values, outcome.covariates)
