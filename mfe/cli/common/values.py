"""Types of option values."""

import csv
from typing import Any

import click

from mfe.engine.notation import parse_number


class Number(click.ParamType):
    """A number, which may be written as a power: 2^-5."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: Any) -> float:
        try:
            return float(parse_number(str(value)))
        except (ValueError, OverflowError):
            self.fail(f"{value!r} is not a number such as 0.5 or 2^-5.", param, ctx)


class CountOrAuto(click.ParamType):
    name = "number or auto"

    def convert(self, value: Any, param: click.Parameter | None, ctx: Any) -> int | str:
        if (text := str(value).strip().lower()) == "auto":
            return text
        if not text.isdecimal() or len(text) > 18 or int(text) < 1:
            self.fail(f"{value!r} is neither auto nor a whole number from 1.", param, ctx)
        return int(text)


class Listed(click.ParamType):
    """Values separated by commas. One that holds a comma goes in double quotes, as in CSV."""

    name = "list"

    def __init__(self, kind: click.ParamType = click.STRING) -> None:
        self.kind = kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: Any) -> tuple[Any, ...]:
        rows = csv.reader(value.splitlines(), skipinitialspace=True)
        entries = (entry.strip() for row in rows for entry in row)
        return tuple(self.kind.convert(entry, param, ctx) for entry in entries if entry)


def joined(ctx: click.Context, param: click.Parameter, lists: Any) -> tuple[str, ...]:
    """The callback of a `Listed` option that may be repeated."""
    return tuple(value for values in lists for value in values)
