"""The submit and status commands, against mocks of each scheduler's programs.

The mocks' answers follow the schedulers' documented formats. They were not recorded from real ones.
"""

import os
import shlex
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from mfe.errors import MFEError
from mfe.study.cluster import jobs
from mfe.study.cluster.jobs import Entry
from mfe.study.cluster.schedulers import SCHEDULERS
from tests.terminal import OnTerminal

SGE_QUEUE = """\
job-ID  prior   name  user  state submit/start at     queue     slots
---------------------------------------------------------------------
    420 0.55500 mfe   me    Eqw   01/02/2026 10:00:00               1
     42 0.55500 mfe   me    {}    01/02/2026 10:00:00 all.q@n1      1
"""
SGE_RECORD = "==========\njobnumber    42\nfailed       {}\nexit_status  {}\nru_wallclock 3s\n"
PBS_RECORD = "Job Id: 42.head\n    Job_Name = mfe\n    job_state = {}\n    queue = workq\n"


@pytest.fixture(autouse=True)
def mock(tmp_path, monkeypatch):
    """Makes a program that gives the answers in turn. Only mocks are on the PATH."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("MFE_SUBMIT_OPTIONS", raising=False)
    monkeypatch.delenv("LD_LIBRARY_PATH", raising=False)

    def make(name, first, later=None, code=0):
        program = tmp_path / name
        program.write_text(
            f"#!/bin/sh\nif [ -e {name}.call ]\n"
            f"then printf %s {shlex.quote(later or first)}\n"
            f"else printf %s {shlex.quote(first)}\nfi\n"
            f'/bin/cat > {name}.input; echo "$*" > {name}.call\nexit {code}\n'
        )
        program.chmod(0o755)
        return tmp_path / f"{name}.call"

    return make


@pytest.fixture
def script(tmp_path):
    path = tmp_path / "job é.sh"
    path.write_text("the script\n")
    return path


@pytest.mark.parametrize(
    ("name", "program", "answer", "job", "request_"),
    [
        ("pbs", "qsub", "42.head.org\n", "42.head.org", "ncpus=2:mem=900mb -l walltime=25:05:00"),
        ("torque", "qsub", "42.head\n", "42.head", "ppn=2,mem=900mb,walltime=25:05:00"),
        ("sge", "qsub", "42\n", "42", "mem_free=900M,h_rt=25:05:00 -pe smp 2"),
        ("lsf", "bsub", "Quota: 7\nJob <42> is submitted.\n", "42", "-W 1505 -M 900MB"),
        ("slurm", "sbatch", "42;cluster\n", "42", "-t 1505 --mem=900 -c 2"),
    ],
)
def test_submit(name, program, answer, job, request_, mock, script, monkeypatch):
    monkeypatch.setenv("MFE_SUBMIT_OPTIONS", "-q 'long'")
    call = mock(program, answer)
    assert jobs.submit(SCHEDULERS[name], script, cores=2, mb=900, minutes=1505) == job
    assert request_ in call.read_text()
    assert call.read_text().endswith("-q long\n")
    assert "the script" in call.with_suffix(".input").read_text()


def test_a_failed_submission_gives_the_cause(mock, script):
    with pytest.raises(MFEError, match="qsub: No such file"):
        jobs.submit(SCHEDULERS["pbs"], script, 1, 900, 5)
    mock("qsub", "Unknown queue", code=1)
    with pytest.raises(MFEError, match="Unknown queue"):
        jobs.submit(SCHEDULERS["pbs"], script, 1, 900, 5)
    script.unlink()
    with pytest.raises(MFEError, match="the script is gone"):
        jobs.submit(SCHEDULERS["pbs"], script, 1, 900, 5)


@pytest.mark.parametrize(
    ("name", "answers", "state"),
    [
        *[("pbs", {"qstat": PBS_RECORD.format(state)}, "running") for state in "QHRE"],
        ("pbs", {"qstat": PBS_RECORD.format("F") + "    Exit_status = 0\n"}, "success"),
        ("pbs", {"qstat": PBS_RECORD.format("F") + "    Exit_status = -29\n"}, "failed"),
        ("pbs", {"qstat": PBS_RECORD.format("F")}, "failed"),
        ("torque", {"qstat": PBS_RECORD.format("C") + "    exit_status = 0\n"}, "success"),
        ("torque", {"qstat": PBS_RECORD.format("C") + "    exit_status = 271\n"}, "failed"),
        *[("sge", {"qstat": SGE_QUEUE.format(state)}, "running") for state in ("qw", "r", "hqw")],
        ("sge", {"qstat": SGE_QUEUE.format("Eqw")}, "failed"),
        ("sge", {"qstat": "", "qacct": SGE_RECORD.format(0, 0)}, "success"),
        ("sge", {"qstat": "", "qacct": SGE_RECORD.format(0, 1)}, "failed"),
        ("sge", {"qstat": "", "qacct": SGE_RECORD.format("26  : opening output", 0)}, "failed"),
        ("sge", {"qacct": SGE_RECORD.format(0, 1) + SGE_RECORD.format(0, 0)}, "success"),
        *[("lsf", {"bjobs": f"{word}\n"}, "running") for word in ("PEND", "RUN", "SSUSP")],
        ("lsf", {"bjobs": "DONE\n"}, "success"),
        ("lsf", {"bjobs": "EXIT\n"}, "failed"),
        *[("slurm", {"squeue": f"{word}\n"}, "running") for word in ("PENDING", "COMPLETING")],
        *[("slurm", {"squeue": f"{word}\n"}, "failed") for word in ("TIMEOUT", "OUT_OF_MEMORY")],
        ("slurm", {"squeue": "COMPLETED\n"}, "success"),
        ("slurm", {"squeue": "", "sacct": "COMPLETED\n"}, "success"),
        ("slurm", {"squeue": "", "sacct": "CANCELLED by 1000\n"}, "failed"),
    ],
)
def test_status(name, answers, state, mock):
    for program, answer in answers.items():
        mock(program, answer)
    cancelled = mock(SCHEDULERS[name].cancel, "")
    assert jobs.status(SCHEDULERS[name], "42") == state
    assert Entry.of("42").unknown_since is None
    assert cancelled.exists() == (state == "failed")


@pytest.fixture
def later(monkeypatch):
    """The state of job 42, when so many seconds have passed since the test began."""

    def state(name, seconds):
        monkeypatch.setattr(jobs, "time", SimpleNamespace(time=lambda: 1e9 + seconds))
        return jobs.status(SCHEDULERS[name], "42")

    return state


@pytest.mark.parametrize(("code", "state"), [(0, "success"), (3, "failed")])
def test_a_jobs_own_marker_tells_how_it_ended(code, state, mock, script, monkeypatch, tmp_path):
    monkeypatch.setenv("LD_LIBRARY_PATH", "/a b/it's:$lib")
    script.write_text(f'#!/bin/sh\n#$ -q x\ncd / && echo "$LD_LIBRARY_PATH" && exit {code}')
    submitted, cancelled = mock("qsub", "42\n").with_suffix(".input"), mock("qdel", "")
    jobs.submit(SCHEDULERS["sge"], script, 1, 900, 5)
    assert submitted.read_text().startswith("#!/bin/sh\n#$ -q x\n")
    assert jobs.status(SCHEDULERS["sge"], "42") == "running"

    done = subprocess.run(["/bin/sh", submitted], env={}, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (code, "/a b/it's:$lib\n")
    assert jobs.status(SCHEDULERS["sge"], "42") == state
    assert not cancelled.exists()
    assert not any((tmp_path / ".snakemake" / "cluster_jobs").iterdir())


def test_pbs_without_job_history_knows_a_running_job(tmp_path, later):
    (tmp_path / "qstat").write_text(f'#!/bin/sh\n[ "$2" = -x ] || echo "{PBS_RECORD.format("R")}"')
    (tmp_path / "qstat").chmod(0o755)
    assert [later("pbs", seconds) for seconds in (0, 9999)] == ["running", "running"]


@pytest.mark.parametrize("name", SCHEDULERS)
@pytest.mark.parametrize(("ping_code", "limit"), [(0, 120), (1, 3600)], ids=["lost", "outage"])
def test_a_job_that_stays_unknown_is_cancelled(name, ping_code, limit, mock, later, capsys):
    for program in ("qstat", "qacct", "bjobs", "bqueues", "squeue", "sacct", "sinfo"):
        mock(program, "Job <42> is not found\n", code=ping_code)
    cancelled = mock(SCHEDULERS[name].cancel, "")
    assert [later(name, seconds) for seconds in (0, limit - 1)] == ["running", "running"]
    assert not cancelled.exists()
    assert later(name, limit) == "failed"
    assert cancelled.read_text() == "42\n"
    assert "Job 42 is unknown" in capsys.readouterr().err


def test_an_answer_starts_the_wait_anew(mock, later):
    for seconds, answer in ((0, "?"), (100, "RUN\n"), (200, "?"), (300, "?")):
        mock("bjobs", answer), mock("bqueues", "")
        assert later("lsf", seconds) == "running"


def test_ctrl_c_during_a_query_cancels_this_runs_jobs(mock, tmp_path):
    """Snakemake itself forgets the jobs that it is asking about."""
    for name, text in (("bjobs", "echo > asked; sleep 1; echo PEND"), ("bkill", "echo $* >> gone")):
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}\n")
        (tmp_path / name).chmod(0o755)
    mock("bsub", "Job <41> is submitted.\n", later="Job <42> is submitted.\n")
    Entry("7").save()  # another run's
    command = [sys.executable, "-m", "mfe", "run", "smoke", "--profile", "cluster-generic"]
    variables = {"MFE_SCHEDULER": "lsf", "PATH": f"{tmp_path}:{os.defpath}"}
    run = OnTerminal([*command, "--seconds-between-status-checks=1"], env=os.environ | variables)
    while not (tmp_path / "asked").exists() or not Entry.of("42").marker:
        assert run.is_running(), run.wait() and run.shown.decode()
        time.sleep(0.02)
    (tmp_path / "asked").unlink()
    while not (tmp_path / "asked").exists():
        time.sleep(0.02)
    assert run.interrupt() != 0
    assert set((tmp_path / "gone").read_text().split()) == {"41", "42"}
    assert b"Traceback" not in run.shown


def test_the_command_prints_one_word_or_asks_for_the_scheduler(mock):
    def status(scheduler):
        command = [sys.executable, "-m", "mfe.study.cluster", "status", "42"]
        environment = os.environ | {"MFE_SCHEDULER": scheduler}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    mock("bjobs", "DONE\n")
    assert status("LSF").stdout == "success\n"
    unset = status("")
    assert unset.returncode == 1
    assert "MFE_SCHEDULER to one of: pbs, torque, sge, lsf, slurm" in unset.stderr
