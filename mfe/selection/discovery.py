"""All that `mfe select` finds: the signature, its error, and what to distrust."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import Cohort
from mfe.data.transforms.scale import Scale, scale_note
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
from mfe.selection.cross_validation import cross_validate, selection_frequencies
from mfe.selection.folds import classes_of_groups
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.performance import Performance
from mfe.selection.signature.model import Signature
from mfe.selection.signature.procedure import SignatureProcedure, Validation, good_sizes
from mfe.selection.signature.ranking import impute, preparation_notes
from mfe.selection.signature.settings import DEFAULT_SIZE, Settings
from mfe.selection.transfer.pooling import COHORT, Pool, PooledProcedure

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
Announce = Callable[[Cohort], object]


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
    pool : the training cohorts, if there are several. `values` are then standardised in each.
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
    pool: Pool | None = None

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
    def by_cohort(self) -> dict[str, Performance]:
        """How each of several training cohorts was predicted when it was held out."""
        if self.pool is None or (whole := self.performance) is None:
            return {}
        return {
            name: Performance(
                whole.probabilities[:, self.pool.codes == code], each.y, each.groups, False
            )
            for code, (name, each) in enumerate(self.pool.cohorts.items())
        }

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
    announce: Announce = lambda cohort: None,
) -> Discovery:
    """Find and judge a signature. `announce` is given the cohort once its groups are settled."""
    X, notes = cohort.X, list[str]()
    covariates = find_covariates(cohort, checks.covariates)
    scale = Scale.fit(X, settings.scale, settings.normalise, settings.as_given)
    cohort, findings = keep_together(Evidence(cohort, scale), checks.may_group)
    announce(cohort)
    known = covariate_values(covariates, cohort, scale.assay(X), notes)
    outcome = Classes.of(cohort.y, cohort.groups, known)
    procedure = SignatureProcedure(settings, X.shape, _usual_sizes(settings, X))
    work = _Work(procedure, X, outcome, checks, n_jobs, progress_of)
    validation = work.validate(nested=_can_estimate(cohort))
    classes, names = np.array(cohort.class_names), cohort.feature_names
    signature = Signature.fit(X, outcome, validation, settings, classes, names, covariates)

    batches = gain = None
    if checks.batch is not None:
        progress = progress_of("Holding out batches")
        batches = check_batches(cohort, outcome, checks.batch, settings, n_jobs, progress)
        findings += batches.findings
    if covariates and (nested := validation.nested):
        gain = measure_gain(X, outcome, settings, nested, n_jobs, progress_of("Features alone"))
    handled = (*checks.covariates, *filter(None, [checks.batch]))
    evidence = Evidence(
        cohort, scale, settings.impute, _log_odds(validation), checks.label, handled
    )
    findings += [finding for check in CHECKS for finding in check(evidence)]
    notes = [*preparation_notes(validation.ranking, names, settings), *notes]
    strata = batches.codes if batches else None
    return work.conclude(validation, signature, evidence, notes, findings, strata, batches, gain)


def discover_in_several(
    cohorts: dict[str, Cohort],
    settings: Settings,
    checks: Checks,
    notes: list[str],
    n_jobs: int | None = None,
    progress_of: ProgressOf = lambda stage: None,
    announce: Announce = lambda cohort: None,
) -> Discovery:
    """As `discover`, for cohorts with the same features. The estimate is for a whole new cohort."""
    if len(cohorts) == 2 and settings.chooses_size:
        size = max(min(DEFAULT_SIZE, settings.max_features or DEFAULT_SIZE), len(settings.keep))
        settings = replace(settings, n_features=size, max_features=None)
        notes.append(f"Choosing the length takes three cohorts, so it is {size} (-n sets another).")
    pool = Pool.of(cohorts, settings, notes)
    merged, findings = keep_together(Evidence(pool.merged, Scale("none")), checks.may_group)
    announce(merged)
    pool, X = replace(pool, merged=merged), merged.X
    procedure = PooledProcedure(settings, X.shape, _usual_sizes(settings, X), pool=pool)
    work = _Work(procedure, X, Classes.of(merged.y, merged.groups), checks, n_jobs, progress_of)
    validation = work.validate(nested=True)
    scores, said = _log_odds(validation), []
    assert scores is not None
    for code, ((name, cohort), scale) in enumerate(zip(cohorts.items(), pool.scales, strict=True)):
        own = Evidence(cohort, scale, settings.impute, scores[pool.codes == code], checks.label)
        findings += [each.within(name) for check in CHECKS for each in check(own)]
        said.append(
            f"{name}: {scale_note(scale, settings.scale == 'auto', settings.normalise == 'auto')}"
        )
    evidence = Evidence(merged, Scale("none"), handled=(COHORT,))
    signature = pool.signature(validation, settings)
    found = work.conclude(validation, signature, evidence, said, findings, pool.codes)
    return replace(found, pool=pool)


@dataclass(frozen=True)
class _Work:
    """The steps that are the same for one cohort and for several."""

    procedure: SignatureProcedure
    X: Floats
    outcome: Classes
    checks: Checks
    n_jobs: int | None
    progress_of: ProgressOf

    def validate(self, nested: bool) -> Validation:
        progress = self.progress_of("Cross-validating")
        return cross_validate(
            self.procedure,
            self.X,
            self.outcome,
            nested=nested,
            n_jobs=self.n_jobs,
            progress=progress,
        )

    def conclude(
        self,
        validation: Validation,
        signature: Signature,
        evidence: Evidence,
        notes: list[str],
        findings: list[Finding],
        strata: Ints | None,
        batches: Batches | None = None,
        gain: Gain | None = None,
    ) -> Discovery:
        """`strata` are the batches or cohorts, within which labels are shuffled and tested."""
        outcome, settings, ranking = self.outcome, self.procedure.settings, validation.ranking
        performance = verdict = chance = None
        if validation.nested is not None:
            performance = Performance(
                validation.nested.predictions, outcome.y, outcome.groups, True
            )
            lead, n_shuffles = _lead(performance, batches, gain), self.checks.permutations
            if n_shuffles or (n_shuffles is None and lead.wants_shuffles):
                progress = self.progress_of("Shuffling labels")
                chance = permutation_test(
                    self.procedure,
                    self.X,
                    outcome,
                    validation,
                    strata,
                    n_shuffles,
                    self.n_jobs,
                    progress,
                )
            verdict = lead.verdict(chance)
        values = evidence.scale.apply(self.X)
        gaps = np.isnan(values)
        impute(values, evidence.scale, settings)
        within = [] if strata is None else [one_hot(strata)[:, 1:]]
        tested = replace(outcome, covariates=np.hstack([outcome.covariates, *within]))
        return Discovery(
            evidence,
            signature,
            validation,
            performance,
            verdict,
            chance,
            batches,
            gain,
            effects=class_effects(values, gaps, tested, ranking, settings),
            values=values[:, signature.columns],
            substitutes=substitutes(values, signature.columns, ranking.usable),
            errors_by_size=np.array([_error(each, outcome) for each in validation.scores]),
            good_sizes=good_sizes(validation.scores, outcome, validation.sizes),
            notes=notes,
            findings=_weightiest_first(findings),
        )


def _usual_sizes(settings: Settings, X: Floats) -> tuple[int, ...]:
    return tuple(replace(settings, n_features="auto").sizes(X.shape[1]))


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


def _log_odds(validation: Validation) -> Floats | None:
    if validation.nested is None:
        return None
    logs = np.log(np.maximum(validation.nested.predictions, 1e-300)).mean(axis=0)
    return logs - logs.mean(axis=1, keepdims=True)


def _weightiest_first(findings: list[Finding]) -> list[Finding]:
    """The findings in order, with only the weightiest about each column."""
    kept: dict[object, Finding] = {}
    for finding in sorted(findings, key=lambda each: -each.weight):
        kept.setdefault(finding.column or finding, finding)
    return list(kept.values())
