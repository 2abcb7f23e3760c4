"""What `mfe select` concludes, and what the flags that it names then do."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control
from sklearn.metrics import roc_auc_score

from tests.cohorts import counts, frame, logs

QUICK = "-n 2 --folds 3 --jobs 1"


def test_no_signal_needs_enough_samples(select):
    assert select(frame(*logs((60, 60), shift=0)), QUICK).stdout.startswith("No reliable signal")
    assert "too few samples to tell" in select(frame(*logs((8, 8), shift=0)), QUICK).stdout


def test_shuffles_settle_what_the_interval_leaves_open(select):
    X, y = logs((10, 10), shift=2.5, seed=3)
    unasked = select(frame(X, y), f"{QUICK} --permutations 0").stdout
    assert "too few samples to tell" in unasked
    assert "shuffle" not in unasked
    said = select(frame(X, y), QUICK).stdout
    assert said.startswith("2 features tell")
    assert "from 99 shuffles" in said


def test_replicates_are_kept_together_unless_that_is_turned_off(select):
    X, y = logs((10, 10), 300, shift=0)
    table = frame(np.repeat(X, 3, axis=0) + logs((30, 30), 300, 0, 1)[0] / 4, np.repeat(y, 3))
    result = select(table, "-n 50 --permutations 0")
    assert result.stderr.startswith("60 samples, 300 features, 20 groups")
    assert "too few samples to tell" in result.stdout
    result = select(table, "-n 50 --groups none")
    for view in (result.stdout, result.page.split("</h1>")[0]):
        assert "source, but some samples are near-copies of others (see --groups)" in view


def test_depth_and_the_flag_that_answers_it(select):
    table = frame(*counts((30, 30), shift=0, depth=np.repeat([0.2, 0.005], 30)))
    assert (
        "but so does library size (see --covariates library_size)" in select(table, "-n 50").stdout
    )
    result = select(table, f"{QUICK} --covariates library_size")
    assert result.stdout.startswith("No reliable signal was found beyond library_size")
    assert "Warning: Library size" not in result.stderr


def test_dilution_and_the_flag_that_answers_it(select):
    X, y = logs((40, 40), shift=0)
    table = frame(np.exp2(X + y[:, None]), y)
    assert (
        "but so does the total signal (see --normalise quotient)" in select(table, "-n 20").stdout
    )
    result = select(table, "-n 20 --normalise quotient --permutations 0")
    assert "so no features are recommended" in result.stdout
    assert "Warning" not in result.stderr


def test_a_batch_that_goes_with_the_class_is_what_the_features_must_beat(select):
    X, y = logs((100, 100), shift=0)
    run = (np.arange(200) % 4 > 0) == y
    table = frame(X + 3 * run[:, None] * np.resize([1, -1], 60), y, run=np.where(run, "b", "a"))
    assert "but so does 'run' (see --batch run)" in select(table, QUICK).stdout
    for flags in ("", "--permutations 19"):
        said = select(table, f"{QUICK} --batch run {flags}").stdout
        assert said.startswith("No reliable signal was found beyond the batches")
    assert "within batches" in said


def test_classes_that_are_not_told_apart(select):
    X, y = logs((20, 20, 20), shift=0)
    X[y == 0, :3] += 4
    assert "but other and tumour are not told apart." in select(frame(X, y), QUICK).stdout


def test_tiny_classes_that_are_never_confused_are_told_apart(select):
    assert "not told apart" not in select(frame(*logs((4, 4, 4), shift=12)), "-n 3").stdout


def aged(shift, seed=0):
    X, y = logs((40, 40), shift=shift, seed=seed)
    age = np.rint(np.random.default_rng(seed + 9).normal(50 + 9 * y, 8))
    X[:, 10:20] += (age[:, None] - 55) / 3
    return frame(X, y, age=age, sex=np.resize(["F", "M", "m"], 80))


def test_covariates_from_the_sheet_to_a_prediction(select, invoke, refusal):
    assert "no features are recommended" in select(aged(0), f"{QUICK} --covariates age,sex").stdout
    result = select(aged(3), f"{QUICK} --covariates age,sex --permutations 19")
    assert result.stdout.startswith("2 features add to age and sex")
    assert "p = 0.05" in result.stdout
    for view in (result.stdout, result.page):
        assert all(part in view for part in ("Covariates alone", "Features alone", "Both"))
    assert set(result.ranking.index[:2]) == {"g0", "g1"}
    assert "age" not in result.ranking.index
    assert result.ranking.loc[[f"g{at}" for at in range(10, 20)], "q_value"].min() > 0.05

    new = aged(3, seed=1)
    new.loc["S3", "sex"] = "unknown"
    new.to_csv("new.csv")
    said = invoke("predict out new.csv")
    assert "'sex' is missing or unknown" in said.stderr
    assert (
        pd.read_csv(io.StringIO(said.stdout))["predicted"] == new["diagnosis"].to_numpy()
    ).mean() > 0.9
    new.drop(columns="age").to_csv("new.csv")
    assert "'age'" in refusal("out new.csv", "predict")


@pytest.mark.parametrize(
    ("values", "message"),
    [(["x"] * 30, "the same in every sample"), ([f"p{at}" for at in range(30)], "--groups")],
)
def test_covariates_that_cannot_be_used(table, refusal, values, message):
    table.assign(extra=values).to_csv("data.csv")
    assert message in refusal("data.csv -o out --covariates extra", "select")


def test_the_ranking_judges_each_feature_and_stability_does_not_vouch_for_noise(select):
    table = frame(*logs((30, 30), 500, shift=2.5))
    result = select(table, "-n 20")
    ranking = result.ranking
    assert list(ranking)[-5:] == ["note", "p_value", "q_value", "auc", "description"]
    np.testing.assert_allclose(
        ranking["q_value"], false_discovery_control(ranking["p_value"]), 1e-4
    )
    assert ranking.loc["g0", "auc"] == pytest.approx(
        roc_auc_score(table["diagnosis"], table["g0"]), abs=1e-4
    )
    assert (ranking["selection_frequency"][:20] > 0.5).sum() > 5
    assert "2 of 20 have a q-value" in result.stdout


def test_the_fewest_features_that_do_about_as_well(select):
    X, y = logs((25, 25), shift=0)
    X[:, :30] += 1.2 * y[:, None]
    sizes = []
    for rule in ("auto", "fewest"):
        said = select(frame(X, y), f"-n {rule}").stdout
        sizes.append(len(json.loads(Path("out/signature.json").read_text())["features"]))
    assert sizes[1] < sizes[0]
    assert f"lists of {sizes[1]} to" in said
