"""Draw the figures. Arguments: LOG FOLDER [PROCESSES]"""

import sys

from mfe.study.jobs.startup import run_job

run_job("plot", sys.argv[1:])
