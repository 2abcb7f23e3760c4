"""The start of a job's process. A study has many short jobs, so it must be quick."""

import gc
import os
import signal
import sys
import time
from typing import NoReturn

from mfe.study.jobs.reuse import FOLDER_VARIABLE, Workers

_SHORT_JOBS = ("split", "initial", "eliminate")


def run_job(job: str, arguments: list[str]) -> NoReturn:
    """Do the job or hand it to a worker, and exit with its status.

    The arguments are ``[--benchmark FILE] LOG``, and then those of the job's `run`.
    """
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C acts at once, with no traceback
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # `mfe run` holds it back till here
    folder = os.environ.get(FOLDER_VARIABLE) if job in _SHORT_JOBS else None
    workers = Workers(folder, job) if folder else None
    request = [job, str(time.process_time()), *arguments]
    if workers and (status := workers.hand_over(request)) is not None:
        sys.exit(status)

    status = _work(*request)
    gc.freeze()  # spares a last collection
    if workers and status == 0:
        workers.add(_work)
    sys.exit(status)


def _work(job: str, startup: str, *arguments: str) -> int:
    from mfe.study.jobs.process import main  # a job that is handed over has no use for it

    if arguments[0] == "--benchmark":
        return main(job, *arguments[2:], benchmark=arguments[1], startup=float(startup))
    return main(job, *arguments, startup=float(startup))
