"""The checks that run unasked. `make bench ARGS=artefacts` counts their alarms over many seeds."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from benchmarks.artefacts import ARTEFACTS, Y, cohort_of, found_in, noise
from mfe.data.transforms.scale import Scale
from mfe.selection.checks import replicates
from mfe.selection.checks.findings import Evidence
from mfe.selection.checks.neighbours import nearest_neighbours
from mfe.selection.checks.sheet import sheet_columns
from mfe.selection.discovery import Checks
from mfe.selection.report import words

NO_SHUFFLES = Checks(permutations=0)


def evidence_of(X, y=Y, **sheet):
    return Evidence(cohort_of(X, y, **sheet), Scale("none"))


@pytest.mark.parametrize("name", ARTEFACTS)
def test_an_artefact_is_named_and_clean_data_is_not(name):
    draw, phrase = ARTEFACTS[name]
    faulty, clean = (
        found_in(draw(np.random.default_rng(1), each), NO_SHUFFLES) for each in (True, False)
    )
    assert phrase in " ".join(faulty.warnings)
    assert not faulty.has_signal or ", but " in words.headline(faulty)
    assert (clean.warnings, clean.has_signal) == ([], True)
    assert "but" not in words.headline(clean)


@pytest.mark.parametrize("seed", range(10))
def test_sets_of_any_small_size_are_found_in_any_order(seed):
    random = np.random.default_rng(seed)
    people = random.permutation(np.repeat(np.arange(24), random.integers(1, 7, 24)))
    X = random.normal(size=(24, 400))[people] + random.normal(0, 0.5, (len(people), 400))
    cohort, _ = replicates.keep_together(evidence_of(X, people % 2), may_group=True)
    np.testing.assert_array_equal(
        cohort.groups[:, None] == cohort.groups, people[:, None] == people
    )


@pytest.mark.parametrize("n_a_class", [2, 3, 5, 30])
def test_classes_that_differ_in_everything_are_no_replicates(n_a_class):
    y, random = np.repeat([0, 1], n_a_class), np.random.default_rng(0)
    X = random.normal(0, 5, (2, 300))[y] + random.normal(size=(len(y), 300))
    assert replicates.keep_together(evidence_of(X, y), True)[0].groups is None


@pytest.mark.parametrize("n_factors", [1, 2, 4, 8])
def test_samples_that_vary_in_few_ways_are_no_replicates(n_factors):
    random = np.random.default_rng(n_factors)
    X = (
        random.normal(size=(60, n_factors)) @ random.normal(size=(n_factors, 300))
        + noise(random) / 3
    )
    assert replicates.keep_together(evidence_of(X), True)[0].groups is None


def test_neighbours_in_blocks_agree_with_all_pairs(monkeypatch):
    monkeypatch.setattr("mfe.selection.checks.neighbours._BLOCK_ROWS", 7)
    X = noise(np.random.default_rng(0))
    apart = cdist(X, X, "correlation")
    neighbours, distances = nearest_neighbours(X, 5, n_jobs=2)
    np.testing.assert_array_equal(neighbours, np.argsort(apart)[:, 1:6])
    np.testing.assert_allclose(distances, np.sort(apart)[:, 1:6], atol=1e-5)


@pytest.mark.parametrize(
    ("name", "is_donor"),
    [
        *(
            (name, True)
            for name in ("donor", "orig.ident", "Patient ID", "mouse", "bcr_patient_barcode")
        ),
        *((name, False) for name in ("cage", "age of patient", "subtype")),
    ],
)
def test_a_column_named_like_a_donor_makes_groups(name, is_donor):
    evidence = evidence_of(noise(np.random.default_rng(0)), **{name: ["", *np.arange(1, 60) // 3]})
    groups = replicates.keep_together(evidence, may_group=True)[0].groups
    assert (groups is not None and len(set(groups)) == 21) == is_donor
    assert replicates.keep_together(evidence, may_group=False)[0].groups is None


@pytest.mark.parametrize(
    ("name", "values", "is_warned_of"),
    [
        ("site", ["Leeds", "York"], True),
        ("batch", ["control", "case"], True),
        ("scanner", [1, 2], True),
        ("disease state", ["well", "ill"], False),
        ("is_case", [0, 1], False),
        ("source", ["blood of control", "blood of case"], False),
        ("stage", ["NA", "II"], False),
    ],
)
def test_a_column_that_coincides_with_the_class(name, values, is_warned_of):
    evidence = evidence_of(noise(np.random.default_rng(0)), **{name: np.array(values)[Y]})
    assert [each.column for each in sheet_columns(evidence)] == [name] * is_warned_of


def test_any_number_of_exact_copies_is_one_set_but_a_few_switches_make_no_copies():
    random = np.random.default_rng(0)
    X = noise(random)
    X[:25] = X[0]
    cohort, (finding,) = replicates.keep_together(evidence_of(X), True)
    assert len(set(cohort.groups)) == 36
    assert finding.sentence.startswith("25 samples are copies of one another, in one set")
    switches = evidence_of(random.integers(0, 2, (400, 12)), np.arange(400) % 2)
    assert replicates.keep_together(switches, True)[0].groups is None


def test_columns_that_coincide_share_a_warning_and_clusters_get_none():
    evidence = evidence_of(noise(np.random.default_rng(0)), year=2008 + Y, month=Y + 3, leiden=Y)
    (finding,) = sheet_columns(evidence)
    assert finding.sentence.endswith("The same holds for 'month'.")


@pytest.mark.parametrize(
    ("name", "written", "median"),
    [
        ("date", lambda day: date(2020, 1, 1) + timedelta(day), "median 2020-02-1"),
        ("scanned", lambda day: f"{date(2020, 1, 1) + timedelta(day):%d/%m/%Y}", "/02/2020"),
        ("age", lambda day: f"{day // 2} years", " years in case"),
        ("bmi", lambda day: day if day < 55 else ">54", "median 44.5 in case"),
        ("run", lambda day: day, "median 44.5 in case"),
    ],
)
def test_a_drift_along_dates_or_other_quantities_is_named(name, written, median):
    X = noise(np.random.default_rng(0))
    X[:, :20] += np.arange(60)[:, None] / 15
    cohort = cohort_of(X, **{name: [str(written(day)) for day in range(60)]})
    (warning,) = found_in(cohort, NO_SHUFFLES).warnings
    assert median in warning
    assert f"--covariates {name} " in warning
    assert not found_in(cohort, Checks(permutations=0, covariates=(name,))).has_signal
