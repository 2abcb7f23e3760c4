"""All that `mfe select` finds in one cohort: the signature, its error, and what to distrust."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mfe.arrays import Floats
from mfe.data.cohort import Cohort
from mfe.output.progress import Progress
from mfe.selection.checks.batches import Batches, check_batches, columns_like_the_class
from mfe.selection.checks.chance import ALPHA, Chance, shuffled_errors
from mfe.selection.checks.effects import Effects, class_effects, substitutes
from mfe.selection.checks.gaps import lacking_warning, measured_counts
from mfe.selection.checks.leakage import leakage_warning
from mfe.selection.checks.mixed_scales import mixed_scales_warning
from mfe.selection.cross_validation import selection_frequencies
from mfe.selection.folds import classes_of_groups
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.performance import Performance
from mfe.selection.signature.model import Signature
from mfe.selection.signature.procedure import Validation, validate
from mfe.selection.signature.ranking import impute, preparation_notes
from mfe.selection.signature.settings import Settings

FEWEST_FOR_AN_ESTIMATE = 4  # a class must keep two samples when two folds are left out
_ENOUGH_FOR_RARE_CLASSES = 20  # in all; a rare class then only widens the interval


@dataclass(frozen=True)
class Checks:
    """The optional checks. `label` is the name of the label, if the user gave it."""

    permutations: int = 0
    batch: str | None = None
    label: str | None = None


@dataclass(frozen=True)
class Discovery:
    """The one result that the terminal, the page and the files all show.

    Attributes
    ----------
    performance : from nested cross-validation; None if a class is too small for that.
    values : per sample, the signature's features on their scale, with the gaps filled.
    substitutes : per feature of the signature, other columns and their correlations with it.
    notes, warnings : beyond those from reading the cohort.
    """

    cohort: Cohort
    signature: Signature
    validation: Validation
    performance: Performance | None
    chance: Chance | None
    batches: Batches | None
    effects: Effects
    values: Floats
    substitutes: list[list[tuple[int, float]]]
    notes: list[str]
    warnings: list[str]

    @property
    def has_signal(self) -> bool | None:
        """Whether it beats chance, by shuffles or else by the interval; None without either."""
        if self.performance is None:
            return None
        if self.chance and self.chance.can_decide:
            return self.chance.p_value <= ALPHA
        return self.performance.interval[1] < self.performance.chance

    @property
    def frequencies(self) -> Floats:
        """Each column's selection frequency; NaN without an estimate."""
        if self.validation.nested is None:
            return np.full(len(self.signature.order), np.nan)
        ranks = np.array([each.ranks for each in self.validation.nested.rankings])
        return selection_frequencies(ranks, self.signature.size)

    @property
    def weights(self) -> Floats:
        """The weight of each feature of the signature, in the direction of `effects`."""
        towards = self.effects.highest[self.signature.columns]
        is_binary = len(self.signature.classes) == 2
        return self.signature.svm.weights_for(np.ones_like(towards) if is_binary else towards)


def discover(
    cohort: Cohort,
    settings: Settings,
    checks: Checks,
    n_jobs: int | None = None,
    progress_of: Callable[[str], Progress] = lambda stage: None,
) -> Discovery:
    X, y, groups = cohort.X, cohort.y, cohort.groups
    outcome = Classes.of(y, groups)
    usual_sizes = replace(settings, n_features="auto").sizes(X.shape[1])
    validation = validate(
        X,
        outcome,
        settings,
        nested=_can_estimate(cohort),
        extra_sizes=tuple(usual_sizes),
        n_jobs=n_jobs,
        progress=progress_of("Cross-validating"),
    )
    classes = np.array(cohort.class_names)
    signature = Signature.fit(X, y, validation, settings, classes, cohort.feature_names)

    performance = chance = batches = None
    if validation.nested is not None:
        performance = Performance(validation.nested.predictions, y, groups, True)
        if checks.permutations:
            progress = progress_of("Shuffling labels")
            errors = shuffled_errors(X, outcome, settings, checks.permutations, n_jobs, progress)
            chance = Chance(performance.balanced_error, errors)
    if checks.batch is not None:
        progress = progress_of("Holding out batches")
        batches = check_batches(cohort, checks.batch, settings, n_jobs, progress)

    values = signature.scale.apply(X)
    impute(values, signature.scale, settings)
    return Discovery(
        cohort,
        signature,
        validation,
        performance,
        chance,
        batches,
        effects=class_effects(values, y, signature.scale, measured_counts(X, y)),
        values=values[:, signature.columns],
        substitutes=substitutes(values, signature.columns, validation.ranking.usable),
        notes=preparation_notes(validation.ranking, cohort.feature_names, settings),
        warnings=_warnings(cohort, signature, checks, batches),
    )


def _can_estimate(cohort: Cohort) -> bool:
    _, holds = classes_of_groups(cohort.y, cohort.groups)
    fewest = 2 if len(holds) >= _ENOUGH_FOR_RARE_CLASSES else FEWEST_FOR_AN_ESTIMATE
    return bool(holds.sum(axis=0).min() >= fewest)


def _warnings(
    cohort: Cohort, signature: Signature, checks: Checks, batches: Batches | None
) -> list[str]:
    found = [
        leakage_warning(cohort.X, cohort.y, cohort.feature_names, checks.label),
        mixed_scales_warning(cohort.X, signature.scale, cohort.sample_names, "--scale ranks"),
        lacking_warning(
            cohort.X, cohort.y, cohort.feature_names, cohort.class_names, signature.settings.impute
        ),
    ]
    if batches and batches.is_confounded:
        found.append(
            f"Batch ({batches.column!r}) and class are confounded: they largely coincide, so the "
            "signature may tell the batches apart rather than the classes."
        )
    found += [
        f"Column {name!r} nearly equals the class. If it is a batch or the like, it may be what "
        "the signature detects: give it to --batch."
        for name in columns_like_the_class(cohort)
        if name != checks.batch
    ][:3]
    return [warning for warning in found if warning]
