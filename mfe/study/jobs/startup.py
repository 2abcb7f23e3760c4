"""The start of a job's process. A study has many short jobs, so it must be quick."""

import gc
import os
import signal
import sys
from importlib import import_module
from types import ModuleType
from typing import NoReturn

from mfe.loading import loading
from mfe.study.jobs import reuse

_SHORT_JOBS = ("split", "initial", "eliminate")


def run_job(job: str, arguments: list[str]) -> NoReturn:
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C acts at once, with no traceback
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])  # `mfe run` holds it back till here
    folder = os.environ.get(reuse.FOLDER_VARIABLE) if job in _SHORT_JOBS else None
    if folder and (status := reuse.hand_over(folder, [job, *arguments])) is not None:
        sys.exit(status)

    from mfe.study.jobs.process import main

    status = main(job, *arguments)
    gc.freeze()  # spares a last collection
    if folder and status == 0:
        reuse.stay(folder, main)
    sys.exit(status)


def load_job(name: str) -> ModuleType:
    with loading():
        return import_module(f"mfe.study.jobs.{name}")
