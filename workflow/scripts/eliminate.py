"""Run one method on one split.

Arguments: [--benchmark FILE] LOG DATA HALVES INITIAL OUTPUT TRIAL SPLIT
"""

import sys

from mfe.study.jobs.startup import run_job

run_job("eliminate", sys.argv[1:])
