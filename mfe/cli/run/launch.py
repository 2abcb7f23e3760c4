"""Snakemake's process, in which Ctrl-C ends the run cleanly at any moment.

Left alone, Snakemake prints a traceback unless it is scheduling, and calls stopped jobs failed.
This runs as a script and imports nothing of mfe, so that the Snakefile can choose its own copy.
"""

import atexit
import gc
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import NoReturn

# -P keeps Python files in the user's folder from standing in for installed modules.
SNAKEMAKE = [sys.executable, "-P", __file__]

_ONE_PRESS_SECONDS = 1.0  # a terminal and a parent process may both pass on the same Ctrl-C
_MOMENT_SECONDS = 0.1
_ABOUT_FAILED_JOBS = ("RuleException", "WorkflowError:\nAt least one job", "Error in ", "Exiting ")
_SLURM_RUN = "SLURM run ID: "  # the Slurm plugin logs this with the name that it gives to every job
_WHILE_SLURM_STOPS = (
    b"\nCancelling the jobs. Snakemake may wait three minutes; Ctrl-C again cuts that short.\n"
)


def hold_interrupts() -> None:
    """Make Ctrl-C wait until it is released, also in a process that this thread starts."""
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])


def release_interrupts() -> None:
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def _cancel_slurm_jobs(name: str) -> None:
    """Cancel a run's jobs by name. The plugin misses those it is submitting or asking about."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    command = ["scancel", f"--name={name}"]
    try:
        subprocess.run(command, check=True, timeout=60)
    except (OSError, subprocess.SubprocessError):
        print(f"Jobs may be left. Cancel them with: {' '.join(command)}", file=sys.__stderr__)


class _CtrlC:
    def __init__(self) -> None:
        self.pressed = False
        self._slurm_run = ""
        self._deaf_until = 0.0

    def handle(self, *_: object) -> None:
        if time.monotonic() >= self._deaf_until:
            if self._slurm_run and not self.pressed:
                atexit.register(_cancel_slurm_jobs, self._slurm_run)  # after the last submission
                with suppress(OSError):  # Ctrl-C also ends the reader of a pipe, such as tee
                    os.write(sys.stderr.fileno(), _WHILE_SLURM_STOPS)  # print is not reentrant
            self.pressed, self._deaf_until = True, time.monotonic() + _ONE_PRESS_SECONDS
            # Snakemake's log keeps the stream that it has, so trouble with cancelling still shows.
            sys.stderr = open(os.devnull, "w")  # noqa: SIM115
            raise KeyboardInterrupt

    def repeat_if_lost(self, unraisable: "sys.UnraisableHookArgs") -> None:
        """Send Ctrl-C again if it fell in a finalizer, where Python drops exceptions."""
        if unraisable.exc_type is KeyboardInterrupt:
            self._deaf_until = 0.0
            threading.Timer(_MOMENT_SECONDS, os.kill, (os.getpid(), signal.SIGINT)).start()
        else:
            sys.__unraisablehook__(unraisable)

    def note_slurm_run(self, record: logging.LogRecord) -> bool:
        if isinstance(record.msg, str) and record.msg.startswith(_SLURM_RUN):
            self._slurm_run = record.msg.removeprefix(_SLURM_RUN)
        return True

    def is_worth_logging(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.ERROR:
            return True
        message = record.getMessage()
        if message.startswith("RuleException") and not self.pressed:
            time.sleep(_MOMENT_SECONDS)  # a job's thread may hear of Ctrl-C before the main one
        return not (self.pressed and message.startswith(_ABOUT_FAILED_JOBS))


def _hold_in_this_thread(*_: object) -> None:
    """Hold Ctrl-C in a thread that starts jobs. A starting Python would print a traceback."""
    sys.setprofile(None)
    hold_interrupts()


def main() -> NoReturn:
    ctrl_c, stderr = _CtrlC(), sys.stderr
    threading.setprofile(_hold_in_this_thread)
    sys.unraisablehook = ctrl_c.repeat_if_lost
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, ctrl_c.handle)
    try:
        release_interrupts()
        gc.disable()  # as in mfe.loading
        from snakemake import cli
        from snakemake.logging import logger

        gc.freeze()
        gc.enable()
        logger.addFilter(ctrl_c.note_slurm_run)
        logger.addFilter(ctrl_c.is_worth_logging)
        sys.exit(cli.main())
    finally:
        if ctrl_c.pressed:
            print("\nStopped. The same command goes on from the finished jobs.", file=stderr)
            sys.exit(128 + signal.SIGINT)


if __name__ == "__main__":
    main()
