"""However a run goes, its tables are those of an undisturbed run on one core."""

import os
import shutil
import signal
import subprocess
import time

import pytest

from tests.workflow.harness import Project, jobs_in

CONFIG = {"trials": 1, "datasets": ["ionosphere"], "methods": ["mfeh", "rfe"]}
# A run is stopped the moment that such a file appears, before Snakemake has recorded it.
MOMENTS = ("work/initial/**/*.npz", "store/cells/**/*.npz", "tables/*.csv")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("undisturbed")).configure(**CONFIG)
    project.run("aggregate")
    return project


def stop_at(project, moment, signal_number):
    process = project.start(
        "aggregate",
        cores=2,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not any(project.results.glob(moment)):
        assert process.poll() is None, f"the run ended before it made {moment}"
        time.sleep(0.005)
    os.killpg(process.pid, signal_number)  # as a terminal does
    return process.wait()


@pytest.mark.parametrize("signal_number", [signal.SIGKILL, signal.SIGINT], ids=lambda s: s.name)
@pytest.mark.slow
def test_a_stopped_run_resumes(undisturbed, tmp_path, signal_number):
    project = Project(tmp_path).configure(**CONFIG)
    statuses = []
    for moment in MOMENTS:
        statuses.append(stop_at(project, moment, signal_number))
        if signal_number == signal.SIGKILL:
            project.run("--unlock")
    assert all(statuses[:2])
    assert not jobs_in(project.run("aggregate")).keys() & {"initial", "eliminate"}
    assert project.tables() == undisturbed.tables()


@pytest.mark.slow
def test_jobs_that_start_together_on_a_cold_cache_all_succeed(undisturbed, tmp_path):
    shutil.copytree(undisturbed.folder, tmp_path / "work")
    project = Project(tmp_path / "work", variables={"NUMBA_CACHE_DIR": str(tmp_path / "cold")})
    output = project.run("aggregate", "--forcerun", "eliminate", cores=4)
    assert "Execute 4 jobs" in output and "compile" not in jobs_in(output)
    assert list((tmp_path / "cold").rglob("*.nbc"))
    assert project.tables() == undisturbed.tables()
