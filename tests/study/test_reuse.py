"""Real processes, with a stand-in for the module of the `split` job."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from mfe.study.jobs.reuse import FOLDER_VARIABLE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are reused on Linux")

PROGRAM = """
import os, sys, time, types, warnings
from mfe.errors import MFEError
from mfe.study.jobs.startup import run_job

def run(output, *, seconds=0, error=None, warning=None):
    with open(output + ".new", "w") as file:
        file.write(str(os.getpid()))
    os.rename(output + ".new", output)
    time.sleep(seconds)
    if warning:
        warnings.warn(warning)
    if error:
        raise MFEError(error)

sys.modules["mfe.study.jobs.split"] = types.SimpleNamespace(run=run)
run_job("split", sys.argv[1:])
"""


class Jobs:
    def __init__(self, folder, room):
        self.folder, self.room, self.count = folder, room, 0

    def start(self, **task):
        """The process, and the id of the one that does its work."""
        self.count += 1
        output = self.folder / f"étude {self.count}"
        process = subprocess.Popen(
            [sys.executable, "-c", PROGRAM, f"{output}.log", output],
            env=os.environ | {FOLDER_VARIABLE: str(self.room)},
            **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
            text=True,
        )
        process.stdin.write(json.dumps(task))
        process.stdin.close()
        wait_until(output.exists)
        return process, int(output.read_text())

    def run(self, **task):
        """Who did the work, the exit status and stderr. Reading ends only if no one holds on."""
        process, worker = self.start(**task)
        said = process.stdout.read() + process.stderr.read()
        return "itself" if worker == process.pid else worker, process.wait(), said


@pytest.fixture
def jobs(tmp_path):
    room = Path(tempfile.mkdtemp())  # the path of a socket must be short
    yield Jobs(tmp_path, room)
    shutil.rmtree(room, ignore_errors=True)


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


def has_ended(process_id):
    try:
        return ") Z " in Path(f"/proc/{process_id}/stat").read_text()
    except OSError:
        return True


def test_one_process_does_the_later_jobs_and_ends_with_the_run(jobs):
    assert jobs.run() == ("itself", 0, "")
    worker, *rest = jobs.run()
    assert worker != "itself" and rest == [0, ""]
    for _ in range(2):
        assert jobs.run(warning="Mind") == (worker, 0, f"Warning: Mind ({log_of(jobs)})\n")
    shutil.rmtree(jobs.room)
    wait_until(lambda: has_ended(worker))
    assert jobs.run() == ("itself", 0, "")


def log_of(jobs):
    return jobs.folder / f"étude {jobs.count}.log"


def test_an_error_reaches_the_job_and_its_process_is_not_used_again(jobs):
    jobs.run()
    worker, *rest = jobs.run(error="No good.")
    assert worker != "itself" and rest == [1, "Error: No good.\n"]
    assert jobs.run()[0] == "itself"


def test_a_job_does_not_wait_for_a_busy_process_which_ends_with_its_caller(jobs):
    jobs.run()
    process, worker = jobs.start(seconds=600)
    assert worker != process.pid
    assert jobs.run()[0] == "itself"
    process.kill()
    wait_until(lambda: has_ended(worker))


def test_a_killed_process_fails_its_job_but_no_later_one(jobs):
    jobs.run()
    process, worker = jobs.start(seconds=600)
    os.kill(worker, signal.SIGKILL)
    assert "was killed" in process.stderr.read() and process.wait() == 1
    jobs.run()
    os.kill(idle := jobs.run()[0], signal.SIGKILL)
    wait_until(lambda: has_ended(idle))
    assert jobs.run() == ("itself", 0, "")
