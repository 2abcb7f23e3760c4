"""A command's one line for Snakemake, which stops listening at Ctrl-C."""

import os
import sys


def answer(line: str) -> bool:
    """Whether it was heard. It is unbuffered, so nothing is left to fail when Python exits."""
    try:
        os.write(sys.stdout.fileno(), f"{line}\n".encode())
    except BrokenPipeError:
        return False
    return True
