"""The smoke study through the profile cluster-generic, on the SGE of private/run.sh."""

import subprocess

import pytest

from mfe.study.cluster import jobs
from mfe.study.cluster.schedulers import SCHEDULERS
from tests.study.cluster.real import only_on, smoke_study, tables, wait_for
from tests.terminal import OnTerminal

pytestmark = only_on("sge")
OPTIONS = ["--profile", "cluster-generic", "--seconds-between-status-checks=1"]


@pytest.fixture(autouse=True)
def sge(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MFE_SCHEDULER", "sge")
    yield
    subprocess.run(["qmod", "-e", "test"], capture_output=True)


def queued():
    """The state of each job."""
    rows = subprocess.check_output(["qstat"], text=True).splitlines()[2:]
    return {row.split()[0]: row.split()[4] for row in rows}


def outcome(tmp_path, command):
    script = tmp_path / "job.sh"
    script.write_text(f"#!/bin/sh\n{command}\n")
    job = jobs.submit(SCHEDULERS["sge"], script, cores=1, mb=100, minutes=1)
    return wait_for(lambda: jobs.status(SCHEDULERS["sge"], job).removeprefix("running"))


def test_a_job_gets_the_library_path_that_sge_drops(tmp_path, monkeypatch):
    monkeypatch.setenv("LD_LIBRARY_PATH", "/my modules/lib")
    command = 'echo "$LD_LIBRARY_PATH" > seen'
    plain = ["qsub", "-V", "-cwd", "-S", "/bin/sh", "-sync", "y"]
    subprocess.run(plain, input=command, text=True, check=True)
    assert "my modules" not in (tmp_path / "seen").read_text()
    assert outcome(tmp_path, command) == "success"
    assert (tmp_path / "seen").read_text() == "/my modules/lib\n"


def test_a_job_that_fails_or_is_killed_has_failed(tmp_path):
    assert outcome(tmp_path, "exit 1") == "failed"
    assert outcome(tmp_path, "kill -KILL 0") == "failed"


def test_a_job_in_the_error_state_has_failed_and_leaves_the_queue(tmp_path, monkeypatch):
    monkeypatch.setenv("MFE_SUBMIT_OPTIONS", "-o /no/such/folder/log")
    assert outcome(tmp_path, "true") == "failed"
    wait_for(lambda: not queued(), seconds=20)


def test_ctrl_c_empties_the_queue_and_the_next_run_gives_the_local_tables(tmp_path, local_tables):
    folder = tmp_path / "my études"
    command = smoke_study(folder, *OPTIONS, "--until", "aggregate")
    subprocess.check_call(["qmod", "-d", "test"])
    study = OnTerminal(command, cwd=folder)
    wait_for(lambda: len(queued()) == 2)
    assert study.interrupt() != 0
    assert queued() == {}
    assert b"Traceback" not in study.shown

    subprocess.check_call(["qmod", "-e", "test"])
    subprocess.run(command, cwd=folder, check=True, timeout=900)
    assert tables(folder) == local_tables
