"""`mfe run --batches N`: a large study's cells in parts, each of which Snakemake plans alone."""

import re
import signal
import subprocess
import sys

from mfe.cli.common.messages import say
from mfe.cli.run.launch import SNAKEMAKE, hold_interrupts, release_interrupts
from mfe.errors import MFEError

_FORCES = re.compile(r"--force(all|run)?(=.*)?|-[a-z]*[FR].*|-[a-z]*f[a-z]*")
DRY_RUN = re.compile(r"--dry-?run|-[a-z]*n[a-z]*")


def take_batches(options: list[str]) -> tuple[int, list[str]]:
    """The number of batches, or 0 if none are asked for, and the options that are Snakemake's."""
    for place, option in enumerate(options):
        if option.partition("=")[0] == "--batches":
            end = place + (1 if "=" in option else 2)
            value = "=".join(options[place:end]).partition("=")[2]
            if not value.isdecimal() or int(value) < 1:
                raise MFEError(f"--batches must be a whole number of at least 1, not {value!r}.")
            if forcing := next(filter(_FORCES.fullmatch, options), None):
                raise MFEError(
                    f"With --batches, {forcing} would compute the same jobs again and again. "
                    "Delete the results that are to be made anew instead."
                )
            return int(value), options[:place] + options[end:]
    return 0, options


def run_batches(arguments: list[str], count: int) -> None:
    """Returns if all cells are complete. A dry run ends after the first batch."""
    for batch in range(1, count + 1):
        say(f"Batch {batch} of {count}")
        status = _run([*SNAKEMAKE, "cells", f"--batch=cells={batch}/{count}", *arguments])
        if status or any(map(DRY_RUN.fullmatch, arguments)):
            sys.exit(status)
    say("All batches are done. Planning the tables and the report.")


def _run(command: list[str]) -> int:
    """Snakemake must get to cancel its jobs, however this process is asked to stop."""
    stopped: list[int] = []

    def stop(number: int, _: object) -> None:
        stopped.append(number)
        process.send_signal(number)

    heeded = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    hold_interrupts()
    with subprocess.Popen(command) as process:
        usual = {number: signal.signal(number, stop) for number in heeded}
        release_interrupts()
    for number, handler in usual.items():
        signal.signal(number, handler)
    return 128 + stopped[0] if stopped else int(process.returncode != 0)
