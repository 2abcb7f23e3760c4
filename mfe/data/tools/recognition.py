"""Recognise a tool's table, and declare its layout from what is known of the tool."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mfe.data.grid.numbers import to_number
from mfe.data.grid.table import Declared, Table
from mfe.data.reading.names import GENE_ID, SAMPLE_TYPE, in_order_of, listing, means, plain
from mfe.data.reading.options import Needs, ReadOptions
from mfe.data.tools.known import NO_TOOL, TOOLS, Tool
from mfe.errors import MFEError

_END_ROWS = 20
_UNFLAGGED = {"", "0", "false", "no", "-"}
Family = dict[int, str]  # the name of each column's sample


def tool_of(titles: Sequence[str], layout: str, options: ReadOptions) -> Tool:
    """The tool that writes a block or a long table with these titles, or else `NO_TOOL`."""
    if options.tool is not None:
        tool = TOOLS.get(options.tool, NO_TOOL)
        return tool if tool.layout == layout else NO_TOOL
    keys = "\n".join(map(plain, titles))
    fitting = (tool for tool in TOOLS.values() if tool.layout == layout and _has_signs(keys, tool))
    return next(fitting, NO_TOOL)


def _has_signs(keys: str, tool: Tool) -> bool:
    return all(re.search(rf"(?m)^(?:{sign})$", keys) for sign in tool.signs)


def recognise(table: Table, options: ReadOptions) -> Tool | None:
    """The tool that wrote a plain table."""
    if options.tool is not None:
        return TOOLS.get(options.tool)
    if table.declared != Declared():
        return None
    has_own_labels = options.labels is None and table.has(options.label)
    rows_are = options.orientation or ("samples" if has_own_labels else None)
    keys = "\n".join(map(plain, table.header))
    rows = range(len(table))
    ends = table.with_rows([*rows[:_END_ROWS], *rows[-_END_ROWS:]]).column(0)
    for tool in TOOLS.values():
        if tool.signs:
            fits = _has_signs(keys, tool)
        else:
            fits = any(re.match(start, name) for start in tool.flagged_names for name in ends)
        if fits and tool.layout == "plain" and rows_are in (None, tool.rows_are):
            return tool
    return None


def note_tool(tool: Tool, notes: list[str]) -> None:
    notes.append(f"Recognised: the layout of {tool.title} (--tool none reads it as it stands).")


def calibrators(
    tool: Tool, ids: list[str], sheet: dict[str, list[str]], notes: list[str]
) -> set[int]:
    """The samples that the tool marks as its own, by their id or their type."""
    marks = [ids, *(entries for title, entries in sheet.items() if means(title, SAMPLE_TYPE))]
    found = {row for entries in marks for row in in_order_of([tool.calibrators], entries)}
    if len(found) == len(ids):
        return set()
    if found:
        names = listing(dict.fromkeys(ids[row] for row in sorted(found)))
        notes.append(f"Samples left out (calibrators and controls, {len(found):,}): {names}.")
    return found


def lacks_header(table: Table) -> bool:
    """Whether the header is a name and numbers, as any other row of a sample's file is."""
    first, *others = table.header
    is_title = not first or means(first, GENE_ID) or plain(first) in ("id", "name")
    return not is_title and not np.isnan([*map(to_number, others)]).any()


def as_written_by(
    tool: Tool | None,
    table: Table,
    options: ReadOptions,
    needs: Needs,
    sheet_ids: Collection[str],
    notes: list[str],
) -> Table:
    """The table with its layout declared, its samples named, and no rows that the tool flags."""
    if tool is None and options.values is None:
        return table
    if tool:
        note_tool(tool, notes)
    tool = tool or NO_TOOL
    if not any(table.header) and len(table.header) == len(tool.titles):
        table = replace(table, header=list(tool.titles))
    naming = in_order_of(tool.names, table.header)
    declared = Declared(
        tool.rows_are,
        annotation_columns=frozenset({*_columns(table, tool.annotation), *naming}),
        names=next(iter(naming), None),
        spare_names=tuple(naming[1:]),
    )
    wanted = needs.features | set(needs.keep)
    table = _without_flagged(table, tool, declared.names or 0, wanted, notes)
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
    return in_order_of([pattern], table.header)


def _without_flagged(
    table: Table, tool: Tool, names_column: int, wanted: Collection[str], notes: list[str]
) -> Table:
    if not (tool.flagged_names or tool.flags or tool.flagged_entries):
        return table
    names = table.column(names_column)
    reasons: dict[int, str] = {}
    for column in _columns(table, tool.flags):
        for row, entry in enumerate(table.filled(column)):
            if entry.lower() not in _UNFLAGGED:
                reasons.setdefault(row, table.header[column])
    for title, pattern in tool.flagged_entries.items():
        for column in _columns(table, title):
            entries = table.column(column)
            reasons |= {row: entries[row] for row in in_order_of([pattern], entries)}
    for start, reason in tool.flagged_names.items():
        matches = re.compile(start).match
        reasons = {row: reason for row, name in enumerate(names) if matches(name)} | reasons
    reasons = {row: reason for row, reason in reasons.items() if names[row] not in wanted}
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
    """The family to read, its columns, and the names of the others; None if there are none."""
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
    return chosen, _with_short_ids(family, tool, sheet_ids), list(families)


def _merit(table: Table, family: Family, sheet_ids: Collection[str]) -> tuple[bool, bool]:
    """Whether a sheet names its very columns, and whether the tool computed it or wrote zeros."""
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


def _with_short_ids(family: Family, tool: Tool, sheet_ids: Collection[str]) -> Family:
    """The family with the tool's decoration taken off its ids, if the sheet writes them so."""
    found = {column: re.search(tool.sample_name, name) for column, name in family.items()}
    short = {column: each[0] for column, each in found.items() if each and each[0]}
    is_named = any(name in sheet_ids for name in short.values())
    return short if is_named and len(set(short.values())) == len(family) else family


def _pattern(name: str) -> re.Pattern[str]:
    """A family's columns in any punctuation: R writes "LFQ intensity A" as LFQ.intensity.A."""
    words = r"[\W_]*".join(plain(name))
    return re.compile(rf"{words}\)?(?::?[\W_](.+))?|(.+)[\W_]{words}[).]?", re.IGNORECASE)
