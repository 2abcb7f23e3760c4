"""Write the page. Arguments: [--benchmark FILE] LOG OUTPUT"""

import sys

from mfe.study.jobs.startup import run_job

run_job("report", sys.argv[1:])
