"""Draw a trial's halves.

Arguments: [--benchmark FILE] LOG DATA OUTPUT TRIAL
"""

import sys

from mfe.study.jobs.startup import run_job

run_job("split", sys.argv[1:])
