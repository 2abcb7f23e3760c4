"""Turn a block into a table with samples in rows, and its annotation into sheet and names."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mfe.data.grid.building import build_table
from mfe.data.grid.numbers import MISSING_VALUES, strings
from mfe.data.grid.rows import Row
from mfe.data.grid.table import Table
from mfe.data.layout.block.finding import HEADER, OF_FEATURES, OF_SAMPLES, UNIT, Block, word_share
from mfe.data.layout.feature_names import Frame, describe_features, name_features
from mfe.data.layout.matrix import arranged
from mfe.data.reading.names import (
    ANALYTE,
    GENE_ID,
    SAMPLE_ID,
    SUMMARY,
    find_all,
    in_order_of,
    listing,
    means,
)
from mfe.data.reading.options import Needs, ReadOptions
from mfe.data.tools.known import NO_TOOL, Tool
from mfe.data.tools.recognition import calibrators, note_tool, tool_of

_STATISTIC = re.compile(r"average|mean|median|stdev|std|sd|sem|cv|rsd")
_FOOTER = re.compile(r"(max|plate)?(l?lod|[lu]loq)|missingdatafreq.*|normali[sz]ation|assaywarning")


def read_block(
    block: Block, source: str, options: ReadOptions, needs: Needs, notes: list[str], delimiter: str
) -> Table:
    """The block as a table with samples in rows. A worksheet has no `delimiter`."""
    tool = tool_of([*(title for title, _ in block.above), *block.beside.values()], "block", options)
    rows_are = options.orientation or _orientation(block, tool, options, needs)
    if tool is not NO_TOOL:
        note_tool(tool, notes)
    if remarks := [row for row in block.body if row.width == 1 and row.length < block.width]:
        notes.append(f"Rows left out (no values): {listing(row.first for row in remarks)}.")
        block = replace(block, body=[row for row in block.body if row not in remarks])
    arrange = _with_samples_in_rows if rows_are == "samples" else _with_features_in_rows
    table = arrange(block, tool, source, options, needs, notes, delimiter)
    sheet = {table.titles[at]: table.column(at) for at in table.declared.annotation_columns}
    ids = table.column(table.declared.names or 0)
    if left_out := calibrators(tool, ids, sheet, notes):
        return table.with_rows([row for row in range(len(table)) if row not in left_out])
    return table


def _orientation(block: Block, tool: Tool, options: ReadOptions, needs: Needs) -> str:
    """What the rows are. The side whose titles describe samples is that of the samples."""
    if tool is not NO_TOOL:
        return tool.rows_are
    above, beside = [title for title, _ in block.above], list(block.beside.values())
    if any(needs.features.intersection(entries) for _, entries in block.above):
        return "samples"
    if options.label and bool(find_all(above, options.label)) != bool(
        find_all(beside, options.label)
    ):
        return "features" if find_all(above, options.label) else "samples"

    def leaning(titles: list[str]) -> int:
        return sum(means(each, *OF_FEATURES) - means(each, *OF_SAMPLES) for each in titles)

    if any(means(title, UNIT) for title in above):
        return "samples"
    # The last title of a stack may as well be that of the column below it.
    has_corner = block.beside[0] == "" and len(block.body) > block.width
    return "samples" if leaning(above[: len(above) - has_corner]) > leaning(beside) else "features"


def _frame(titles: Sequence[str], columns: Sequence[list[str]], axis: str) -> Frame:
    named = (title or f"{axis} {at}" for at, title in enumerate(titles, 1))
    return dict(zip(named, columns, strict=True))


def _usual_names(frame: Frame, tool: Tool) -> list[str]:
    """The titles that the tool names its features by, or else the likeliest one."""

    def merit(title: str) -> tuple[bool, ...]:
        entries = frame[title]
        is_distinct = 2 * len(set(entries)) > len(entries)
        return is_distinct, word_share(entries) > 0.5, means(title, GENE_ID, ANALYTE)

    titles = list(frame)
    return [titles[at] for at in in_order_of(tool.names, titles)] or [max(titles, key=merit)]


def _named(
    frame: Frame, tool: Tool, source: str, options: ReadOptions, needs: Needs, notes: list[str]
) -> tuple[list[str], tuple[str, ...]]:
    """The features' names and descriptions."""
    title, names = name_features(frame, _usual_names(frame, tool), options, needs, source)
    others = listing((each for each in frame if each != title), 6)
    notes.append(
        f"Features are named by {title!r}" + f" (--names takes {others})" * bool(others) + "."
    )
    titles = [each for each in frame if each != title]
    return names, describe_features(titles, lambda at: frame[titles[at]], names)


def _id_position(titles: list[str], columns: list[list[str]], tool: Tool) -> int:
    """Which of the samples' annotations holds their ids: the first that is distinct."""
    if known := in_order_of(tool.samples, titles):
        return known[0]
    named = [at for at, title in enumerate(titles) if means(title, SAMPLE_ID)]
    order = [*([0] if titles[0] in ("", HEADER) else []), *named, *range(len(titles))]
    if tool.calibrators:  # which may repeat, and will be left out
        return order[0]
    return next((at for at in order if len(set(columns[at]) - {""}) == len(columns[at])), order[0])


def _with_features_in_rows(
    block: Block,
    tool: Tool,
    source: str,
    options: ReadOptions,
    needs: Needs,
    notes: list[str],
    delimiter: str,
) -> Table:
    columns = _without_summaries(block, notes)
    titles = [title for title, _ in block.above]
    sheet = [[entries[column] for column in columns] for _, entries in block.above]
    ids = _id_position(titles, sheet, tool)
    header = [block.beside.get(column, name) for column, name in enumerate(block.above[ids][1])]
    above = [Row(0, strings(entries), block.width) for _, entries in block.above]
    table = build_table(header, above + block.body, source, options.decimal, notes, delimiter)
    beside = [table.column(column)[len(above) :] for column in block.beside]
    frame = _frame(list(block.beside.values()), beside, "column")
    names, described = _named(frame, tool, source, options, needs, notes)
    turned = table.transposed(columns, titles + names)
    place = turned.place
    return replace(
        turned,
        declared=arranged(range(len(above)), ids, described and ("",) * len(above) + described),
        place=lambda row, column: (
            place(row, column)
            if column >= len(above)
            else f"{source}, row {titles[column]!r}, column {columns[row] + 1}"
        ),
    )


def _without_summaries(block: Block, notes: list[str]) -> list[int]:
    """The block's columns, less those that a row above calls a mean or a deviation."""
    marks = {}
    for column in reversed(block.columns):  # they stand last, which "SD" as a class does not
        over = [entries[column] for _, entries in block.above]
        mark = next((entry for entry in over if means(entry, _STATISTIC, SUMMARY)), None)
        has_gaps = any(entry.lower() in MISSING_VALUES for entry in over)
        if mark is None or not (has_gaps or means(mark, SUMMARY)):
            break
        marks[column] = mark if mark == over[0] else f"{mark} of {over[0]}"
    if marks:
        notes.append(f"Columns left out (summaries): {listing(reversed(marks.values()))}.")
    return [column for column in block.columns if column not in marks]


def _with_samples_in_rows(
    block: Block,
    tool: Tool,
    source: str,
    options: ReadOptions,
    needs: Needs,
    notes: list[str],
    delimiter: str,
) -> Table:
    columns, beside = _with_ids(block, tool)
    body = [row for row in block.body if not means(row.first, _FOOTER, SUMMARY)]
    if footer := [row.first for row in block.body if means(row.first, _FOOTER, SUMMARY)]:
        notes.append(f"Rows left out (no samples): {listing(footer)}.")
    above = [[entries[column] for column in columns] for _, entries in block.above]
    frame = _frame([title for title, _ in block.above], above, "row")
    names, described = _named(frame, tool, source, options, needs, notes)
    titled = beside | dict(zip(columns, names, strict=True))
    header = [titled[column] for column in range(block.width)]
    table = build_table(header, body, source, options.decimal, notes, delimiter)
    sheet = sorted(beside)
    ids = _id_position([header[at] for at in sheet], [table.column(at) for at in sheet], tool)
    of_column = dict(zip(columns, described, strict=False))
    descriptions = described and tuple(of_column.get(at, "") for at in range(block.width))
    return replace(table, declared=arranged(sheet, sheet[ids], descriptions))


def _with_ids(block: Block, tool: Tool) -> tuple[list[int], dict[int, str]]:
    """The columns of values, and the titles of the others.

    A column that lacks the id which nearly all features have, as Olink's figures of quality do, is
    one of the others.
    """
    columns, titles = block.columns, [title for title, _ in block.above]
    naming = [block.above[at][1] for at in in_order_of(tool.names, titles)]
    if len(naming) < 2 or not any(naming[-1][column] for column in columns):
        return columns, block.beside
    others = {column: naming[0][column] for column in columns if not naming[-1][column]}
    return [column for column in columns if column not in others], block.beside | others
