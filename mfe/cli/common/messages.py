"""Errors and warnings as plain lines on stderr."""

import warnings
from typing import Any

import click

from mfe.errors import MFEError

_INTERRUPTED = 130  # what a shell reports for a command that Ctrl-C ended


class PlainGroup(click.Group):
    """Commands that end without a traceback. Click itself sees to a closed pipe."""

    def invoke(self, ctx: click.Context) -> Any:
        shown: set[str] = set()

        def show_once(message: Warning | str, *details: Any, **more: Any) -> None:
            if (text := " ".join(str(message).split())) not in shown:
                shown.add(text)
                say(f"Warning: {text}")

        try:
            with warnings.catch_warnings():
                warnings.showwarning = show_once
                return super().invoke(ctx)
        except MFEError as error:
            raise click.ClickException(_printable(str(error))) from error
        except MemoryError as error:
            raise click.ClickException("There is too little memory for this data.") from error
        except KeyboardInterrupt:
            warnings.simplefilter("ignore")  # joblib would speak of the tasks that it drops
            ctx.exit(_INTERRUPTED)


def say(*lines: str, to_stdout: bool = False) -> None:
    for line in lines:
        click.echo(_printable(line), err=not to_stdout)


def aligned(figures: dict[str, str]) -> list[str]:
    """A line for each, with the values in a column."""
    width = max(map(len, figures), default=0) + 2
    return [f"  {name + ':':{width}} {value}" for name, value in figures.items()]


def _printable(text: str) -> str:
    """Control characters from a file must not act on the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
