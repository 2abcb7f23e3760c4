"""Choosing a list for other cohorts: --for, --ridge, and several training cohorts."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.cohorts import frame, logs
from tests.selection.signature.reference import best_first


def platform(number, sizes=(14, 14)):
    """Each cohort has its own levels, and its own false marker."""
    X, y = logs(sizes, shift=3, seed=number)
    X[:, 10 + number] += 4 * y
    X += np.random.default_rng(number + 50).normal(0, 2, 60)
    return frame(np.exp2(X) if number % 2 else X, y)


def stored():
    return json.loads(Path("out/signature.json").read_text())


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number, sizes in enumerate([(14, 14), (20, 8), (8, 24), (15, 15)]):
        table = platform(number, sizes)
        table.iloc[:, :1].to_csv(f"sheet{number}.csv")
        table.iloc[:, 1:].drop(columns=f"g{50 + number}").T.to_csv(f"c{number}.csv")
    return "c0.csv c1.csv c2.csv --labels sheet0.csv --labels sheet1.csv --labels sheet2.csv -o out"


def test_several_files(files, invoke):
    result = invoke(f"select {files} -n 2")
    assert result.stderr.startswith("88 samples, 57 features")
    assert "in cohorts that were held out whole" in result.stdout.splitlines()[0]
    assert all(f"In c{number}.csv:" in result.stdout for number in range(3))
    assert (set(stored()["features"]), stored()["settings"]["ridge"]) == ({"g0", "g1"}, 16)
    assert "c1.csv" in Path("out/figures/by_cohort.svg").read_text()
    predictions = pd.read_csv("out/predictions.csv")
    assert predictions["cohort"].value_counts(sort=False).tolist() == [28, 28, 32]
    for number in (2, 3):  # the largest training cohort, whose scale it has, and a new one
        said = invoke(f"predict out c{number}.csv --labels sheet{number}.csv").stderr
        assert float(said.split("Balanced error:")[1].split("%")[0]) < 10
        assert ("was aligned" in said) == (number == 3)


@pytest.mark.parametrize("size", ["auto", "3"])
def test_a_held_out_cohorts_labels_do_not_move_its_predictions(files, invoke, size):
    found = []
    for _ in range(2):
        invoke(f"select {files} -n {size} --permutations 0")
        found.append(pd.read_csv("out/predictions.csv").set_index("cohort")["probability_tumour"])
        sheet = pd.read_csv("sheet1.csv")
        sheet.assign(diagnosis=sheet["diagnosis"].to_numpy()[::-1]).to_csv(
            "sheet1.csv", index=False
        )
    np.testing.assert_array_equal(found[0]["c1.csv"], found[1]["c1.csv"])
    assert not np.array_equal(found[0]["c0.csv"], found[1]["c0.csv"])


def test_two_cohorts_in_one_file(select):
    table = pd.concat(
        [platform(number).assign(study=f"GSE{number}") for number in (0, 1)], ignore_index=True
    )
    result = select(table.rename_axis("sample"), "--cohort study --permutations 2 --jobs 1")
    assert "takes three cohorts, so it is 20" in result.stderr
    assert "In GSE1:" in result.stdout
    assert "within cohorts" in result.stdout
    assert set(result.ranking.index[:4]) == {"g0", "g1", "g10", "g11"}


def test_a_cohort_that_only_goes_with_the_class_is_no_signal(select):
    parts = [frame(*logs(sizes, shift=0, seed=at)) for at, sizes in enumerate([(40, 8), (8, 40)])]
    parts[1].iloc[:, 1:30] += 3
    table = pd.concat(
        [part.assign(study=f"s{at}") for at, part in enumerate(parts)], ignore_index=True
    )
    result = select(table.rename_axis("sample"), "--cohort study --permutations 0")
    assert "no features are recommended" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("c0.csv c1.csv c2.csv --labels sheet0.csv --labels sheet1.csv", "once for each FILE"),
        ("c0.csv ./c0.csv --labels sheet0.csv", "given twice"),
        ("c0.csv c1.csv --labels sheet0.csv --labels other.csv", "c1.csv: its classes are"),
        ("c0.csv c1.csv --labels sheet0.csv --batch run", "only to a single cohort"),
        ("c0.csv --labels sheet0.csv --cohort study", "'study' was not found"),
        ("c0.csv --labels sheet0.csv --label diagnosis --cohort diagnosis", "is the label"),
        ("c0.csv --labels sheet0.csv --ridge 0", "ridge"),
    ],
)
def test_refusals(files, refusal, arguments, message):
    Path("other.csv").write_text(Path("sheet1.csv").read_text().replace("tumour", "cancer"))
    assert message in refusal(f"{arguments} -o out", "select")


def test_for_another_file_only_its_names_count(select):
    results = []
    for seed in (1, 2):
        frame(*logs(seed=seed)).drop(columns="g0").rename(columns=str.upper).to_csv("new.csv")
        results.append(select(frame(*logs()), "-n 3 --for new.csv"))
    assert "Only the 59 of 60 features that new.csv also measures" in results[0].stderr
    assert ("g0" not in results[0].ranking.index, stored()["settings"]["ridge"]) == (True, 16)
    pd.testing.assert_frame_equal(results[0].ranking, results[1].ranking)


def test_the_ridge(select):
    table = frame(*logs(shift=1))
    X, y = table.iloc[:, 1:].to_numpy(), logs()[1]
    assert best_first(X, y, 16) != best_first(X, y, 4)
    for flags, ridge in (("", 4), ("--ridge 16", 16)):
        order = select(table, f"-n 2 --permutations 0 {flags}").ranking.index
        assert order.tolist() == [f"g{column}" for column in best_first(X, y, ridge)]
