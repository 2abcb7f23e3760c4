"""The start of a job's process. A study has many short jobs, so it must be quick."""

import gc
import signal
import sys
import time
from typing import NoReturn

from mfe.study.jobs.process import main
from mfe.study.jobs.reuse import Workers


def run_job(job: str, arguments: list[str]) -> NoReturn:
    """Do the job and exit with its status. A short job leaves a worker behind.

    The arguments are ``[--benchmark FILE] LOG``, and then those of the job's `run`.
    """
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C acts at once, with no traceback
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # `mfe run` holds it back till here
    workers = Workers.like_this_process()
    status = _work(job, str(time.process_time()), *arguments)
    gc.freeze()  # spares a last collection
    if workers and status == 0:
        workers.add(_work)
    sys.exit(status)


def _work(job: str, startup: str, *arguments: str) -> int:
    if arguments[0] == "--benchmark":
        return main(job, *arguments[2:], benchmark=arguments[1], startup=float(startup))
    return main(job, *arguments, startup=float(startup))
