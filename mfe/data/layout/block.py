"""A block of values with annotation above it and beside it.

In a staircase, the titles of the rows above stand in the last column beside the block:

    .    .     Class  a    b
    id   name  mass   S1   S2
    1    urea  60.03  1.5  2.5

In a stack, they stand in the first column, and the columns beside the block share one of the rows:

    Assay    IL6     TNF     Plate
    UniProt  P05231  P01375
    S1       1.5     2.5     A
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from mfe.data.grid.building import build_table, header_position, usual_width
from mfe.data.grid.numbers import MISSING_VALUES, strings, to_value
from mfe.data.grid.rows import Row
from mfe.data.grid.table import Table
from mfe.data.layout.feature_names import Frame, describe_features, name_features
from mfe.data.layout.matrix import arranged
from mfe.data.reading.names import (
    ANALYTE,
    GENE_ID,
    LABEL,
    MASS_OR_TIME,
    PATIENT_ID,
    SAMPLE_ID,
    SAMPLE_TYPE,
    SUMMARY,
    find_all,
    in_order_of,
    listing,
    means,
)
from mfe.data.reading.options import Needs, ReadOptions
from mfe.data.tools.known import NO_TOOL, Tool
from mfe.data.tools.recognition import calibrators, note_tool, tool_of
from mfe.errors import MFEError

_MOST_TITLES = 2_000  # rows above the annotation
_MOST_ABOVE = 200
_ROWS_TO_INSPECT = _COLUMNS_TO_INSPECT = 50
_HEADER = "header"  # the title of a row that has none
_UNIT = re.compile("units?")
_OF_FEATURES = (
    GENE_ID,
    ANALYTE,
    MASS_OR_TIME,
    _UNIT,
    re.compile("alignmentid|formula|description"),
)
_OF_SAMPLES = (LABEL, PATIENT_ID, SAMPLE_TYPE, re.compile(r"sample.*|sex|age|batch(id)?|.*order"))
_STATISTIC = re.compile(r"average|mean|median|stdev|std|sd|sem|cv|rsd")
_FOOTER = re.compile(r"(max|plate)?(l?lod|[lu]loq)|missingdatafreq.*|normali[sz]ation|assaywarning")


@dataclass(frozen=True)
class Block:
    """The parts of a block, before its entries are read as numbers.

    Attributes
    ----------
    above : per row above the values its title, and its entry in each column of the table.
    beside : the title of each column that holds no values.
    """

    above: list[tuple[str, list[str]]]
    beside: dict[int, str]
    body: list[Row]
    width: int

    @property
    def columns(self) -> list[int]:
        return [column for column in range(self.width) if column not in self.beside]


def find_block(rows: list[Row], source: str, options: ReadOptions) -> Block | None:
    """The block that the rows hold; None for a plain table."""
    if options.header_row is not None and options.layout is None:
        return None
    block = _staircase(rows) or _stack(rows, source, options)
    if block is None and options.layout == "block":
        raise MFEError(
            f"{source}: no rows of annotation were found above a block of numbers. "
            "Leave out --layout."
        )
    return block


def _padded(row: Row, width: int) -> list[str]:
    return (row.entries.tolist() + [""] * width)[:width]


def _word_share(entries: Sequence[str]) -> float:
    """The share of words among the entries that are not missing; NaN if all are."""
    some = entries[:: 1 + len(entries) // _COLUMNS_TO_INSPECT]
    words = [_is_word(entry) for entry in some if entry.lower() not in MISSING_VALUES]
    return sum(words) / len(words) if words else math.nan


def _is_word(entry: str) -> bool:
    return math.isnan(to_value(entry.replace(",", "").replace(" ", "")))


def _margin(row: Row) -> int:
    return 0 if row.first else int((row.entries != "").argmax())


def _staircase(rows: list[Row]) -> Block | None:
    top = next((at for at, row in enumerate(rows[:_MOST_TITLES]) if not row.first), len(rows))
    steps = rows[top : top + _MOST_ABOVE]
    key = _margin(steps[0]) if steps else 0
    count = next((at for at, row in enumerate(steps) if _margin(row) != key), len(steps))
    if not key or len(rows) < top + count + 2:
        return None
    steps, header, body = steps[:count], rows[top + count], rows[top + count + 1 :]
    width = max(row.width for row in (*steps, header))
    # Rows of a plain table may lack a name, but its header then stands above them.
    if any(row.width >= width - 1 > key and row.first[0] != "!" for row in rows[:top]):
        return None
    titles = _padded(header, width)
    above = [(row.entries[key], _padded(row, width)) for row in steps]
    below = [entry for row in body[:_ROWS_TO_INSPECT] for entry in _padded(row, width)[key + 1 :]]
    if not (_is_header_of_steps(titles, key, above) and _word_share(below) < 0.2):
        return None
    beside = dict(enumerate(titles[: key + 1]))
    if any(titles[key + 1 :]):
        # Metabolon writes the title of this row and that of the column into one entry.
        of_row, _, beside[key] = re.sub(r"\s{2,}", "\t", titles[key]).rpartition("\t")
        above.insert(0, (of_row or _HEADER, titles))
    return Block(above, beside, body, width)


def _is_header_of_steps(titles: list[str], key: int, above: list[tuple[str, list[str]]]) -> bool:
    """Whether the row below the steps has titles, and is not the first of a plain table."""
    beside, over = titles[: key + 1], titles[key + 1 :]
    if not all(map(_is_word, beside)) or 2 * sum(map(bool, beside[:-1])) <= key:
        return False
    if not any(over):
        return len(above) > 1 or means(above[0][0], *_OF_FEATURES)
    if _word_share(over) <= 0.5:  # samples may be numbered
        return key > 1 and any(means(title, *_OF_FEATURES) for title in beside)
    # A header with an empty corner, above a row of labels, is one step.
    return len(above) > 1 or not _are_distinct(above[0][1][key:])


def _are_distinct(entries: list[str]) -> bool:
    filled = list(filter(None, entries))
    return len(set(filled)) > 0.8 * len(filled)


def _stack(rows: list[Row], source: str, options: ReadOptions) -> Block | None:
    top = header_position(rows, usual_width(rows), options.header_row, source)
    count = 1
    for row in rows[top + 1 : top + _MOST_ABOVE]:
        is_known = count > 1 and means(row.first, *_OF_FEATURES) and not row.first.isupper()
        if row.is_comment or not (is_known or _word_share(row.entries[1:].tolist()) > 0.8):
            break
        count += 1
    steps, body = rows[top : top + count], rows[top + count :]
    if not body or (count < 2 and options.layout != "block"):
        return None
    width = max(row.width for row in steps)
    above = [(row.first, _padded(row, width)) for row in steps]
    if _is_plain(above) and options.layout != "block":
        return None
    some = [_padded(row, width) for row in body[:: 1 + len(body) // _ROWS_TO_INSPECT]]
    beside = {0: ""}
    for column, entries in list(enumerate(zip(*some, strict=True)))[1:]:
        over = [each[column] for _, each in above if each[column]]
        is_titled = len(over) == 1 < count and means(over[0], *_OF_FEATURES, *_OF_SAMPLES)
        if is_titled or not over or _word_share(entries) > 0.8:
            beside[column] = over[-1] if over else ""
    block = Block(above, beside, body, width)
    is_mostly_numbers = 2 * len(block.columns) >= width - 1 or options.layout == "block"
    return block if block.columns and is_mostly_numbers else None


def _is_plain(above: list[tuple[str, list[str]]]) -> bool:
    """Whether the rows are a header of ids and rows of labels, as in any table of genes."""
    is_distinct = [_are_distinct(entries[1:]) for _, entries in above]
    for (title, _), has_names in zip(above[1:], is_distinct[1:], strict=True):
        if means(title, _UNIT) or (has_names and means(title, *_OF_FEATURES)):
            return False
    return is_distinct[0] or not any(is_distinct)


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
        return sum(means(each, *_OF_FEATURES) - means(each, *_OF_SAMPLES) for each in titles)

    if any(means(title, _UNIT) for title in above):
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
        return is_distinct, _word_share(entries) > 0.5, means(title, GENE_ID, ANALYTE)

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
    order = [*([0] if titles[0] in ("", _HEADER) else []), *named, *range(len(titles))]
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
