"""Write the tables. Arguments: [--benchmark FILE] LOG FOLDER"""

import sys

from mfe.study.jobs.startup import run_job

run_job("aggregate", sys.argv[1:])
