"""Real processes, with a mock in place of the job's module."""

import csv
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
from snakemake.benchmark import BenchmarkRecord

from mfe.data.locations import workflow_root
from mfe.study.jobs.reuse import FOLDER_VARIABLE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are reused on Linux")

PROGRAM = """
import os, sys, time, types, warnings
from mfe.errors import MFEError
from mfe.study.jobs.startup import run_job

def run(output, *, seconds=0, cpu_seconds=0, megabytes=0, error=None, warning=None):
    with open(output + ".new", "w") as file:
        file.write(str(os.getpid()))
    os.rename(output + ".new", output)
    time.sleep(seconds)
    ballast, until = b"x" * (megabytes << 20), time.process_time() + cpu_seconds
    while time.process_time() < until:
        pass
    if warning:
        warnings.warn(warning)
    if error:
        raise MFEError(error)

for rule in ("split", "initial"):
    sys.modules[f"mfe.study.jobs.{rule}"] = types.SimpleNamespace(run=run)
run_job(os.path.basename(__file__).removesuffix(".py"), sys.argv[1:])
"""
HAND_OVER = workflow_root() / "workflow" / "scripts" / "hand_over.py"


class Jobs:
    def __init__(self, folder, sockets):
        self.folder, self.sockets, self.count = folder, sockets, 0
        self.python, self.rule = sys.executable, "split"

    def start(self, **task):
        """The process, and the id of the one that does its work."""
        self.count += 1
        output = self.folder / f"étude {self.count}"
        files = ["--benchmark", f"{output}.tsv", f"{output}.log", output]
        (script := self.folder / f"{self.rule}.py").write_text(PROGRAM)
        process = subprocess.Popen(
            [self.python, "-S", HAND_OVER, script, *files],
            env=os.environ | {FOLDER_VARIABLE: str(self.sockets)},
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

    def benchmark(self):
        text = (self.folder / f"étude {self.count}.tsv").read_text()
        return next(csv.DictReader(text.splitlines(), delimiter="\t"))


@pytest.fixture
def jobs(tmp_path):
    sockets = Path(tempfile.mkdtemp())
    yield Jobs(tmp_path, sockets)
    shutil.rmtree(sockets, ignore_errors=True)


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
    for jobs.rule in ("split", "initial"):
        assert jobs.run(warning="Mind") == (worker, 0, f"Warning: Mind ({log_of(jobs)})\n")
    shutil.rmtree(jobs.sockets)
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


@pytest.mark.parametrize("other", ["interpreter", "folder", "environment"])
def test_a_job_goes_only_to_a_process_that_is_like_its_own(jobs, other, tmp_path, monkeypatch):
    jobs.run()
    first = jobs.run()[0]
    with monkeypatch.context() as patch:
        match other:
            case "interpreter":
                (tmp_path / "link").symlink_to(sys.prefix)
                python = tmp_path / "link" / Path(sys.executable).relative_to(sys.prefix)
                patch.setattr(jobs, "python", python)
            case "folder":
                patch.chdir(tmp_path)
            case "environment":
                patch.setenv("MFE_DATA_CACHE", str(tmp_path))
        assert jobs.run()[0] == "itself"
        assert jobs.run()[0] not in ("itself", first)


def test_a_benchmark_is_of_its_own_job_though_another_process_did_the_work(jobs):
    jobs.run()
    worker = jobs.run(cpu_seconds=1, megabytes=200)[0]
    heavy = jobs.benchmark()
    assert jobs.run()[0] == worker != "itself"
    light = jobs.benchmark()
    assert list(heavy) == BenchmarkRecord.get_header()
    assert float(light["max_rss"]) < 200 < float(heavy["max_rss"])
    assert float(light["cpu_time"]) < 1 < min(float(heavy["cpu_time"]), float(heavy["s"]))
    assert log_of(jobs).read_text().endswith(f"MB: {float(light['max_rss']):.0f}\n")


# A socket's address holds 107 bytes, so the failures lie where a name just fits or just does not.
@pytest.mark.parametrize("length", [60, 66, 72, 85, 90, 107, 240])
def test_the_folder_of_sockets_may_have_a_path_of_any_length(jobs, length):
    sockets = Path(f"{jobs.sockets}/x".ljust(length, "x"))
    sockets.mkdir()
    jobs = Jobs(jobs.folder, sockets)
    jobs.run()
    worker, *rest = jobs.run()
    assert worker != "itself" and rest == [0, ""]
