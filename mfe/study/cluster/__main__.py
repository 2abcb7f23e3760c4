"""What Snakemake calls: `submit CORES MB MINUTES SCRIPT`, `status JOB` and `watch`."""

import argparse
import signal
import sys
from pathlib import Path

from mfe.errors import MFEError
from mfe.study.cluster import jobs
from mfe.study.cluster.schedulers import chosen_scheduler
from mfe.study.cluster.watch import watch


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m mfe.study.cluster", description=__doc__)
    commands = parser.add_subparsers(required=True)
    submit = commands.add_parser("submit")
    for name in ("cores", "mb", "minutes"):
        submit.add_argument(name, type=int)
    submit.add_argument("script", type=Path)
    submit.set_defaults(command=jobs.submit)
    status = commands.add_parser("status")
    status.add_argument("job")
    status.set_defaults(command=jobs.status)
    commands.add_parser("watch").set_defaults(command=watch)

    arguments = vars(parser.parse_args())
    command = arguments.pop("command")
    # Ctrl-C must not lose a job that is being submitted, and Snakemake cannot bear a killed query.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        if answer := command(chosen_scheduler(), **arguments):
            print(answer)
    except MFEError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
