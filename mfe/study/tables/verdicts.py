"""Testing each comparison of a study, over splits whose training sets overlap, and judging it."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtr, stdtrit

from mfe.arrays import Floats, Ints
from mfe.errors import MFEError
from mfe.study.tables.claims import Claim, Comparison, comparisons
from mfe.study.tables.measures import MEASURES
from mfe.study.tables.study import DatasetRuns

ALPHA = 0.05
ROUNDING = 1e-12  # differences of errors below this are rounding, not data
FAMILIES = ("paper", "beside", "added", "cost", "baseline", "variant")
OF_THE_PAPER = ("paper", "added", "cost")

# The two splits of a single trial are mirror images, and say nothing of other partitions.
LEAST_TRIALS = 2


@dataclass(frozen=True)
class PairedDifference:
    """The mean of `n` differences, with its standard error."""

    mean: float
    standard_error: float
    n: int

    @classmethod
    def corrected(cls, differences: Floats, test_to_train: float) -> "PairedDifference":
        """The difference with the variance of Nadeau and Bengio (2003), s^2 (1/n + test / train).

        The second term stands for the correlation between splits of one sample, which more splits
        do not average away.
        """
        n, mean = len(differences), float(np.mean(differences))
        variance = np.var(differences, ddof=1) if np.ptp(differences) > ROUNDING else 0.0
        standard_error = math.sqrt(variance * (1 / n + test_to_train))
        return cls(mean if abs(mean) > ROUNDING else 0.0, standard_error, n)

    @classmethod
    def of_trials(cls, differences: Floats, trials: Ints) -> "PairedDifference":
        """The paired t-test on the trials' means, which are independent given the data set."""
        means = [differences[trials == trial].mean() for trial in np.unique(trials)]
        return cls.corrected(np.array(means), test_to_train=0.0)

    def interval(self) -> tuple[float, float]:
        half_width = float(stdtrit(self.n - 1, 1 - ALPHA / 2)) * self.standard_error
        return self.mean - half_width, self.mean + half_width

    def p_value(self, margin: float = 0.0) -> float:
        """The two-sided p-value against a true difference of size `margin`.

        With a margin and a mean inside it, this is twice the larger p-value of the two one-sided
        tests of equivalence. Doubling leaves room for the opposite finding, a mean beyond the
        margin, and makes the test agree with the interval.
        """
        distance = abs(abs(self.mean) - margin)
        if distance <= ROUNDING:
            return 1.0
        if self.standard_error == 0:
            return 2.0 ** (1 - self.n)  # the t-test has no scale, so this is the sign test
        return 2 * float(stdtr(self.n - 1, -distance / self.standard_error))


def holm(p_values: Floats) -> Floats:
    """Holm's adjusted p-values. NaN marks a test that was not made, and does not count."""
    order = np.argsort(p_values, kind="stable")[: np.count_nonzero(~np.isnan(p_values))]
    scaled = p_values[order] * np.arange(len(order), 0, -1)
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return adjusted


@dataclass(frozen=True)
class Finding:
    """The outcome of a comparison, for new samples from the same population.

    Interval and p-values are NaN if it could not be tested.

    Attributes
    ----------
    this_data : the outcome for this data set, over random partitions of it.
    all_sizes : the outcome with the measure taken over every number of features.
    """

    comparison: Comparison
    method_mean: float
    other_mean: float
    difference: float
    n_splits: int
    splits_as_claimed: int  # a description only: the splits are not independent
    interval: tuple[float, float] = (math.nan, math.nan)
    p_value: float = math.nan
    p_holm: float = math.nan
    note: str = ""
    beside: dict[str, "Finding"] = field(default_factory=dict)

    @property
    def this_data(self) -> "Finding":
        return self.beside["this data"]

    @property
    def all_sizes(self) -> "Finding":
        return self.beside["all sizes"]

    @property
    def claim(self) -> Claim:
        return self.comparison.claim

    @property
    def was_tested(self) -> bool:
        return not math.isnan(self.p_value)

    @property
    def sizes(self) -> tuple[int, int]:
        return self.claim.sizes[0], min(self.claim.sizes[1], self.comparison.dataset.n_features)

    @property
    def direction(self) -> str:
        """Which way the mean difference points: "as claimed", "opposite" or "none"."""
        excess = self.claim.excess(self.difference)
        return "as claimed" if excess < 0 else "opposite" if excess > 0 else "none"

    @property
    def verdict(self) -> str:
        if self.p_holm < ALPHA:
            return "supported" if self.direction == "as claimed" else "contradicted"
        return "inconclusive"


@dataclass(frozen=True)
class _Measured:
    """A comparison's measure on each split, for its method and for the other one."""

    comparison: Comparison
    ours: Floats
    theirs: Floats

    @classmethod
    def of(cls, comparison: Comparison) -> "_Measured":
        _check_paired(comparison)
        measure, sizes = MEASURES[comparison.claim.measure].per_split, comparison.claim.sizes
        return cls(comparison, measure(comparison.method, sizes), measure(comparison.other, sizes))

    def over_all_sizes(self) -> "_Measured":
        claim, n_features = self.comparison.claim, self.comparison.dataset.n_features
        whole = replace(self.comparison, claim=replace(claim, sizes=(1, n_features)))
        if claim.sizes[0] == 1 and claim.sizes[1] >= n_features:
            return replace(self, comparison=whole)
        return _Measured.of(whole)


def judge(datasets: list[DatasetRuns]) -> list[Finding]:
    """A finding per comparison, family by family, with Holm's adjustment within each."""
    asked = [comparison for dataset in datasets for comparison in comparisons(dataset)]
    findings = []
    for family in FAMILIES:
        members = [_Measured.of(comparison) for comparison in asked if comparison.family == family]
        whole = _both_tests([member.over_all_sizes() for member in members])
        findings += [
            replace(finding, beside=finding.beside | {"all sizes": other})
            for finding, other in zip(_both_tests(members), whole, strict=True)
        ]
    return findings


def _both_tests(family: list[_Measured]) -> list[Finding]:
    new_samples, this_data = (
        _adjusted([_test(member, by_trial) for member in family]) for by_trial in (False, True)
    )
    return [
        replace(finding, beside={"this data": other})
        for finding, other in zip(new_samples, this_data, strict=True)
    ]


def _adjusted(family: list[Finding]) -> list[Finding]:
    adjusted = holm(np.array([finding.p_value for finding in family])).tolist()
    return [replace(each, p_holm=p) for each, p in zip(family, adjusted, strict=True)]


def _test(measured: _Measured, by_trial: bool) -> Finding:
    comparison, ours, theirs = measured.comparison, measured.ours, measured.theirs
    claim, runs = comparison.claim, comparison.method.by_split
    if by_trial:
        paired = PairedDifference.of_trials(ours - theirs, np.array([run.trial for run in runs]))
    else:
        test_to_train = sum(run.n_test for run in runs) / sum(run.n_train for run in runs)
        paired = PairedDifference.corrected(ours - theirs, test_to_train)
    as_claimed = sum(
        claim.excess(difference) < -ROUNDING for difference in (ours - theirs).tolist()
    )
    means = float(ours.mean()), float(theirs.mean())
    finding = Finding(comparison, *means, paired.mean, len(runs), as_claimed)
    if len({run.trial for run in runs}) < LEAST_TRIALS:
        return replace(finding, note="too few splits to judge")
    finding = replace(finding, interval=paired.interval(), p_value=paired.p_value(claim.margin))
    if paired.standard_error == 0:
        same = "the same difference" if paired.mean else "no difference"
        return replace(finding, note=f"{same} on every {'trial' if by_trial else 'split'}")
    return finding


def _check_paired(comparison: Comparison) -> None:
    first, second = comparison.method, comparison.other
    if [(c.trial, c.split) for c in first.by_split] != [
        (c.trial, c.split) for c in second.by_split
    ]:
        raise MFEError(
            f"On {comparison.dataset.info.name}, {first.method.name} and {second.method.name} "
            "have results for different splits. Finish the study before comparing them."
        )


def by_dataset(findings: list[Finding]) -> dict[str, list[Finding]]:
    groups = defaultdict(list)
    for finding in findings:
        groups[finding.comparison.dataset.info.name].append(finding)
    return groups
