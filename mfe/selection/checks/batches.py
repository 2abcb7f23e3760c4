"""Whether batches could pass for the classes."""

from dataclasses import dataclass

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import Cohort
from mfe.output.progress import Progress
from mfe.selection.checks.findings import Finding, association, one_hot
from mfe.selection.checks.sheet import agreement, crossed, levels_of
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.performance import Performance
from mfe.selection.signature.model import Signature
from mfe.selection.signature.procedure import validate
from mfe.selection.signature.settings import Settings

_CONFOUNDED = 0.5  # in `agreement`
_LEVEL = 0.05


@dataclass(frozen=True)
class Batches:
    """The batches of a cohort, and how the procedure does on batches that it has not seen.

    Attributes
    ----------
    column, names : the annotation, and its values.
    codes : each sample's batch.
    counts : samples per batch and class.
    held_out : the performance when whole batches are held out, or why there is none.
    """

    column: str
    names: list[str]
    codes: Ints
    counts: Ints
    held_out: Performance | str

    @property
    def is_confounded(self) -> bool:
        return agreement(self.counts) >= _CONFOUNDED

    @property
    def share_explained(self) -> float:
        """How far the batches alone would get from guessing to perfect; 0 if that may be chance."""
        n_samples, (batch, code) = self.counts.ravel(), np.indices(self.counts.shape)
        tables = (one_hot(np.repeat(each.ravel(), n_samples)) for each in (batch, code))
        return agreement(self.counts) if association(*tables)[0] < _LEVEL else 0.0

    @property
    def findings(self) -> list[Finding]:
        if not self.is_confounded:
            return []
        sentence = (
            f"Batch ({self.column!r}) and class are confounded: they largely coincide, so the "
            "signature may tell the batches apart rather than the classes."
        )
        return [Finding(sentence, agreement(self.counts), "so does the batch", column=self.column)]


def check_batches(
    cohort: Cohort,
    outcome: Classes,
    column: str,
    settings: Settings,
    n_jobs: int | None,
    progress: Progress,
) -> Batches:
    names, codes = levels_of(cohort.annotations[column])
    held_out = _held_out_performance(cohort, outcome, codes, settings, n_jobs, progress)
    return Batches(column, names, codes, crossed(codes, cohort.y), held_out)


def _held_out_performance(
    cohort: Cohort,
    outcome: Classes,
    batches: Ints,
    settings: Settings,
    n_jobs: int | None,
    progress: Progress,
) -> Performance | str:
    if batches.max() == 0:
        return "there is only one batch"
    # More batches than folds are held out several at a time.
    folds = np.random.default_rng(settings.seed).permutation(batches.max() + 1) % settings.folds
    tests = [folds[batches] == fold for fold in np.unique(folds)]
    # A patient with a held-out sample must not be trained on.
    groups = cohort.groups
    trains = [~(test if groups is None else np.isin(groups, groups[test])) for test in tests]
    for train in trains:
        for lacking in np.setdiff1d(cohort.y, cohort.y[train])[:1]:
            return f"that would leave no {cohort.class_names[lacking]} sample to train on"
    predicted = np.empty((1, len(batches), len(cohort.class_names)))
    for done, (train, test) in enumerate(zip(trains, tests, strict=True), 1):
        predicted[0, test] = _predict(cohort.X, outcome, train, test, settings, n_jobs)
        if progress:
            progress(done, len(tests))
    return Performance(predicted, cohort.y, groups, is_cross_validated=True)


def _predict(
    X: Floats, outcome: Classes, train: Bools, test: Bools, settings: Settings, n_jobs: int | None
) -> Floats:
    training = outcome.subset(train)
    validation = validate(X[train], training, settings, n_jobs=n_jobs)
    signature = Signature.fit(X[train], training, validation, settings, np.arange(outcome.n_scores))
    return signature.probabilities(signature.standardised(X[test]), outcome.covariates[test])
