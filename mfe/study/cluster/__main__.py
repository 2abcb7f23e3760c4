"""What Snakemake calls: `submit CORES MB MINUTES SCRIPT`, `status JOB` and `watch`."""

import argparse
import signal
import sys
from pathlib import Path

from mfe.errors import MFEError
from mfe.study.cluster import jobs, ledger
from mfe.study.cluster.answer import answer
from mfe.study.cluster.schedulers import Scheduler, chosen_scheduler
from mfe.study.cluster.watch import watch


def _submit(scheduler: Scheduler, script: Path, cores: int, mb: int, minutes: int) -> None:
    job = jobs.submit(scheduler, script, cores, mb, minutes)
    if not answer(job):  # the run has stopped, and its sidecar may be gone too
        jobs.cancel(scheduler, [ledger.Entry.of(job)])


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
