"""Check and list the results. Arguments: [--benchmark FILE] LOG OUTPUT"""

import sys

from mfe.study.jobs.startup import run_job

run_job("index", sys.argv[1:])
