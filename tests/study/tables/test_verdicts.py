from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mfe.data.sources.catalogue import load_catalogue
from mfe.engine.methods import METHODS
from mfe.errors import MFEError
from mfe.study.results import MethodInfo
from mfe.study.tables.claims import declared_claims
from mfe.study.tables.measures import MEASURES
from mfe.study.tables.study import group_runs
from mfe.study.tables.verdicts import judge
from tests.study.tables.studies import (
    level_study,
    make_dataset,
    make_run,
    make_study,
    random_study,
)

NOISE = np.tile([-0.002, 0.002, 0.001, -0.001], 5)
LEVEL = np.full(20, 0.2)


def findings(study, family="paper"):
    return [each for each in judge(group_runs(study)) if each.comparison.family == family]


def pairs(study, family):
    compared = [each.comparison for each in findings(study, family)]
    return {(each.method.method.name, each.other.method.name) for each in compared}


def test_declared_claims_name_things_that_exist():
    claims = [claim for section in declared_claims().values() for claim in section]
    assert len({claim.id for claim in claims}) == len(claims)
    for claim in claims:
        assert {claim.method, claim.other, claim.beside} <= {"", *METHODS}
        assert set(claim.datasets) <= set(load_catalogue())
        assert claim.measure in MEASURES
        assert claim.kind == ("equivalent" if claim.margin else "lower")


@pytest.mark.parametrize(
    ("shift", "verdict", "direction"),
    [
        (-0.05, "supported", "as claimed"),
        (0.05, "contradicted", "opposite"),
        (-0.001, "inconclusive", "as claimed"),
        (0.001, "inconclusive", "opposite"),
        (0.0, "inconclusive", "none"),
    ],
)
def test_verdict_and_direction(shift, verdict, direction):
    study = level_study({"mfe-lo": LEVEL + NOISE + shift, "mfe-slack": LEVEL})
    (finding,) = findings(study)
    assert (finding.claim.id, finding.verdict) == ("lo-beats-slack", verdict)
    assert finding.direction == direction
    half_width = stats.t.ppf(0.975, 19) * np.sqrt(NOISE.var(ddof=1) * (1 / 20 + 1))
    assert finding.interval == pytest.approx((shift - half_width, shift + half_width))


@pytest.mark.parametrize(
    ("differences", "verdict"),
    [
        (NOISE + 0.005, "supported"),
        (0 * NOISE, "supported"),
        (20 * NOISE, "inconclusive"),  # a mean of zero is not enough
        (NOISE - 0.021, "inconclusive"),
        (NOISE - 0.05, "contradicted"),
        (NOISE + 0.05, "contradicted"),
    ],
)
def test_equivalence(differences, verdict):
    (finding,) = findings(level_study({"mfeh": LEVEL + differences, "mfe-slack": LEVEL}))
    assert (finding.claim.id, finding.verdict) == ("mfeh-matches-slack", verdict)


def test_splits_as_claimed_leave_out_ties():
    (finding,) = findings(level_study({"mfe-lo": [0.1, 0.1, 0.2, 0.3], "mfe-slack": [0.2] * 4}))
    assert (finding.splits_as_claimed, finding.n_splits) == (2, 4)


def test_identical_methods_are_inconclusive_and_say_why():
    (finding,) = findings(level_study({"mfe-lo": LEVEL + NOISE, "mfe-slack": LEVEL + NOISE}))
    assert (finding.verdict, finding.note) == ("inconclusive", "no difference on every split")


@pytest.mark.parametrize("n_splits", [1, 2])
def test_one_trial_gives_a_direction_and_no_verdict(n_splits):
    study = level_study({"mfe-lo": [0.1, 0.10001][:n_splits], "mfe-slack": [0.4] * n_splits})
    (finding,) = findings(study)
    assert (finding.verdict, finding.direction) == ("inconclusive", "as claimed")
    assert finding.note == "too few splits to judge"
    assert np.isnan([*finding.interval, finding.p_value, finding.p_holm]).all()


def test_only_the_declared_sizes_count():
    dataset = make_dataset(n_features=400)
    errors = {"mfe-lo": np.where(np.arange(400, 0, -1) > 300, 0.9, 0.1), "mfe-slack": 0.25}
    runs = [make_run(dataset, method, 0, error) for method, error in errors.items()]
    (finding,) = findings(make_study([dataset], runs))
    assert finding.difference == pytest.approx(-0.15)
    assert finding.sizes == (1, 300)


def test_holm_adjusts_within_each_family():
    methods = ["mfe-lo", "hbmfe-lo-er", "qp1-er", "qp1-er-cinit", "rfe"]
    study = level_study({name: LEVEL + NOISE * i + i / 50 for i, name in enumerate(methods)})
    for family, size in [("paper", 3), ("beside", 2), ("baseline", 8)]:
        members = findings(study, family)
        strongest = min(members, key=lambda finding: finding.p_value)
        assert len(members) == size
        assert strongest.p_holm == pytest.approx(size * strongest.p_value, abs=0)
    assert pairs(study, "beside") == {("qp1-er-cinit", "mfe-lo"), ("qp1-er-cinit", "hbmfe-lo-er")}


def test_claims_follow_the_catalogue_and_baselines_apply_to_any_data():
    renamed = make_dataset("gut", catalogue_name="colon", origin="paper")
    namesake = make_dataset("colon", catalogue_name=None, origin="own")
    study = random_study([renamed, namesake], ["mfe-lo", "mfe-slack", "f-test"])
    for family, names in [("paper", {"gut"}), ("baseline", {"gut", "colon"})]:
        assert {each.comparison.dataset.info.name for each in findings(study, family)} == names


@pytest.mark.parametrize(
    ("options", "is_plain"),
    [({}, True), ({"screening": False, "step": 1}, True), ({"kernel": "rbf"}, False)],
)
def test_claims_need_the_plain_method(options, is_plain):
    study = random_study([make_dataset()], [MethodInfo("mine", "mfe-lo", options), "mfe-slack"])
    assert pairs(study, "paper") == ({("mine", "mfe-slack")} if is_plain else set())


def test_variants_meet_their_base_and_a_baseline_like_them():
    methods = [
        MethodInfo("rbf", "qp1-er", {"kernel": "rbf"}),
        MethodInfo("rfe-rbf", "rfe", {"kernel": "rbf"}),
        MethodInfo("orphan", "mfeh", {"step": 2}),
        *["qp1-er", "qp1-tr", "hbmfe-lo-tr", "rfe"],
    ]
    study = random_study([make_dataset()], methods)
    assert pairs(study, "variant") == {("rbf", "qp1-er"), ("qp1-tr", "qp1-er"), ("rfe-rbf", "rfe")}
    assert {("rbf", "rfe-rbf"), ("orphan", "rfe")} <= pairs(study, "baseline")


def test_pairing_is_by_split_not_by_position():
    study = level_study({"mfe-lo": LEVEL + 30 * NOISE - 0.01, "mfe-slack": LEVEL + 29 * NOISE})
    shuffled = replace(study, cells=[*study.runs[19::-1], *study.runs[20:]])
    assert [finding.verdict for finding in findings(shuffled)] == ["supported"]
    with pytest.raises(MFEError, match="different splits"):
        findings(replace(study, cells=study.runs[1:]))


def test_a_verdict_needs_the_adjusted_p_value():
    wobble = np.repeat(np.tile([-0.01, 0.01], 5), 2)
    for shift, test in ((-0.025, lambda each: each), (-0.008, lambda each: each.this_data)):
        alone = {"mfe-lo": LEVEL + wobble + shift, "mfe-slack": LEVEL}
        assert test(findings(level_study(alone))[0]).verdict == "supported"
        among_others = map(test, findings(level_study(alone | {"mfeh": LEVEL})))
        (same,) = (each for each in among_others if each.claim.id == "lo-beats-slack")
        assert same.p_value < 0.05 < same.p_holm
        assert same.verdict == "inconclusive"


def test_this_data_set_is_judged_by_the_trials_means():
    differences = np.random.default_rng(0).normal(-0.02, 0.02, 20)
    (finding,) = findings(level_study({"mfe-lo": LEVEL + differences, "mfe-slack": LEVEL}))
    expected = stats.ttest_1samp(differences.reshape(10, 2).mean(axis=1), 0)
    assert finding.this_data.p_value == pytest.approx(expected.pvalue)
    assert finding.this_data.interval == pytest.approx(tuple(expected.confidence_interval()))
    assert (finding.this_data.verdict, finding.verdict) == ("supported", "inconclusive")
    assert finding.this_data.n_splits == finding.n_splits == 20


def test_all_sizes_are_compared_beside_the_final_ones():
    dataset = make_dataset(n_features=600)
    errors = np.repeat([0.5, 0.1], 300)
    runs = [make_run(dataset, "mfe-lo", at, errors + NOISE[at]) for at in range(20)]
    runs += [make_run(dataset, "mfe-slack", at) for at in range(20)]
    (finding,) = findings(make_study([dataset], runs))
    assert (finding.difference, finding.all_sizes.difference) == pytest.approx((-0.1, 0.1))
    assert (finding.verdict, finding.all_sizes.verdict) == ("supported", "contradicted")
    assert finding.all_sizes.this_data.verdict == "contradicted"


@pytest.mark.parametrize(("lowest", "expected"), [(-30, {("other", "qp1-er")}), (-15, set())])
def test_a_wider_grid_must_hold_the_default_one(lowest, expected):
    grid = [2.0**power for power in range(lowest, 6)]
    methods = ["qp1-er", MethodInfo("other", "qp1-er", {"qp1_grid": grid})]
    assert pairs(random_study([make_dataset()], methods), "added") == expected


def test_run_times_are_compared_as_ratios():
    dataset = make_dataset()
    runs = [
        make_run(dataset, method, at, seconds=(1 + at) * factor)
        for method, factor in (("mfe-lo", 1), ("qp1", 8), ("mfeh-fr", 4))
        for at in range(20)
    ]
    cheaper, dearer = findings(make_study([dataset], runs), "cost")
    assert (cheaper.difference, dearer.difference) == pytest.approx((-2, 1))
    assert (cheaper.this_data.verdict, dearer.this_data.verdict) == ("supported", "contradicted")


def test_two_trials_are_enough_to_test():
    (finding,) = findings(level_study({"mfe-lo": LEVEL[:4] - 0.1, "mfe-slack": LEVEL[:4]}))
    assert (finding.p_value, finding.note) == (1 / 8, "the same difference on every split")
    here = finding.this_data
    assert (here.p_value, here.note) == (1 / 2, "the same difference on every trial")
