"""Fill the cache of compiled code. Arguments: LOG FLAG"""

import sys

from mfe.study.jobs.startup import run_job

run_job("compile", sys.argv[1:])
