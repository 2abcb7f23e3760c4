import csv
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mfe.study.results import MethodInfo
from mfe.study.tables import write, write_tables
from tests.study.tables.studies import (
    level_study,
    make_dataset,
    make_run,
    make_study,
    random_study,
)

NAMED = ["summary", "summary_refit", "final_error", "separability", "top_features", "run_time"]


@pytest.fixture
def tables(tmp_path):
    def write(study):
        write_tables(study, tmp_path)
        return {path.stem: pd.read_csv(path) for path in tmp_path.glob("*.csv")}

    return write


@pytest.fixture
def two_splits():
    """Four features. The first split ranks them g3 g2 g1 g0, and the second g3 g0 g1 g2."""
    dataset = make_dataset("mine", 4, full_orders={"rfe": np.array([1, 3, 2, 0])})
    first = make_run(dataset, "rfe", 0, [0.1, 0.2, 0.3, 0.4])
    second = make_run(
        dataset,
        "rfe",
        1,
        [0.3, 0.2, 0.5, 0.8],
        order=np.array([2, 1, 0, 3]),
        separated=np.array([False, True, True, False]),
    )
    return make_study([dataset], [first, second])


def test_curves_and_summaries(tables, two_splits, tmp_path):
    written = tables(two_splits)
    curves = written["curves"]
    assert list(curves)[:3] == ["dataset", "method", "n_features"]
    assert curves.n_features.tolist() == [4, 3, 2, 1]
    np.testing.assert_allclose(curves.test_error_mean, [0.2, 0.2, 0.4, 0.6])
    np.testing.assert_allclose(curves.test_error_sd, np.sqrt([0.02, 0, 0.02, 0.08]))
    np.testing.assert_allclose(curves.train_error_mean, [0.05, 0.05, 0.1, 0.15])
    np.testing.assert_allclose(curves.refit_test_error_mean, [0.1, np.nan, np.nan, 0.3])
    assert written["summary"].test_error_mean.tolist() == [0.2, 0.6]
    assert written["summary_refit"].refit_test_error_mean.tolist() == [0.1, 0.3]
    assert "| SVM-RFE | 0.200 ± 0.141 | 0.600 ± 0.283 |" in (tmp_path / "summary.md").read_text()
    assert r"SVM-RFE & 0.100 $\pm$ 0.071 &" in (tmp_path / "summary_refit.tex").read_text()


def test_one_number_per_method(tables, two_splits):
    written = tables(two_splits)
    final, lost = written["final_error"].iloc[0], written["separability"].iloc[0]
    assert (final.max_features, final.test_error_mean) == (4, 0.35)
    assert final.test_error_sd == pytest.approx(0.02**0.5)
    assert (lost.lost_at_min, lost.lost_at_max, lost.splits_lost_at_outset) == (2, 4, 1)
    assert written["run_time"].seconds_median.tolist() == [1.5]


def test_selection_frequencies(tables, two_splits):
    written = tables(two_splits)
    top, ranking = written["top_features"], written["ranking"]
    assert top.feature.tolist() == ["g3", "g0", "g2"]
    assert top.selection_frequency.tolist() == [1, 0.5, 0.5]
    assert ranking.feature.tolist() == ["g0", "g2", "g3", "g1"]
    assert ranking.selection_frequency.tolist() == [0.5, 0.5, 1, 0]
    assert ranking.median_rank.tolist() == [3, 3, 1, 3]
    assert set(ranking.among_best) == {2}


def test_larger_steps_keep_the_true_sizes(tables, tmp_path):
    dataset = make_dataset(n_features=12)
    runs = [
        make_run(dataset, "mfeh", 0, [0.1, 0.2, 0.9, 0.3, 0.4], sizes=[12, 8, 6, 4, 1]),
        make_run(dataset, "mfeh", 1, [0.1, 0.9, 0.2, 0.3, 0.4], sizes=[12, 10, 8, 4, 1]),
    ]
    written = tables(make_study([dataset], runs))
    assert written["curves"].n_features.tolist() == [12, 8, 4, 1]
    assert written["curves"].test_error_mean.tolist() == [0.1, 0.2, 0.3, 0.4]
    assert written["summary"].n_features.tolist() == [12, 8, 1]
    assert "0.200 ± 0.000 (at 8)" in (tmp_path / "summary.md").read_text()
    expected = (0.1 + 4 * 0.2 + 4 * 0.3 + 3 * 0.4) / 12
    assert written["final_error"].test_error_mean[0] == pytest.approx(expected)


def test_claims_and_variants(tables):
    errors = {"mfe-lo": [0.1, 0.1, 0.12, 0.12], "mfe-slack": [0.3] * 4, "rbf": [0.2] * 4}
    methods = ["mfe-lo", "mfe-slack", MethodInfo("rbf", "mfe-lo", {"kernel": "rbf"})]
    written = tables(level_study(errors, methods=methods))
    (claim,) = written["claims"].itertuples()
    assert (claim.claim, claim.dataset, claim.verdict) == ("lo-beats-slack", "colon", "supported")
    assert (claim.method_mean, claim.other_mean, claim.difference) == (0.11, 0.3, -0.19)
    assert claim.ci_high == pytest.approx(-0.19 + 3.182446 * (0.0004 / 3 * 1.25) ** 0.5)
    assert written["variants"].difference[0] == 0.09


def test_smallest_study_has_every_table_and_no_claim(tables, tmp_path):
    written = tables(level_study({"qp1": [0.2]}, make_dataset("mine", 2)))
    assert written["claims"].empty and "verdict" in written["claims"]
    assert written["curves"].test_error_sd.isna().all()
    expected = {f"{name}.{kind}" for name in [*NAMED, "claims"] for kind in ("csv", "md", "tex")}
    assert {path.name for path in tmp_path.iterdir()} == expected | {"curves.csv"}
    assert "nan" not in (tmp_path / "summary.md").read_text()


def test_only_run_time_depends_on_the_run(tmp_path):
    study = random_study([make_dataset(), make_dataset("mine")], ["mfe-lo", "mfeh", "rfe"])
    again = replace(study, cells=[replace(run, seconds=9.0) for run in reversed(study.runs)])
    write_tables(study, tmp_path / "a")
    write_tables(again, tmp_path / "b")
    differing = {
        path.stem
        for path in (tmp_path / "a").iterdir()
        if path.read_bytes() != (tmp_path / "b" / path.name).read_bytes()
    }
    assert differing == {"run_time"}


def test_numbers_are_rounded_as_if_one_by_one():
    values = [1 / 3, 0.0, np.nan, -0.0, 1 / 3, -np.inf, 1e-300 / 3]
    expected = [float(f"{value:.8g}") for value in values]
    assert repr(write._rounded(pd.Series(values))) == repr(expected)


def test_names_stay_text(tmp_path):
    dataset = make_dataset("=1+1", 2, feature_names=['@a,\n"b', "<b>|_$&%#\\^~{"])
    study = random_study([dataset], [MethodInfo("[x]*", "qp1", {"step": 2})])
    runs = [replace(run, order=np.array([i % 2, 1 - i % 2])) for i, run in enumerate(study.runs)]
    write_tables(replace(study, cells=runs), tmp_path)
    with (tmp_path / "top_features.csv").open(newline="") as file:
        first = next(csv.DictReader(file))
    assert (first["dataset"], first["feature"]) == ("'=1+1", "'@a,\n\"b")
    markdown = (tmp_path / "top_features.md").read_text().splitlines()
    assert r"| Rank | \[x\]\* |" in markdown
    assert '| 1 | @a, "b (50%) |' in markdown
    assert r"| 2 | \<b\>\|\_\$\&%\#\\^\~{ (50%) |" in markdown
    latex = (tmp_path / "top_features.tex").read_text()
    assert "Rank & {[}x{]}{*} " in latex
    assert r"\textless{}b\textgreater{}\textbar{}\_\$\&\%\#\textbackslash{}" in latex
