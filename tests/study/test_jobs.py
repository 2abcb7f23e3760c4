import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import mfe
from mfe.data.cohort import Cohort
from mfe.errors import MFEError
from mfe.study.configuration.load import load_study
from mfe.study.halves import Split, draw_halves, load_cohort, save_cohort
from mfe.study.jobs import data, eliminate, initial, split
from mfe.study.planning.digests import imported_modules
from mfe.study.planning.plan import Plan
from mfe.study.store.records import read_record
from tests.workflow.harness import write_table

SVM = {"C_grid": [0.1, 1.0], "folds": 3}
TASK = {"names": {"dataset": "d", "method": "m"}, "method": "qp1-er", "scale": True}
TASK |= {"keep": [], "settings": {}}


@pytest.fixture
def dataset():
    rng = np.random.default_rng(0)
    X, y = rng.normal(size=(40, 10)), np.repeat([-1.0, 1.0], 20)
    X[:, 0] += y
    X[rng.random(X.shape) < 0.1] = np.nan
    return Cohort(
        X, list("abcdefghij"), ["s"] * 40, np.arange(40) // 20, ["no", "yes"], np.arange(40) // 2
    )


def prepare(dataset, folder, half="1"):
    """The arguments of the eliminate job for a split of the first trial."""
    stored, halves, svm, run = (str(folder / name) for name in ("data", "halves", "svm", "run"))
    save_cohort(stored, dataset)
    split.run(stored, halves, "1", seed=0)
    initial.run(stored, halves, svm, half, scale=True, svm=SVM)
    return stored, halves, svm, run, "1", half


def run_of(dataset, folder, half="1"):
    eliminate.run(*prepare(dataset, folder, half), **TASK)
    return read_record(folder / "run")


@pytest.mark.parametrize("half", "12")
def test_nothing_fitted_sees_the_test_half(dataset, tmp_path, half):
    X = dataset.X.copy()
    X[draw_halves(dataset, 0, 1) != int(half)] *= -100
    before, after = (run_of(each, tmp_path, half) for each in (dataset, replace(dataset, X=X)))
    assert before["refit_rule"] == "subset"
    for fitted in ("initial_C", "order", "score", "margin", "train_error", "refit_C"):
        np.testing.assert_array_equal(before[fitted], after[fitted])
    assert not np.array_equal(before["test_error"], after["test_error"])


def test_a_run_is_what_the_library_computes(dataset, tmp_path):
    run = run_of(dataset, tmp_path)
    half = Split.of(dataset, draw_halves(dataset, 0, 1) == 1, scale=True)
    np.testing.assert_allclose(half.X_train.std(axis=0), 1)
    path = mfe.eliminate(half.X_train, half.y_train, "qp1-er", C=run["initial_C"])
    assert run["order"].tolist() == path.order.tolist()
    assert run["test_error"][-3] == np.mean(path.predict(half.X_test, n_features=3) != half.y_test)


def test_a_process_warms_up_once_for_the_same_run(dataset, tmp_path, monkeypatch):
    calls, real = [], eliminate.eliminate
    monkeypatch.setattr(eliminate, "_warmed_up", set())
    monkeypatch.setattr(eliminate, "eliminate", lambda *a, **k: calls.append(a) or real(*a, **k))
    first, second = (run_of(dataset, tmp_path) | {"seconds": 0} for _ in range(2))
    assert [X.shape[1] for X, *_ in calls] == [4, 10, 10]
    np.testing.assert_equal(first, second)


def test_groups_stay_together_in_halves_and_folds(dataset, tmp_path, monkeypatch):
    halves = [draw_halves(dataset, 0, trial) for trial in range(1, 6)]
    assert all(np.array_equal(each[::2], each[1::2]) for each in halves)
    assert len({each.tobytes() for each in halves}) == 5

    given = {}
    real = initial.train_initial
    monkeypatch.setattr(initial, "train_initial", lambda *a, **k: given.update(k) or real(*a, **k))
    prepare(dataset, tmp_path)
    assert given["groups"].tolist() == dataset.groups[halves[0] == 1].tolist()


def test_a_feature_to_keep_must_exist(tmp_path):
    source = {"path": str(write_table(tmp_path / "a.csv")), "options": {}, "keep": []}
    with pytest.raises(MFEError, match="mine: cannot keep 'gene77'"):
        data.run("unused", name="mine", source=source, keep=["gene77"], folds=[], trials=1, seed=0)


def test_the_reader_is_told_the_features_that_the_data_set_keeps(tmp_path, monkeypatch):
    write_table(tmp_path / "a.csv")
    (tmp_path / "study.yaml").write_text(
        "datasets: [{path: a.csv, keep: [gene2]}]\nmethods: [{method: rfe, keep: [gene3]}]"
    )
    plan = Plan(load_study([tmp_path / "study.yaml"])).datasets["a"]
    asked, real = [], data.read_cohort
    monkeypatch.setattr(data, "read_cohort", lambda *given: asked.append(given[2]) or real(*given))
    data.run(str(tmp_path / "data"), **json.loads(plan.task))
    assert [needs.keep for needs in asked] == [("gene2",)]
    assert json.loads(plan.fingerprint)["keep"] == ["gene2"]


def test_a_study_stores_only_what_it_uses_of_a_cohort(dataset, tmp_path):
    save_cohort(str(tmp_path / "data"), replace(dataset, annotations={"name": ["A. Patient"] * 40}))
    stored = {"X", "y", "feature_names", "class_names", "groups", "notes"}
    assert set(read_record(tmp_path / "data")) == stored
    np.testing.assert_array_equal(load_cohort(str(tmp_path / "data")).y, dataset.y)


def test_the_eliminate_job_imports_nothing_slow(dataset, tmp_path):
    arguments = prepare(dataset, tmp_path)
    eliminate.run(*arguments, **TASK)  # compiling does import more
    program = (
        "from mfe.study.jobs.process import main, sys; main(*sys.argv[1:]); print(*sys.modules)"
    )
    command = [sys.executable, "-c", program, "eliminate", tmp_path / "log", *arguments]
    output = subprocess.check_output(command, input=json.dumps(TASK), text=True)
    loaded = set(output.split())
    assert (tmp_path / "log").read_text().startswith("Done in")
    # numba imports yaml and scipy.linalg by itself.
    slow = {"pandas", "sklearn", "scipy.stats", "matplotlib", "jsonschema"}
    assert not loaded & {
        *slow,
        "snakemake",
        "mfe.study.configuration.load",
        "mfe.data.sources",
    }

    # Its digest covers what it loaded, but for packages that were only passed through.
    passed = {"mfe.data.reading.options", "mfe.data.tools.known", "mfe.study.jobs.process"}
    passed |= {"mfe._old_paths", "mfe.study", "mfe.data", "mfe.loading"}
    passed |= {name.rpartition(".")[0] for name in loaded}
    own = {name for name in loaded if name.startswith("mfe.")}
    assert not [name for name in own if name.startswith("mfe.study.methods.ranking")]
    assert own - passed <= imported_modules("mfe.study.jobs.eliminate")


@pytest.mark.parametrize(("job", "unused"), [("plot", "pandas"), ("report", "matplotlib")])
def test_the_last_jobs_import_only_their_own_library(job, unused):
    assert (
        unused
        not in subprocess.check_output(
            [sys.executable, "-c", f"import sys, mfe.study.jobs.{job}; print(*sys.modules)"],
            text=True,
        ).split()
    )
