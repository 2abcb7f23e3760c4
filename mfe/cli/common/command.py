"""Commands with their options in sections, and the types of those options."""

import csv
import shlex
from dataclasses import fields
from typing import Any

import click

from mfe.engine.notation import parse_number

COUNT = click.IntRange(min=1)


def option(declarations: str, text: str, **settings: Any) -> click.Option:
    settings.setdefault("show_default", "default" in settings and not settings.get("is_flag"))
    return click.Option(declarations.split(), help=text, **settings)


class SectionedCommand(click.Command):
    def __init__(
        self, *arguments: Any, sections: dict[str, list[click.Option]], **settings: Any
    ) -> None:
        super().__init__(*arguments, **settings)
        self._sections = sections
        self.params += [each for options in sections.values() for each in options]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[__name__] = shlex.join(["mfe", str(self.name), *args])
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for heading, options in self._sections.items():
            with formatter.section(heading):
                formatter.write_dl([row for each in options if (row := each.get_help_record(ctx))])


def command_line() -> str:
    """The running command, quoted for a shell."""
    return click.get_current_context().meta[__name__]


def take(kind: Any, given: dict[str, Any]) -> Any:
    """An instance of a dataclass, from the options that are named after its fields."""
    values = {field.name: given.pop(field.name, None) for field in fields(kind)}
    return kind(**{name: value for name, value in values.items() if value is not None})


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
        if (text := str(value).strip().lower()) in ("auto", "fewest"):
            return text
        if not text.isdecimal() or len(text) > 18 or int(text) < 1:
            self.fail(
                f"{value!r} is neither auto nor fewest nor a whole number from 1.", param, ctx
            )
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


NAMES: dict[str, Any] = {"type": Listed(), "multiple": True, "callback": joined, "metavar": "A,B"}
