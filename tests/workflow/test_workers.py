"""A real workflow hands its short jobs to running processes, and records what each job used."""

import csv
import os
import sys
import tempfile
from pathlib import Path

import pytest

from tests.workflow.harness import Project

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are reused on Linux")

# Each process notes the logs that it writes, so those of the jobs whose work it did.
SITE = """
import os, sys

def note(event, given):
    if event == "open" and "logs/split/" in str(given[0]) and given[1] == "a":
        with open("workers.txt", "a") as file:
            print(os.getpid(), file=file)

sys.addaudithook(note)
"""
TRIALS = 4


def run_splits(folder, **variables):
    """The project, and the process that did each split."""
    (folder / "sitecustomize.py").write_text(SITE)
    search_path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    project = Project(folder, variables=variables | {"PYTHONPATH": search_path})
    project.configure(datasets=["ionosphere"], methods=["rfe"], trials=TRIALS).run(
        "--until", "split"
    )
    workers = (folder / "workers.txt").read_text().split()
    assert len(workers) == TRIALS
    return project, workers


def test_jobs_share_a_process_and_their_benchmarks_have_its_memory(tmp_path):
    with tempfile.TemporaryDirectory() as short:
        long = Path(f"{short}/x".ljust(75, "x"))
        long.mkdir()
        project, workers = run_splits(tmp_path, TMPDIR=str(long))
    assert len(set(workers)) < TRIALS
    for trial in range(1, TRIALS + 1):
        text = (project.results / f"benchmarks/split/ionosphere/trial{trial}.tsv").read_text()
        (row,) = csv.DictReader(text.splitlines(), delimiter="\t")
        log = (project.results / f"logs/split/ionosphere/trial{trial}.log").read_text()
        assert float(row["max_rss"]) == pytest.approx(float(log.split()[-1]), abs=1)


def test_reuse_can_be_turned_off(tmp_path):
    assert len(set(run_splits(tmp_path, MFE_REUSE_PROCESSES="0")[1])) == TRIALS
