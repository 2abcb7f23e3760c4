"""Find a block of values with annotation above it and beside it.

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
from dataclasses import dataclass
from itertools import takewhile

from mfe.data.grid.building import header_position, usual_width
from mfe.data.grid.numbers import MISSING_VALUES, to_value
from mfe.data.grid.rows import Row
from mfe.data.reading.names import (
    ANALYTE,
    GENE_ID,
    LABEL,
    MASS_OR_TIME,
    PATIENT_ID,
    SAMPLE_TYPE,
    means,
)
from mfe.data.reading.options import ReadOptions
from mfe.errors import MFEError

_MOST_TITLES = 2_000  # rows above the annotation
_MOST_ABOVE = 200
_ROWS_TO_INSPECT = _COLUMNS_TO_INSPECT = 50
HEADER = "header"  # the title of a row that has none
UNIT = re.compile("units?")
OF_FEATURES = (
    GENE_ID,
    ANALYTE,
    MASS_OR_TIME,
    UNIT,
    re.compile("alignmentid|formula|description"),
)
OF_SAMPLES = (LABEL, PATIENT_ID, SAMPLE_TYPE, re.compile(r"sample.*|sex|age|batch(id)?|.*order"))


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


def word_share(entries: Sequence[str]) -> float:
    """The share of words among the entries that are not missing; NaN if all are."""
    some = entries[:: 1 + len(entries) // _COLUMNS_TO_INSPECT]
    words = [_is_word(entry) for entry in some if entry.lower() not in MISSING_VALUES]
    return sum(words) / len(words) if words else math.nan


def _is_word(entry: str) -> bool:
    return math.isnan(to_value(entry.replace(",", "").replace(" ", "")))


def _margin(row: Row) -> int:
    """The column of a step's title. A remark may stand in the empty corner to its left."""
    is_filled = row.entries != ""
    start = 1 if is_filled[0] and not is_filled[1:3].any() and row.width > 3 else 0
    return start + int(is_filled[start:].argmax())


def _first_step(rows: list[Row]) -> int | None:
    """Where the staircase starts. Titles may stand above it, but no header of a plain table."""
    width = usual_width(rows)
    for at, row in enumerate(rows[:_MOST_TITLES]):
        if 2 * row.width > width and 0 < _margin(row) < row.width - 1:
            return at
        if row.width >= width - 1 > 2 and not row.first.startswith("!"):
            break
    return None


def _staircase(rows: list[Row]) -> Block | None:
    if (top := _first_step(rows)) is None:
        return None
    key = _margin(rows[top])
    steps = list(takewhile(lambda row: _margin(row) == key, rows[top : top + _MOST_ABOVE]))
    if len(rows) < top + len(steps) + 2:
        return None
    header, *body = rows[top + len(steps) :]
    width = max(row.width for row in (*steps, header))
    titles = _padded(header, width)
    above = [(row.entries[key], _padded(row, width)) for row in steps]
    if not _is_header_of_steps(titles, key, above):
        return None
    beside = dict(enumerate(titles[: key + 1]))
    for column, entries in enumerate(_some_columns(body, width)):
        over = [each[column] for _, each in above if each[column]]
        if column > key and (word_share(entries) > 0.8 or not (over or any(entries))):
            beside[column] = next(iter(over), titles[column])
    if 2 * (len(beside) - key - 1) >= width - key - 1:
        return None
    if any(title for column, title in enumerate(titles) if column not in beside):
        # Metabolon writes the title of this row and that of the column into one entry.
        of_row, _, beside[key] = re.sub(r"\s{2,}", "\t", titles[key]).rpartition("\t")
        above.insert(0, (of_row or HEADER, titles))
    return Block(above, beside, body, width)


def _some_columns(body: list[Row], width: int) -> list[tuple[str, ...]]:
    """The columns, in rows that are spread evenly over the body."""
    some = [_padded(row, width) for row in body[:: 1 + len(body) // _ROWS_TO_INSPECT]]
    return list(zip(*some, strict=True))


def _is_header_of_steps(titles: list[str], key: int, above: list[tuple[str, list[str]]]) -> bool:
    """Whether the row below the steps has titles, and is not the first of a plain table."""
    beside, over = titles[: key + 1], titles[key + 1 :]
    if not all(map(_is_word, beside)) or 2 * sum(map(bool, beside[:-1])) <= key:
        return False
    if 2 * sum(map(bool, over)) < len(over):
        return len(above) > 1 or means(above[0][0], *OF_FEATURES)
    if word_share(over) <= 0.5:  # samples may be numbered
        return key > 1 and any(means(title, *OF_FEATURES) for title in beside)
    # A header with an empty corner, above a row of labels, is one step.
    return len(above) > 1 or not _are_distinct(above[0][1][key:])


def _are_distinct(entries: list[str]) -> bool:
    filled = list(filter(None, entries))
    return len(set(filled)) > 0.8 * len(filled)


def _stack(rows: list[Row], source: str, options: ReadOptions) -> Block | None:
    top = header_position(rows, usual_width(rows), options.header_row, source)
    count = 1
    for row in rows[top + 1 : top + _MOST_ABOVE]:
        is_known = count > 1 and means(row.first, *OF_FEATURES) and not row.first.isupper()
        if row.is_comment or not (is_known or word_share(row.entries[1:].tolist()) > 0.8):
            break
        count += 1
    steps, body = rows[top : top + count], rows[top + count :]
    if not body or (count < 2 and options.layout != "block"):
        return None
    width = max(row.width for row in steps)
    above = [(row.first, _padded(row, width)) for row in steps]
    if _is_plain(above) and options.layout != "block":
        return None
    beside = {0: ""}
    for column, entries in enumerate(_some_columns(body, width)[1:], 1):
        over = [each[column] for _, each in above if each[column]]
        is_titled = len(over) == 1 < count and means(over[0], *OF_FEATURES, *OF_SAMPLES)
        if is_titled or not over or word_share(entries) > 0.8:
            beside[column] = over[-1] if over else ""
    block = Block(above, beside, body, width)
    is_mostly_numbers = 2 * len(block.columns) >= width - 1 or options.layout == "block"
    return block if block.columns and is_mostly_numbers else None


def _is_plain(above: list[tuple[str, list[str]]]) -> bool:
    """Whether the rows are a header of ids and rows of labels, as in any table of genes."""
    is_distinct = [_are_distinct(entries[1:]) for _, entries in above]
    for (title, _), has_names in zip(above[1:], is_distinct[1:], strict=True):
        if means(title, UNIT) or (has_names and means(title, *OF_FEATURES)):
            return False
    return is_distinct[0] or not any(is_distinct)
