"""Order the features on all samples. Arguments: LOG DATA OUTPUT"""

import sys

from mfe.study.jobs.startup import run_job

run_job("rank_all", sys.argv[1:])
