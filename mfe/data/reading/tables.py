"""The table of a data file, in whichever layout it has."""

from collections.abc import Callable, Collection
from dataclasses import replace

from mfe.data.formats.detection import DataFile
from mfe.data.grid.table import Declared, Table
from mfe.data.layout.long.columns import Columns, columns_of_table
from mfe.data.layout.long.keys import find_keys, may_be_long
from mfe.data.layout.long.large import large_parquet, large_text
from mfe.data.layout.long.pivot import pivot
from mfe.data.layout.orientation import starts_with_a_feature
from mfe.data.reading.options import Needs, ReadOptions, allows_layout
from mfe.data.tools.known import Tool
from mfe.data.tools.recognition import lacks_header, recognise


def file_table(
    file: DataFile,
    options: ReadOptions,
    needs: Needs,
    sheet_ids: Callable[[str], Collection[str]],
    notes: list[str],
) -> tuple[Table, Tool | None, ReadOptions]:
    """As `plain_table`, but a long table is turned into a wide one.

    `sheet_ids` gives the entries of the label sheet, which is not the worksheet that it is told.
    """

    def pivoted(columns: Columns, said: list[str]) -> Table | None:
        keys = find_keys(columns, options, needs, lambda: sheet_ids(columns.source))
        if keys is None:
            return None
        notes.extend(said)
        return pivot(columns, keys, options, needs, notes)

    is_open = allows_layout(options, "long") and not (options.orientation and not options.layout)
    said: list[str] = []
    if is_open and (columns := _large_columns(file, options, said)):
        if wide := pivoted(columns, said):
            return wide, None, options
        is_open = False
    table, tool, own_options = plain_table(file, options, needs, notes)
    is_open = is_open and table.declared == Declared() and may_be_long(table, options)
    if is_open and (wide := pivoted(columns_of_table(table), [])):
        return wide, None, options
    if options.layout == "long":
        raise table.question(f"{table.source}: this is no long table. Leave out --layout.")
    return table, tool, own_options


def _large_columns(file: DataFile, options: ReadOptions, notes: list[str]) -> Columns | None:
    if file.format == "parquet":
        return large_parquet(file.data, file.source)
    is_text = file.format in ("csv", "tsv")
    return large_text(file.text, file.source, options, notes) if is_text else None


def plain_table(
    file: DataFile,
    options: ReadOptions,
    needs: Needs,
    notes: list[str],
    may_lack_header: bool = False,
) -> tuple[Table, Tool | None, ReadOptions]:
    """The file's table, the tool that wrote it, and the options with which it was read."""
    table = file.table(options, notes, needs)
    if table.declared.is_arranged:
        return table, None, options
    tool = recognise(table, options)
    may_lack_header = may_lack_header or bool(tool and tool.may_lack_header)
    is_headless = (may_lack_header and lacks_header(table)) or starts_with_a_feature(table, needs)
    if is_headless and options.header_row is None and file.format in ("csv", "tsv", "xlsx"):
        notes.append(f"{file.source} has no header.")
        options = replace(options, header_row=0)
        table = file.table(options, [], needs)
    return table, tool, options
