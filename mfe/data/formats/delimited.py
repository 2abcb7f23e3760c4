"""CSV, TSV and their relatives."""

import re

from mfe.data.formats.orange import read_orange, types_position, with_prefixed_roles
from mfe.data.grid.building import find_table
from mfe.data.grid.rows import Row, choose_delimiter, split_rows
from mfe.data.grid.table import Table
from mfe.data.layout.block.arranging import read_block
from mfe.data.layout.block.finding import find_block
from mfe.data.reading.options import NO_NEEDS, Needs, ReadOptions, allows_layout


def read_delimited(
    text: str, source: str, options: ReadOptions, notes: list[str], needs: Needs = NO_NEEDS
) -> Table:
    text, hinted = without_hint(text)
    delimiter = choose_delimiter(text, options.delimiter or hinted)
    return table_of_rows(
        split_rows(text, delimiter, source), source, options, needs, notes, delimiter
    )


def without_hint(text: str) -> tuple[str, str | None]:
    """The text with a blank in place of a first line such as "sep=;", and that delimiter."""
    hint = re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text)
    return (text[hint.end() :], hint[1]) if hint else (text, None)


def table_of_rows(
    rows: list[Row],
    source: str,
    options: ReadOptions,
    needs: Needs,
    notes: list[str],
    delimiter: str = "",
) -> Table:
    """A plain table, a block, or a table with Orange's header. A worksheet has no `delimiter`."""
    if options.tool is None and (position := types_position(rows)) is not None:
        return read_orange(rows, position, source, options, notes, delimiter)
    if allows_layout(options, "block") and (block := find_block(rows, source, options)):
        notes.append(
            f"A block of values, below {len(block.above):,} rows of annotation "
            "(--layout plain reads it as it stands)."
        )
        return read_block(block, source, options, needs, notes, delimiter)
    table = find_table(rows, source, options, notes, delimiter)
    return with_prefixed_roles(table, notes) if options.tool is None else table
