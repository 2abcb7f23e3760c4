import shutil
import subprocess
import sys

import pytest

from mfe.study.configuration.load import load_study
from mfe.study.planning.outcome import advice_on_size
from mfe.study.planning.plan import Plan
from tests.terminal import OnTerminal
from tests.workflow.harness import Project, jobs_in, write_table

COMMAND = [sys.executable, "-m", "mfe", "run", "study.yaml"]


@pytest.fixture
def folder(tmp_path):
    write_table(tmp_path / "table.csv")
    study = {"datasets": [{"path": "table.csv"}], "methods": ["mfe-lo", "rfe"], "trials": 2, "C": 1}
    return Project(tmp_path).configure(**study).folder


def output_in(folder, *options):
    done = subprocess.run([*COMMAND, *options], cwd=folder, capture_output=True, text=True)
    return done.stdout + done.stderr


def test_off_a_terminal_a_run_prints_progress_and_findings_in_a_few_lines(folder):
    lines = output_in(folder).splitlines()
    assert len(lines) <= 20
    assert sum("jobs done, about" in line for line in lines) == 9
    assert "  on these data sets: 0 better, 0 worse, 2 inconclusive" in lines
    assert f"Open {folder}/results/study/report.html" in lines
    assert "Nothing to be done" in output_in(folder)


def test_a_terminal_gets_a_bar_and_errors_in_full(folder):
    (folder / "table.csv").write_text("label,gene\nyes,1\nyes,2\n")
    process = OnTerminal(COMMAND, cwd=folder)
    assert process.wait() != 0
    for part in (b"Study:   0%|", b"Error in rule data", b"only one class"):
        assert part in process.shown
    assert b"Select jobs" not in process.shown


@pytest.mark.slow
def test_batches_resume_after_ctrl_c_and_give_the_tables_of_a_plain_run(folder, tmp_path_factory):
    plain = Project(shutil.copytree(folder, tmp_path_factory.mktemp("plain") / "copy"))
    plain.variables["MFE_REUSE_PROCESSES"] = "0"
    plain.run("aggregate", cores=2)
    assert jobs_in(output_in(folder, "--batches=4", "-n"))["eliminate"] == 3

    process = OnTerminal([*COMMAND, "--batches", "2"], cwd=folder)
    process.wait_for(b"(?s)Batch 2 of 2.*Study")
    assert process.interrupt() == 130
    assert b"Traceback" not in process.shown and b"Results are in" not in process.shown
    first = Project(folder).stored_runs()
    assert len(first) >= 4 and not (folder / "results/study/tables").exists()

    assert output_in(folder, "--batches", "2").count("report.html") == 1
    assert sum(Project(folder).stored_runs()[run] == written for run, written in first.items()) >= 4
    assert Project(folder).tables() == plain.tables()


def test_only_a_large_study_that_is_not_done_gets_advice(folder, monkeypatch):
    monkeypatch.chdir(folder)
    plans = [Plan(load_study([folder / "study.yaml"], {"trials": n})) for n in (2, 2500)]
    assert advice_on_size(plans[0]) == ""
    assert "10,002 runs" in advice_on_size(plans[1])
    assert "--batches 3`" in advice_on_size(plans[1])
    write_table(folder / plans[1].results()[-1])
    assert advice_on_size(plans[1]) == ""
