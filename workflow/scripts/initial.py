"""Train a split's initial SVM.

Arguments: [--benchmark FILE] LOG DATA HALVES OUTPUT SPLIT
"""

import sys

from mfe.study.jobs.startup import run_job

run_job("initial", sys.argv[1:])
