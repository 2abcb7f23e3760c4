"""Whether batches could pass for the classes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import Cohort
from mfe.data.labels.classes import canonical
from mfe.output.progress import Progress
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.performance import Performance
from mfe.selection.signature.model import Signature
from mfe.selection.signature.procedure import validate
from mfe.selection.signature.settings import Settings

_CONFOUNDED, _NEARLY_EQUAL = 0.5, 0.8  # in `agreement`


@dataclass(frozen=True)
class Batches:
    """The batches of a cohort, and how the procedure does on batches that it has not seen.

    Attributes
    ----------
    column, names : the annotation, and its values.
    counts : samples per batch and class.
    held_out : the performance when whole batches are held out, or why there is none.
    """

    column: str
    names: list[str]
    counts: Ints
    held_out: Performance | str

    @property
    def is_confounded(self) -> bool:
        return agreement(self.counts) >= _CONFOUNDED


def check_batches(
    cohort: Cohort, column: str, settings: Settings, n_jobs: int | None, progress: Progress
) -> Batches:
    names, codes = _levels(cohort.annotations[column])
    held_out = _held_out_performance(cohort, codes, settings, n_jobs, progress)
    return Batches(column, names, _crossed(codes, cohort.y), held_out)


def columns_like_the_class(cohort: Cohort) -> list[str]:
    """Annotations with few values, from which the class can nearly be told."""
    most_levels = max(len(cohort.class_names), len(cohort.y) // 5)
    tables = {
        name: _crossed(_levels(values)[1], cohort.y) for name, values in cohort.annotations.items()
    }
    return [
        name
        for name, counts in tables.items()
        if len(counts) <= most_levels and agreement(counts) >= _NEARLY_EQUAL
    ]


def agreement(counts: Ints) -> float:
    """How well the rows tell the class: 0 at chance, 1 without error. Classes count equally."""
    return float(((counts / counts.sum(axis=0)).max(axis=1).sum() - 1) / (counts.shape[1] - 1))


def _levels(values: Sequence[str]) -> tuple[list[str], Ints]:
    _, first, codes = np.unique(list(map(canonical, values)), True, True)
    return [values[row] or "(none)" for row in first], codes


def _crossed(codes: Ints, y: Ints) -> Ints:
    counts = np.zeros((codes.max() + 1, y.max() + 1), dtype=np.int64)
    np.add.at(counts, (codes, y), 1)
    return counts


def _held_out_performance(
    cohort: Cohort, batches: Ints, settings: Settings, n_jobs: int | None, progress: Progress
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
        predicted[0, test] = _predict(cohort, train, test, settings, n_jobs)
        if progress:
            progress(done, len(tests))
    return Performance(predicted, cohort.y, groups, is_cross_validated=True)


def _predict(
    cohort: Cohort, train: Bools, test: Bools, settings: Settings, n_jobs: int | None
) -> Floats:
    X, y = cohort.X[train], cohort.y[train]
    groups = None if cohort.groups is None else cohort.groups[train]
    validation = validate(X, Classes.of(y, groups), settings, n_jobs=n_jobs)
    signature = Signature.fit(X, y, validation, settings, np.array(cohort.class_names))
    return signature.probabilities(signature.standardised(cohort.X[test]))
