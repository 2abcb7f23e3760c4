"""Fetch or read a data set, and store it. Arguments: LOG OUTPUT"""

import sys

from mfe.study.jobs.startup import run_job

run_job("data", sys.argv[1:])
