"""Ctrl-C under the profile cluster-generic, at each moment when one of its commands is at work."""

import os
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest
import yte

from mfe.data.locations import workflow_root
from tests.terminal import OnTerminal

COMMAND = [sys.executable, "-m", "mfe", "run", "smoke", "--profile", "cluster-generic"]
PROGRAMS = {
    "bsub": 'cat > /dev/null; echo $$ >> queued; pause; echo "Job <$$> is submitted."',
    "bjobs": "echo PEND",
    "bkill": "echo $* >> gone",
    "pause": 'if [ "$MOMENT" = bsub ]; then echo > paused; sleep 1; fi',
}
# Holds up a command while its Python is still starting.
SITECUSTOMIZE = """\
import os, sys, time
if os.environ["MOMENT"] in sys.orig_argv:
    open("paused", "w").close()
    time.sleep(1)
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in PROGRAMS.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    for name in ("queued", "gone"):
        (tmp_path / name).touch()
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(SITECUSTOMIZE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.defpath}")
    monkeypatch.setenv("MFE_SCHEDULER", "lsf")
    return tmp_path


def wait_until_paused(folder, is_running):
    while not (folder / "paused").exists():
        assert is_running()
        time.sleep(0.02)


def jobs_in(file):
    return set(file.read_text().split())


@pytest.mark.parametrize("moment", ["watch", "submit", "bsub", "status"])
def test_no_job_is_left_and_no_traceback(moment, folder, monkeypatch):
    monkeypatch.setenv("MOMENT", moment)
    run = OnTerminal([*COMMAND, "--seconds-between-status-checks=1"])
    wait_until_paused(folder, run.is_running)
    assert run.interrupt() == 130
    shown = run.shown.decode()
    assert not any(word in shown for word in ("Traceback", "Error", "Exception")), shown
    assert jobs_in(folder / "gone") == jobs_in(folder / "queued")
    assert jobs_in(folder / "queued") or moment in ("watch", "submit")


@pytest.mark.parametrize("shell", ["sh", "bash"])
def test_a_submission_outlives_its_shell_and_is_taken_back(shell, folder, monkeypatch):
    """Snakemake kills that shell after Ctrl-C, and bash would let the command take its place."""
    monkeypatch.setenv("MOMENT", "bsub")
    (folder / "job.sh").write_text("true\n")
    profile = (workflow_root() / "profiles" / "cluster-generic" / "config.yaml").read_text()
    template = yte.process_yaml(profile)["cluster-generic-submit-cmd"]
    command = template.format(threads=1, resources=SimpleNamespace(mem_mb=1, runtime=1))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([shell, "-c", f"{command} job.sh"], **pipes) as process:
        wait_until_paused(folder, lambda: process.poll() is None)
        process.stdout.close()
        process.kill()
        assert process.stderr.read() == b""
    assert jobs_in(folder / "gone") == jobs_in(folder / "queued") != set()
