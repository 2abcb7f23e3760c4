"""CSV, TSV and their relatives."""

import re

from mfe.data.formats.orange import read_orange, types_position, with_prefixed_roles
from mfe.data.grid.building import find_table
from mfe.data.grid.rows import Row, choose_delimiter, split_rows
from mfe.data.grid.table import Table
from mfe.data.reading.options import ReadOptions


def read_delimited(text: str, source: str, options: ReadOptions, notes: list[str]) -> Table:
    text, hinted = without_hint(text)
    delimiter = choose_delimiter(text, options.delimiter or hinted)
    return table_of_rows(split_rows(text, delimiter, source), source, options, notes, delimiter)


def without_hint(text: str) -> tuple[str, str | None]:
    """Excel may name the delimiter in the first line, which is then left blank."""
    hint = re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text)
    return (text[hint.end() :], hint[1]) if hint else (text, None)


def table_of_rows(
    rows: list[Row], source: str, options: ReadOptions, notes: list[str], delimiter: str = ""
) -> Table:
    """A plain table, or one with Orange's header. A worksheet has no `delimiter`."""
    if options.tool is not None:
        return find_table(rows, source, options, notes, delimiter)
    if (position := types_position(rows)) is not None:
        return read_orange(rows, position, source, options, notes, delimiter)
    return with_prefixed_roles(find_table(rows, source, options, notes, delimiter), notes)
