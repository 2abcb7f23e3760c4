"""All that `mfe select` finds in one cohort: the signature, its error, and what to distrust."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.data.cohort import Cohort
from mfe.data.transforms.scale import Scale
from mfe.output.progress import Progress
from mfe.selection.checks.batches import Batches, check_batches
from mfe.selection.checks.chance import ALPHA, Chance, Lead, Verdict, permutation_test
from mfe.selection.checks.effects import Effects, class_effects, substitutes
from mfe.selection.checks.findings import Evidence, Finding, one_hot
from mfe.selection.checks.gain import Gain, measure_gain
from mfe.selection.checks.gaps import lacking_features
from mfe.selection.checks.leakage import leakage
from mfe.selection.checks.mixed_scales import mixed_scales
from mfe.selection.checks.replicates import keep_together, nesting_columns
from mfe.selection.checks.sheet import NEARLY_EQUAL, sheet_columns
from mfe.selection.checks.technical import technical_differences
from mfe.selection.covariates import covariate_values, find_covariates
from mfe.selection.cross_validation import selection_frequencies
from mfe.selection.folds import classes_of_groups
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.performance import Performance
from mfe.selection.signature.model import Signature
from mfe.selection.signature.procedure import Validation, good_sizes, validate
from mfe.selection.signature.ranking import impute, preparation_notes
from mfe.selection.signature.settings import Settings

FEWEST_FOR_AN_ESTIMATE = 4  # a class must keep two samples when two folds are left out
_ENOUGH_FOR_RARE_CLASSES = 20  # in all; a rare class then only widens the interval
CHECKS = (
    leakage,
    nesting_columns,
    technical_differences,
    sheet_columns,
    mixed_scales,
    lacking_features,
)

ProgressOf = Callable[[str], Progress]


@dataclass(frozen=True)
class Checks:
    """What the user said about the checks.

    Attributes
    ----------
    permutations : the number of shuffles; None for as many as the verdict needs.
    label : the name of the label, if the user gave it.
    may_group : whether donors and near-copies are kept together unasked.
    """

    permutations: int | None = None
    batch: str | None = None
    label: str | None = None
    covariates: tuple[str, ...] = ()
    may_group: bool = True


@dataclass(frozen=True)
class Discovery:
    """The one result that the terminal, the page and the files all show.

    Attributes
    ----------
    performance, verdict : from nested cross-validation; None if a class is too small for that.
    values : per sample, the signature's features on their scale, with the gaps filled.
    substitutes : per feature of the signature, other columns and their correlations with it.
    errors_by_size : the cross-validated balanced error at each of `validation.sizes`.
    good_sizes : the lengths of list that do about as well as the best.
    notes : beyond those from reading the cohort.
    findings : the weightiest first.
    """

    evidence: Evidence
    signature: Signature
    validation: Validation
    performance: Performance | None
    verdict: Verdict | None
    chance: Chance | None
    batches: Batches | None
    gain: Gain | None
    effects: Effects
    values: Floats
    substitutes: list[list[tuple[int, float]]]
    errors_by_size: Floats
    good_sizes: list[int]
    notes: list[str]
    findings: list[Finding]

    @property
    def cohort(self) -> Cohort:
        return self.evidence.cohort

    @property
    def has_signal(self) -> bool | None:
        return None if self.verdict is None else self.verdict is Verdict.SIGNAL

    @property
    def warnings(self) -> list[str]:
        return [finding.sentence for finding in self.findings]

    @property
    def frequencies(self) -> Floats:
        """Each column's selection frequency; NaN without an estimate."""
        if self.validation.nested is None:
            return np.full(len(self.signature.order), np.nan)
        ranks = np.array([each.ranks for each in self.validation.nested.rankings])
        return selection_frequencies(ranks, self.signature.size)

    @property
    def is_stable(self) -> Bools:
        """Which features of the signature most training sets chose, and have a small q-value.

        Training sets share most of their samples, and so agree on noise too.
        """
        columns = self.signature.columns
        return (self.frequencies[columns] > 0.5) & (self.effects.q_value[columns] <= ALPHA)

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
    progress_of: ProgressOf = lambda stage: None,
    announce: Callable[[Cohort], object] = lambda cohort: None,
) -> Discovery:
    """Find and judge a signature. `announce` is given the cohort once its groups are settled."""
    X, notes = cohort.X, list[str]()
    covariates = find_covariates(cohort, checks.covariates)
    scale = Scale.fit(X, settings.scale, settings.normalise, settings.as_given)
    cohort, findings = keep_together(Evidence(cohort, scale), checks.may_group)
    announce(cohort)
    known = covariate_values(covariates, cohort, scale.assay(X), notes)
    outcome = Classes.of(cohort.y, cohort.groups, known)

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
    signature = Signature.fit(
        X, outcome, validation, settings, classes, cohort.feature_names, covariates
    )

    batches = performance = verdict = chance = gain = scores = None
    if checks.batch is not None:
        progress = progress_of("Holding out batches")
        batches = check_batches(cohort, outcome, checks.batch, settings, n_jobs, progress)
        findings += batches.findings
    if (nested := validation.nested) is not None:
        performance = Performance(nested.predictions, cohort.y, cohort.groups, True)
        scores = _log_odds(nested.predictions)
        if covariates:
            gain = measure_gain(X, outcome, settings, nested, n_jobs, progress_of("Features alone"))
        lead = _lead(performance, batches, gain)
        if checks.permutations or (checks.permutations is None and lead.wants_shuffles):
            within = batches.codes if batches else None
            progress = progress_of("Shuffling labels")
            chance = permutation_test(
                X, outcome, settings, validation, within, checks.permutations, n_jobs, progress
            )
        verdict = lead.verdict(chance)

    handled = (*checks.covariates, *filter(None, [checks.batch]))
    evidence = Evidence(cohort, scale, settings.impute, scores, checks.label, handled)
    findings += [finding for check in CHECKS for finding in check(evidence)]

    ranking, values = validation.ranking, scale.apply(X)
    gaps = np.isnan(values)
    impute(values, scale, settings)
    if batches:  # a feature is tested within batches, as the whole list is
        known = np.hstack([known, one_hot(batches.codes)[:, 1:]])
    return Discovery(
        evidence,
        signature,
        validation,
        performance,
        verdict,
        chance,
        batches,
        gain,
        effects=class_effects(values, gaps, replace(outcome, covariates=known), ranking, settings),
        values=values[:, signature.columns],
        substitutes=substitutes(values, signature.columns, ranking.usable),
        errors_by_size=np.array([_error(each, outcome) for each in validation.scores]),
        good_sizes=good_sizes(validation.scores, outcome, validation.sizes),
        notes=[*preparation_notes(ranking, cohort.feature_names, settings), *notes],
        findings=_weightiest_first(findings),
    )


def _can_estimate(cohort: Cohort) -> bool:
    _, holds = classes_of_groups(cohort.y, cohort.groups)
    fewest = 2 if len(holds) >= _ENOUGH_FOR_RARE_CLASSES else FEWEST_FOR_AN_ESTIMATE
    return bool(holds.sum(axis=0).min() >= fewest)


def _lead(performance: Performance, batches: Batches | None, gain: Gain | None) -> Lead:
    if gain:
        return Lead.of(gain)
    explained = batches.share_explained if batches else 0.0
    # Batches that equal the classes leave nothing to compare with, and the headline says so.
    return Lead.over(performance, performance.chance * (1 - explained * (explained < NEARLY_EQUAL)))


def _error(scores: Floats, outcome: Classes) -> float:
    if outcome.covariates.size:
        scores = outcome.calibrate(scores).predictions(scores, outcome.covariates)
    return outcome.error(scores)


def _log_odds(probabilities: Floats) -> Floats:
    logs = np.log(np.maximum(probabilities, 1e-300)).mean(axis=0)
    return logs - logs.mean(axis=1, keepdims=True)


def _weightiest_first(findings: list[Finding]) -> list[Finding]:
    """The findings in order, with only the weightiest about each column."""
    kept: dict[object, Finding] = {}
    for finding in sorted(findings, key=lambda each: -each.weight):
        kept.setdefault(finding.column or finding, finding)
    return list(kept.values())
