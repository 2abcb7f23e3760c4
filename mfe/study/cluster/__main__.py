"""What Snakemake calls: `submit CORES MB MINUTES SCRIPT`, `status JOB` and `watch`."""

import argparse
import os
import signal
import sys
import time
import uuid
from pathlib import Path

from mfe.errors import MFEError
from mfe.study.cluster import jobs
from mfe.study.cluster.schedulers import Scheduler, chosen_scheduler


def answer(line: str) -> bool:
    """Print a line for Snakemake, and return whether it still listened, as it does until Ctrl-C.

    The line is unbuffered, so nothing is left to fail when Python exits.
    """
    try:
        os.write(sys.stdout.fileno(), f"{line}\n".encode())
    except BrokenPipeError:
        return False
    return True


def watch(scheduler: Scheduler) -> None:
    """Run beside Snakemake as its sidecar, and cancel the jobs that it leaves behind.

    Snakemake's own cancelling misses every job whose state it is asking for at that moment. It
    sends SIGTERM when it ends. If it is killed, its next run resumes the jobs.
    """
    run, parent, received = uuid.uuid4().hex, os.getppid(), []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: received.append(number))
    if not answer(run):
        return
    while os.getppid() == parent:
        time.sleep(0.1)
        if received:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # also for the scheduler's command
            is_last = signal.SIGTERM in received
            if entries := list(jobs.entries_of(run)):
                print(f"Cancelling the jobs in the queue: {len(entries)}.", file=sys.stderr)
                jobs.cancel(scheduler, entries)
            if is_last:
                return


def _submit(scheduler: Scheduler, script: Path, cores: int, mb: int, minutes: int) -> None:
    job = jobs.submit(scheduler, script, cores, mb, minutes)
    if not answer(job):  # the run has stopped, and its sidecar may be gone too
        jobs.cancel(scheduler, [jobs.Entry.of(job)])


def _status(scheduler: Scheduler, job: str) -> None:
    answer(jobs.status(scheduler, job))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m mfe.study.cluster", description=__doc__)
    commands = parser.add_subparsers(required=True)
    submit = commands.add_parser("submit")
    for name in ("cores", "mb", "minutes"):
        submit.add_argument(name, type=int)
    submit.add_argument("script", type=Path)
    submit.set_defaults(command=_submit)
    status = commands.add_parser("status")
    status.add_argument("job")
    status.set_defaults(command=_status)
    commands.add_parser("watch").set_defaults(command=watch)

    arguments = vars(parser.parse_args())
    command = arguments.pop("command")
    # Ctrl-C must not lose a job that is being submitted, and Snakemake cannot bear a killed query.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        command(chosen_scheduler(), **arguments)
    except MFEError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
