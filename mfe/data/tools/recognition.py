"""Recognise a tool's table, and declare its layout from what is known of the tool."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from mfe.data.grid.numbers import to_number
from mfe.data.grid.table import Declared, Table
from mfe.data.reading.names import GENE_ID, listing, means, plain
from mfe.data.reading.options import ReadOptions
from mfe.data.tools.known import TOOLS, Tool
from mfe.errors import MFEError

_NO_TOOL = Tool("")
_LAST_ROWS = 20
_UNFLAGGED = {"", "0", "false", "no", "-"}
Family = dict[int, str]  # the name of each column's sample


def recognise(table: Table, options: ReadOptions) -> Tool | None:
    if options.tool is not None:
        return TOOLS.get(options.tool)
    if table.declared != Declared():
        return None
    has_own_labels = options.labels is None and table.has(options.label)
    rows_are = options.orientation or ("samples" if has_own_labels else None)
    keys = "\n".join(map(plain, table.header))
    last = table.with_rows(range(len(table))[-_LAST_ROWS:]).column(0)
    for tool in TOOLS.values():
        if tool.signs:
            fits = all(re.search(rf"(?m)^(?:{sign})$", keys) for sign in tool.signs)
        else:
            fits = any(re.match(start, name) for start in tool.flagged_names for name in last)
        if fits and rows_are in (None, tool.rows_are):
            return tool
    return None


def lacks_header(table: Table, tool: Tool) -> bool:
    first, *others = table.header
    is_title = not first or means(first, GENE_ID) or plain(first) in ("id", "name")
    return tool.may_lack_header and not is_title and not np.isnan([*map(to_number, others)]).any()


def as_written_by(
    tool: Tool | None,
    table: Table,
    options: ReadOptions,
    sheet_ids: Collection[str],
    notes: list[str],
) -> Table:
    """The table with its layout declared, its samples named, and no rows that the tool flags."""
    if tool is None and options.values is None:
        return table
    if tool:
        notes.append(f"Recognised: the layout of {tool.title} (--tool none reads it as it stands).")
    tool = tool or _NO_TOOL
    names = next((column for name in tool.names for column in _columns(table, name)), None)
    annotation = {*_columns(table, tool.annotation), *([] if names is None else [names])}
    declared = Declared(tool.rows_are, annotation_columns=frozenset(annotation), names=names)
    table = _without_flagged(table, tool, names or 0, notes)
    if not (found := choose_family(table, tool, options.values, sheet_ids)):
        return replace(table, declared=declared)
    chosen, family, others = found
    notes.append(
        f"Values: {chosen!r}"
        + (f" (--values takes {listing(map(repr, others))})." if others else ".")
    )
    declared = replace(
        declared,
        annotation_columns=frozenset(range(len(table.header))) - frozenset(family),
        is_complete=True,
        zeros=tool.title if tool.zero_is_missing and chosen not in tool.counts else None,
    )
    header = [family.get(column, name) for column, name in enumerate(table.header)]
    return replace(table, header=header, declared=declared)


def _columns(table: Table, pattern: str) -> list[int]:
    matches = re.compile(pattern).fullmatch
    return [column for column, name in enumerate(table.header) if pattern and matches(plain(name))]


def _without_flagged(table: Table, tool: Tool, names_column: int, notes: list[str]) -> Table:
    if not tool.flagged_names:
        return table
    names = table.column(names_column)
    reasons: dict[int, str] = {}
    for column in _columns(table, tool.flags):
        for row, entry in enumerate(table.filled(column)):
            if entry.lower() not in _UNFLAGGED:
                reasons.setdefault(row, table.header[column])
    for start, reason in tool.flagged_names.items():
        matches = re.compile(start).match
        reasons = {row: reason for row, name in enumerate(names) if matches(name)} | reasons
    if not reasons:
        return table
    if len(reasons) == len(table):
        raise MFEError(
            f"{table.source}: {tool.title} flags every row. Give --tool none to keep them."
        )
    for reason in dict.fromkeys(reasons.values()):
        flagged = [names[row] for row in sorted(reasons) if reasons[row] == reason]
        notes.append(f"Rows left out ({reason}): {listing(flagged, 5)}.")
    return table.with_rows([row for row in range(len(table)) if row not in reasons])


def choose_family(
    table: Table, tool: Tool, wanted: str | None, sheet_ids: Collection[str]
) -> tuple[str, Family, list[str]] | None:
    """Its name, its columns, and the names of the others. None if the table has no families."""
    known = {plain(name): name for name in (*tool.families, *tool.counts)}
    names = [*known.values(), *([wanted] if wanted and plain(wanted) not in known else [])]
    families = _families(table, names, tool)
    if wanted is not None:
        chosen = known.get(plain(wanted), wanted)
        if chosen not in families:
            raise MFEError(
                f"{table.source}: no column starts or ends with --values {wanted!r}. "
                f"Choose from {listing(families or table.titles)}."
            )
    elif families:
        chosen = max(families, key=lambda name: _merit(table, families[name], sheet_ids))
    else:
        return None
    family = families.pop(chosen)
    if any(table.header[column] in sheet_ids for column in family):
        family = {column: table.header[column] for column in family}
    return chosen, family, list(families)


def _merit(table: Table, family: Family, sheet_ids: Collection[str]) -> tuple[bool, bool]:
    """A sheet may name the very columns. A tool writes zeros for what it was not asked for."""
    is_named = any(table.header[column] in sheet_ids for column in family)
    return is_named, any(np.nan_to_num(table.values[:, column]).any() for column in family)


def _families(table: Table, names: list[str], tool: Tool) -> dict[str, Family]:
    families: dict[str, Family] = {name: {} for name in names}
    patterns = {name: _pattern(name) for name in sorted(names, key=len, reverse=True)}
    alone = {}
    for column, title in enumerate(table.header):
        for name, pattern in patterns.items():
            if found := pattern.fullmatch(title):
                sample = found[1] or found[2]
                if not sample:
                    alone[name] = {column: Path(table.source).name}
                elif not re.fullmatch(tool.totals, plain(sample)):
                    families[name][column] = sample
                break
    # A column without a sample's name is a total, unless the whole file is one sample's.
    if not any(families.values()):
        families |= alone
    return {name: family for name, family in families.items() if family}


def _pattern(name: str) -> re.Pattern[str]:
    """R writes "LFQ intensity A" as LFQ.intensity.A."""
    words = r"[\W_]*".join(plain(name))
    return re.compile(rf"{words}(?:[\W_](.+))?|(.+)[\W_]{words}", re.IGNORECASE)
