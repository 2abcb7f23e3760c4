"""Orange's tables: below the names a row of types and a row of roles, or both as in cD#name."""

import re
from dataclasses import replace

from mfe.data.grid.building import build_table
from mfe.data.grid.rows import Row
from mfe.data.grid.table import Declared, Table
from mfe.data.reading.options import ReadOptions

_NOT_MEASURED = {"s", "string", "text", "t", "time"}
_TYPES = _NOT_MEASURED | {"c", "continuous", "n", "numeric", "d", "discrete", "categorical"}
_ROLES = {"c", "class", "i", "ignore", "m", "meta", "w", "weight"}
_PREFIXED = re.compile(r"(?=[^#])([cimw]?)([CDST]?)#([^\d\s].*)")
_MOST_TITLES = 8


def types_position(rows: list[Row]) -> int | None:
    """Where the row of types is, if there is one."""
    for position, row in enumerate(rows[1 : 1 + _MOST_TITLES], 1):
        if _holds_types(row) and rows[position - 1].width >= row.width:
            # In a label sheet, a row such as "Sample 1, t, c" is a sample, and so is the last.
            if _holds_types(rows[-1]):
                return None
            return position if row.width > 2 or _words(rows[position + 1]) <= _ROLES else None
    return None


def read_orange(
    rows: list[Row],
    position: int,
    source: str,
    options: ReadOptions,
    notes: list[str],
    delimiter: str,
) -> Table:
    names, types, *body = rows[position - 1 :]
    # Without any role, that row is blank.
    roles = body.pop(0).entries.tolist() if _words(body[0]) <= _ROLES else []
    table = build_table(names.entries.tolist(), body, source, options.decimal, notes, delimiter)
    return _with_roles(table, types.entries.tolist(), roles, notes)


def with_prefixed_roles(table: Table, notes: list[str]) -> Table:
    found = [_PREFIXED.fullmatch(name) if "#" in name else None for name in table.header]
    if not any(found):
        return table
    header = [each[3] if each else name for each, name in zip(found, table.header, strict=True)]
    roles, types = ([each[part] if each else "" for each in found] for part in (1, 2))
    return _with_roles(replace(table, header=header), types, roles, notes)


def _holds_types(row: Row) -> bool:
    """Whether a row names types. A discrete column may list its values in place of its type."""
    if row.width < 2 or (row.first and not _is_type(row.first) and " " not in row.first):
        return False
    entries = list(filter(None, row.entries.tolist()))
    others = [entry for entry in entries if not _is_type(entry)]
    return not row.is_comment and 2 * len(others) <= len(entries) and all(" " in c for c in others)


def _is_type(entry: str) -> bool:
    """Whether an entry names a type. In capitals, T, N and C are classes."""
    return (entry.lower() if len(entry) > 1 else entry) in _TYPES


def _words(row: Row) -> set[str]:
    return _role_words(" ".join(row.entries.tolist()))


def _role_words(entry: str) -> set[str]:
    """The words of an entry that are not of the form key=value."""
    return {word for word in re.split(r"(?<!\\) ", entry.lower()) if word and "=" not in word}


def _with_roles(table: Table, types: list[str], roles: list[str], notes: list[str]) -> Table:
    words = {column: _role_words(entry) for column, entry in enumerate(roles[: len(table.header)])}
    classes = [column for column, each in words.items() if each & {"c", "class"}]
    others = {column for column, each in words.items() if each}
    others |= {column for column, kind in enumerate(types) if kind.lower() in _NOT_MEASURED}
    notes.append("Recognised: Orange's types and roles of columns (--tool none ignores them).")
    declared = Declared(
        rows_are="samples",
        annotation_columns=frozenset(others),
        label=classes[0] if len(classes) == 1 else None,
        needs_label=len(classes) > 1,
    )
    return replace(table, declared=declared)
