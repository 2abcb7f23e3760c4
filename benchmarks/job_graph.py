"""How soon a study of 100,000 runs reaches the queue of Slurm.

    python -m benchmarks.job_graph [BATCHES]

The study has 100 copies of the synthetic data set, 50 trials and the paper's ten common methods.
Stand-ins for Slurm's commands come first on the path, so nothing is submitted.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

from benchmarks.measuring import print_table
from mfe.data.locations import workflow_root

DATASETS, TRIALS = 100, 50
STAND_INS = {"sbatch": 'echo "$*" >>"${0%/*}/submitted"; echo $$', "scancel": "", "squeue": ""}
STAND_INS |= dict.fromkeys(("sacct", "sacctmgr", "scontrol", "sinfo", "sshare"), "")


def write_study(folder: Path) -> Path:
    paper = yaml.safe_load((workflow_root() / "config" / "config.yaml").read_text())
    study = {
        "trials": TRIALS,
        "datasets": [{"name": f"set{i}", "source": "synthetic"} for i in range(DATASETS)],
        "methods": [method for method in paper["methods"] if isinstance(method, str)],
    }
    path = folder / "large.yaml"
    path.write_text(yaml.safe_dump(study))
    return path


def first_submissions(folder: Path, batches: int) -> tuple[float, float]:
    """The seconds until the first submission, and until the first that trains SVMs."""
    for name, script in STAND_INS.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    submitted, log = folder / "submitted", folder / "log"
    submitted.touch()
    command = [sys.executable, "-m", "mfe", "run", str(write_study(folder)), "--profile=slurm"]
    path = {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}
    start, moments = time.perf_counter(), []
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, f"--batches={batches}"],
            cwd=folder,
            env=os.environ | path,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        for mark in ("snakemake", "initial"):
            while mark not in submitted.read_text():
                if process.poll() is not None:
                    sys.exit(log.read_text())
                time.sleep(0.1)
            moments.append(time.perf_counter() - start)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
    return moments[0], moments[1]


def report(batches: int = 25) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        first, training = first_submissions(Path(folder), batches)
    print_table(
        f"100,000 runs in {batches} batches, under the Slurm profile",
        ["first submission", "first that trains SVMs"],
        [[f"{first:.0f} s", f"{training:.0f} s"]],
    )


if __name__ == "__main__":
    report(*map(int, sys.argv[1:]))
