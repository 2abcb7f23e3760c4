"""All that `mfe select` finds: the signature, its error, and what to distrust."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import Cohort
from mfe.data.transforms.scale import Scale
from mfe.output.progress import Progress
from mfe.selection.checks.batches import Batches, check_batches
from mfe.selection.checks.chance import ALPHA, Chance, Verdict, permutation_test, verdict_of
from mfe.selection.checks.effects import Effects, class_effects, substitutes
from mfe.selection.checks.findings import Evidence, Finding, one_hot
from mfe.selection.checks.gain import Gain, measure_gain
from mfe.selection.checks.gaps import lacking_features
from mfe.selection.checks.leakage import leakage
from mfe.selection.checks.mixed_scales import mixed_scales
from mfe.selection.checks.replicates import keep_together, nesting_columns
from mfe.selection.checks.sheet import sheet_columns
from mfe.selection.checks.technical import technical_differences
from mfe.selection.checks.trends import Trends, number_trends, survival_trends
from mfe.selection.covariates import covariate_values, find_covariates
from mfe.selection.cross_validation import cross_validate, selection_frequencies
from mfe.selection.outcomes.kinds import outcome_of
from mfe.selection.outcomes.outcome import Lead, Measures, Outcome
from mfe.selection.signature.base import BaseSignature
from mfe.selection.signature.kinds import SIGNATURES
from mfe.selection.signature.procedure import SignatureProcedure, Validation, good_sizes
from mfe.selection.signature.ranking import impute, preparation_notes, transform_note
from mfe.selection.signature.settings import DEFAULT_SIZE, Settings
from mfe.selection.transfer.pooling import COHORT, Pool, PooledProcedure

EFFECTS: dict[str, Callable[..., Effects | Trends]] = {
    "classes": class_effects,
    "number": number_trends,
    "survival": survival_trends,
}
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
    signature : the `BaseSignature` of the outcome's kind.
    performance, verdict : from nested cross-validation; None if the samples are too few for that.
    values : per sample, the signature's features on their scale, with the gaps filled.
    substitutes : per feature of the signature, other columns and their correlations with it.
    errors_by_size : the cross-validated error at each of `validation.sizes`.
    good_sizes : the lengths of list that do about as well as the best.
    notes : beyond those from reading the cohort.
    findings : the weightiest first.
    pool : the training cohorts, if there are several. `values` are then standardised in each.
    """

    evidence: Evidence
    outcome: Outcome
    signature: BaseSignature
    validation: Validation
    performance: Measures | None
    verdict: Verdict | None
    chance: Chance | None
    batches: Batches | None
    gain: Gain | None
    effects: Effects | Trends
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
    def by_cohort(self) -> dict[str, Measures]:
        """How each of several training cohorts was predicted when it was held out."""
        if self.pool is None or (nested := self.validation.nested) is None:
            return {}
        members = {name: self.pool.codes == code for code, name in enumerate(self.pool.cohorts)}
        return {
            name: self.outcome.subset(rows).performance(nested.predictions[:, rows], None)
            for name, rows in members.items()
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
    cohort, findings = keep_together(Evidence(cohort, scale), checks.may_group, n_jobs)
    announce(cohort)
    known = covariate_values(covariates, cohort, scale.assay(X), notes)
    outcome = outcome_of(cohort, known)
    procedure = SignatureProcedure(settings, X.shape, _usual_sizes(settings, X))
    work = _Work(procedure, X, outcome, checks, n_jobs, progress_of)
    validation = work.validate(nested=outcome.can_estimate)
    performance, names = _nested_performance(validation, outcome), cohort.feature_names
    signature = SIGNATURES[outcome.kind].of(X, outcome, validation, settings, names, covariates)

    batches = gain = None
    if checks.batch is not None:
        progress = progress_of("Holding out batches")
        batches = check_batches(cohort, outcome, checks.batch, settings, n_jobs, progress)
        findings += batches.findings
    if covariates and (nested := validation.nested):
        gain = measure_gain(X, outcome, settings, nested, n_jobs, progress_of("Features alone"))
    handled = (*checks.covariates, *filter(None, [checks.batch]))
    scores = performance.scores if performance else None
    evidence = Evidence(cohort, scale, settings.impute, scores, checks.label, handled)
    findings += [finding for check in CHECKS for finding in check(evidence)]
    notes = [*preparation_notes(validation.ranking, outcome, names, settings), *notes]
    strata = batches.codes if batches else None
    return work.conclude(
        validation, performance, signature, evidence, notes, findings, strata, batches, gain
    )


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
    merged, findings = keep_together(Evidence(pool.merged, Scale("none")), checks.may_group, n_jobs)
    announce(merged)
    pool, X = replace(pool, merged=merged), merged.X
    procedure = PooledProcedure(settings, X.shape, _usual_sizes(settings, X), pool=pool)
    outcome = outcome_of(merged, cohorts=pool.codes)
    work = _Work(procedure, X, outcome, checks, n_jobs, progress_of)
    validation = work.validate(nested=True)
    performance = _nested_performance(validation, outcome)
    assert performance is not None
    scores, said = performance.scores, []
    for code, ((name, cohort), scale) in enumerate(zip(cohorts.items(), pool.scales, strict=True)):
        own = Evidence(cohort, scale, settings.impute, scores[pool.codes == code], checks.label)
        findings += [each.within(name) for check in CHECKS for each in check(own)]
        said.append(f"{name}: {transform_note(scale, outcome, settings)}")
    evidence = Evidence(merged, Scale("none"), handled=(COHORT,))
    signature = pool.signature(validation, outcome, settings)
    found = work.conclude(validation, performance, signature, evidence, said, findings, pool.codes)
    return replace(found, pool=pool)


@dataclass(frozen=True)
class _Work:
    """The steps that are the same for one cohort and for several."""

    procedure: SignatureProcedure
    X: Floats
    outcome: Outcome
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
        performance: Measures | None,
        signature: BaseSignature,
        evidence: Evidence,
        notes: list[str],
        findings: list[Finding],
        strata: Ints | None,
        batches: Batches | None = None,
        gain: Gain | None = None,
    ) -> Discovery:
        """`strata` are the batches or cohorts, within which labels are shuffled and tested."""
        outcome, settings, ranking = self.outcome, self.procedure.settings, validation.ranking
        verdict = chance = None
        if performance is not None:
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
            verdict = verdict_of(lead, chance)
        values = evidence.scale.apply(self.X, quick=True)
        gaps = np.isnan(values)
        impute(values, evidence.scale, settings)
        within = [] if strata is None else [one_hot(strata)[:, 1:]]
        tested = outcome.with_covariates(np.hstack([outcome.covariates, *within]))
        return Discovery(
            evidence,
            outcome,
            signature,
            validation,
            performance,
            verdict,
            chance,
            batches,
            gain,
            effects=EFFECTS[outcome.kind](values, gaps, tested, ranking, settings),
            values=values[:, signature.columns],
            substitutes=substitutes(values, signature.columns, ranking.usable),
            errors_by_size=_errors_by_size(validation, outcome),
            good_sizes=good_sizes(validation.scores, outcome, validation.sizes),
            notes=notes,
            findings=_weightiest_first(findings),
        )


def _usual_sizes(settings: Settings, X: Floats) -> tuple[int, ...]:
    return tuple(replace(settings, n_features="auto").sizes(X.shape[1]))


def _lead(performance: Measures, batches: Batches | None, gain: Gain | None) -> Lead:
    if gain:
        return gain.lead
    return (
        performance.lead(batches.codes, batches.share_explained)
        if batches
        else performance.lead(None, 0)
    )


def _nested_performance(validation: Validation, outcome: Outcome) -> Measures | None:
    nested = validation.nested
    return outcome.performance(nested.predictions, nested.folds) if nested else None


def _errors_by_size(validation: Validation, outcome: Outcome) -> Floats:
    if validation.nested is None:
        return np.full(len(validation.sizes), np.nan)
    predictions = (
        outcome.calibrate(each).predictions(each, outcome.covariates) for each in validation.scores
    )
    return np.array(
        [outcome.performance(each, validation.nested.folds).error for each in predictions]
    )


def _weightiest_first(findings: list[Finding]) -> list[Finding]:
    """The findings in order, with only the weightiest about each column."""
    kept: dict[object, Finding] = {}
    for finding in sorted(findings, key=lambda each: -each.weight):
        kept.setdefault(finding.column or finding, finding)
    return list(kept.values())
