"""Run one job without the workflow's scripts: ``python -m mfe.study.jobs JOB LOG ARGUMENT...``."""

import sys

from mfe.study.jobs.process import main
from mfe.study.jobs.startup import run_job

__all__ = ["main"]

if __name__ == "__main__":
    run_job(sys.argv[1], sys.argv[2:])
