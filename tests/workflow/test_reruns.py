"""A change reruns exactly what depends on it. The code that is changed is a copy."""

import os
import shutil
from collections import Counter
from contextlib import contextmanager

import pytest

import mfe
from tests.workflow.harness import ROOT, Project, jobs_in, write_table

CONFIG = {"trials": 1, "datasets": ["ionosphere", "mine.csv"], "methods": ["qp1-er", "rfe"]}
OUTPUTS = Counter(aggregate=1, plot=1, report=1)
RESULTS = OUTPUTS + Counter(index=1)
MINE = RESULTS + Counter(data=1, split=1, initial=2, eliminate=4, rank_all=2)


def files_in(folder):
    return sorted(file for file in folder.rglob("*") if "mfe" not in file.relative_to(folder).parts)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    top = tmp_path_factory.mktemp("reruns")
    root = top / "a copy é"
    for name in ("mfe", "workflow", "config", "profiles", "resources"):
        shutil.copytree(ROOT / name, root / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", root)
    before = files_in(root)
    project = Project(top / "work", root, {"PYTHONDONTWRITEBYTECODE": ""}).configure(**CONFIG)
    write_table(project.folder / "mine.csv")
    project.run(cores=2)
    assert files_in(root) == before
    return project


@pytest.fixture
def project(finished, tmp_path):
    """The finished study, moved elsewhere."""
    shutil.copytree(finished.folder, tmp_path / "moved")
    return Project(tmp_path / "moved", finished.root, finished.variables)


@contextmanager
def edited(file, addition="# edited\n"):
    original = file.read_text()
    file.write_text(original + addition)
    try:
        yield
    finally:
        file.write_text(original)


@pytest.mark.parametrize(
    ("change", "jobs"),
    [
        ({"mirror": "elsewhere"}, Counter()),
        ({"trials": 2}, RESULTS + Counter(split=2, initial=4, eliminate=8)),
        ({"bound": 1}, RESULTS + Counter(eliminate=4, rank_all=1)),
        (
            {"datasets": [{"name": "ionosphere", "C_grid": [1, 2]}, "mine.csv"]},
            RESULTS + Counter(initial=2, eliminate=4),
        ),
        ({"datasets": ["ionosphere", {"path": "mine.csv", "drop": "gene3"}]}, MINE),
        (
            {"datasets": [*CONFIG["datasets"], "synthetic"]},
            RESULTS + Counter(data=1, split=1, initial=2, eliminate=4),
        ),
    ],
    ids=["mirror", "trial", "bound", "grid", "read option", "data set"],
)
def test_a_change_of_config(project, change, jobs):
    assert project.configure(**CONFIG | change).pending() == jobs


@pytest.mark.parametrize(
    ("file", "jobs"),
    [
        ("study/report/panels.py", Counter(plot=1, report=1)),
        ("study/tables/claims.yaml", OUTPUTS),
        ("data/formats/delimited.py", MINE),
        ("study/scoring.py", RESULTS + Counter(eliminate=8)),
        ("engine/elimination/loop.py", RESULTS + Counter(compile=1, eliminate=8, rank_all=2)),
        ("engine/svm/libsvm.py", RESULTS + Counter(compile=1, initial=4, eliminate=8, rank_all=2)),
    ],
)
def test_a_change_of_code(project, file, jobs):
    with edited(project.root / "mfe" / file):
        assert project.pending() == jobs


def test_a_data_file_counts_by_its_content_not_its_date(project):
    file = project.folder / "mine.csv"
    file.touch()
    assert project.pending() == Counter()
    os.utime(write_table(file, seed=1), (0, 0))
    assert project.pending() == MINE


def test_adding_a_method_computes_only_its_runs_and_removing_one_drops_its_rows(project):
    old = project.stored_runs()
    added = {"name": "f-test", "datasets": ["ionosphere"]}
    output = project.configure(**CONFIG | {"methods": ["rfe", added]}).run("aggregate")
    assert jobs_in(output) == Counter(eliminate=2, index=1, aggregate=1)
    assert old.items() < project.stored_runs().items()
    curves = project.tables()["curves.csv"]
    assert b"f-test" in curves and b"qp1-er" not in curves
    assert {run.method for run in mfe.load_results(project.results).runs} == {"rfe", "f-test"}


def test_after_a_failure_the_older_results_do_not_pass_for_current(project):
    file = project.folder / "mine.csv"
    file.write_text(file.read_text().replace("yes,", "yes,x", 1))
    output = project.run(fails=True)
    assert "mine.csv" in output.rpartition("is not complete.")[2]
    assert "come from an earlier run" in output
    assert project.pending() == MINE


def test_without_snakemakes_records_a_changed_study_is_refused(project):
    shutil.rmtree(project.folder / ".snakemake")
    assert project.pending() == Counter()
    assert "add --forceall" in project.configure(**CONFIG, seed=1).run(fails=True)
    assert project.pending("--forceall")["eliminate"] == 8


def test_a_damaged_run_is_named_and_deleting_it_mends_the_study(project):
    tables, run = project.tables(), min(project.stored_runs())
    run.write_bytes(run.read_bytes()[:500])
    output = project.run(fails=True)
    assert f"{run.relative_to(project.folder)}: it is damaged. Delete it and run" in output
    run.unlink()
    assert project.pending() == RESULTS + Counter(eliminate=1)
    project.run("--until", "aggregate")
    assert project.tables() == tables
