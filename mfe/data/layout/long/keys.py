"""Recognise a long table, and find its columns of samples, of features and of values.

Two columns are the keys if both repeat, and together they tell the rows apart. A wide table of
patients and visits has such a pair too, but it has many columns of values and a long one has few.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from mfe.data.grid.table import Table
from mfe.data.labels.ids import match_ids
from mfe.data.layout.long.columns import Column, Columns
from mfe.data.reading.limits import MAX_SAMPLES
from mfe.data.reading.names import (
    ANALYTE,
    GENE_ID,
    LABEL,
    PATIENT_ID,
    ROW_NUMBER,
    SAMPLE_ID,
    find,
    find_all,
    in_order_of,
    listing,
    means,
)
from mfe.data.reading.options import Needs, ReadOptions
from mfe.data.tools.known import NO_TOOL, Tool
from mfe.data.tools.recognition import tool_of
from mfe.errors import MFEError

MOST_COLUMNS = 300
_VALUE = re.compile(
    r"(raw|norm|normali[sz]ed|relative|rel|log2?|log10|peak|read|lfq|calc|mean)?"
    r"(values?|counts?|reads|intensity|abundance|quantity|expression|expr|concentration|conc|area"
    r"|signal|level|amount|measurement|result|npx|rfu|mfi|tpm|fpkm|rpkm|cpm|c[tq]|beta)"
)
_SAMPLE = re.compile(r"(sample|specimen|array|run|(raw)?file|library)(id|name)?|barcode")
_DESIGN = re.compile(
    r"time(point)?|visit|day|week|month|year|dose|treatment|tissue|site|sex|gender|batch|plate"
    r"|(bio|tech)?rep(licate)?|chr(om(osome)?)?|strand"
)
_FEW_VALUES = 8  # columns of numbers that vary with both keys
_MOST_KEYS = 24
_IDS_TO_TRY = 200
_LEAST_FILLED = 0.03  # of all pairs of a sample and a feature
_MOST_REPEATS = 12
_ROWS_TO_INSPECT = 3_000


@dataclass(frozen=True)
class Keys:
    """The columns that make a long table. Several may name a sample together."""

    samples: list[Column]
    features: Column
    values: Column
    tool: Tool


def may_be_long(table: Table, options: ReadOptions) -> bool:
    """Whether the table is worth a search for keys, to judge by its header and some rows."""
    titles = table.titles
    if not 3 <= len(titles) <= MOST_COLUMNS:
        return False
    if _is_declared(titles, options):
        return True
    has_few_numbers = np.count_nonzero(~table.is_text_column) <= 2 * _FEW_VALUES
    if not (has_few_numbers or any(means(title, _VALUE) for title in titles)):
        return False
    some = table.with_rows(range(min(len(table), _ROWS_TO_INSPECT)))
    return any(
        len(set(some.column(column))) < 0.97 * len(some)
        for column, title in enumerate(titles)
        if table.is_text_column[column] or _is_named_key(title) or len(titles) <= 5
    )


def _is_declared(titles: list[str], options: ReadOptions) -> bool:
    flags = (options.id and options.id.partition(",")[0], options.names, options.values)
    has_flags = all(flag and find_all(titles, flag) for flag in flags)
    return options.layout == "long" or has_flags or tool_of(titles, "long", options) is not NO_TOOL


def _is_named_key(title: str) -> bool:
    return means(title, _SAMPLE, SAMPLE_ID, PATIENT_ID, GENE_ID, ANALYTE)


def find_keys(
    table: Columns, options: ReadOptions, needs: Needs, sheet_ids: Callable[[], Collection[str]]
) -> Keys | None:
    """None if the table is not long. `sheet_ids` gives the entries of the label sheet."""
    tool, is_declared = tool_of(table.titles, "long", options), _is_declared(table.titles, options)
    samples = _sample_columns(table, options.id) or _preferred(table, tool.samples)
    features = _feature_column(table, tool, options, needs, is_declared)
    values = _named(table, options.values, "--values", is_declared) or _preferred(
        table, tool.values
    )
    if samples and features:
        pair: tuple[Column, Column] | None = samples[0], features[0]
    else:
        pair = _best_pair(table, [*samples[:1], *features], values, bool(needs.features))
    if pair is None:
        if is_declared:
            raise _question(table, "no two columns repeat as samples and features do")
        return None
    free = [
        column
        for column in table.columns
        if column.is_numeric
        and column not in (*pair, *samples)
        and not means(column.title, ROW_NUMBER)
        and not column.title.startswith("column ")
        and not any(len(key.key) < len(table) and column.follows(key.key) for key in pair)
    ]
    if not (is_declared or _is_long(table, pair, free, options)):
        return None
    first, second = pair
    if samples or features:
        is_first_sample = first is samples[0] if samples else second is features[0]
    else:
        is_first_sample = _first_is_sample(table, pair, options, sheet_ids)
    sample, feature = (first, second) if is_first_sample else (second, first)
    values = values or _named(table, options.values, "--values", True)
    return Keys(samples or [sample], feature, values[0] if values else _value(table, free), tool)


def _named(table: Columns, name: str | None, flag: str, must_exist: bool) -> list[Column]:
    if name is None or not (must_exist or find_all(table.titles, name)):
        return []
    return [table.columns[find(table.titles, name, flag, table.source)]]


def _preferred(table: Columns, patterns: tuple[str, ...]) -> list[Column]:
    return [table.columns[at] for at in in_order_of(patterns, table.titles)[:1]]


def _sample_columns(table: Columns, given: str | None) -> list[Column]:
    """Those that --id names, with commas between them. It may also name a column of the sheet."""
    if whole := _named(table, given, "--id", False):
        return whole
    parts = [_named(table, part, "--id", False) for part in (given or "").split(",") if part]
    return [part[0] for part in parts] if all(parts) else []


def _feature_column(
    table: Columns, tool: Tool, options: ReadOptions, needs: Needs, is_declared: bool
) -> list[Column]:
    if options.names is not None:
        return _named(table, options.names, "--names", is_declared)
    usual = _preferred(table, tool.names)
    if not needs.features:
        return usual
    keys = [*usual, *filter(_may_be_key, table.columns)]
    found = [len(needs.features.intersection(column.key.names)) for column in keys]
    return [keys[found.index(max(found))]] if any(found) else usual


def _may_be_key(column: Column) -> bool:
    return not column.is_numeric or (column.is_whole and _is_named_key(column.title))


def _best_pair(
    table: Columns, given: list[Column], values: list[Column], to_predict: bool
) -> tuple[Column, Column] | None:
    """The two repeating columns that tell most rows apart, with the one that is `given`."""
    numeric = [column for column in table.columns if column.is_numeric]
    candidates = [column for column in table.columns if _may_be_key(column)]
    if len(candidates) < 2 + (not given) and len(numeric) <= 4:
        candidates += [
            c for c in numeric if not _may_be_key(c) and not means(c.title, _VALUE) and c.is_whole
        ]
    candidates = [column for column in candidates if column not in values]
    if to_predict and given and len(given[0].key) == len(table):  # a single sample
        lone = (c for c in candidates if len(c.key) == 1 and means(c.title, _SAMPLE, PATIENT_ID))
        return next(((column, given[0]) for column in lone), None)
    candidates = [column for column in candidates if 2 <= len(column.key) <= len(table) / 1.5]
    candidates = sorted(candidates, key=lambda c: not _is_named_key(c.title))[:_MOST_KEYS]
    pairs = [(given[0], c) for c in candidates] if given else list(combinations(candidates, 2))
    best = None
    best_merit: tuple[float, ...] = ()
    for first, second in pairs:
        sizes = len(first.key), len(second.key)
        possible = sizes[0] * sizes[1]
        is_proper = _may_be_key(first) and _may_be_key(second)
        if first is second or (is_proper, min(possible, len(table))) < best_merit[:2]:
            continue
        if possible * _LEAST_FILLED > len(table) and not all(
            _is_named_key(c.title) for c in (first, second)
        ):
            continue
        count = first.key.count_pairs(second.key)
        named = sum(_is_named_key(column.title) for column in (first, second))
        words = sum(not column.is_numeric for column in (first, second))
        spaces = sum(" " in column.key.names[0] for column in (first, second))  # of a description
        merit = (is_proper, count, count / possible, words, named, -spaces)
        if count >= 1.5 * max(sizes) and merit > best_merit:
            best, best_merit = (first, second), merit
    return best


def _is_long(
    table: Columns, pair: tuple[Column, Column], free: list[Column], options: ReadOptions
) -> bool:
    """Whether the pair are a sample and a feature, and not two facts about a sample."""
    titles = [column.title for column in pair]
    fewer, more = sorted(len(column.key) for column in pair)
    count = pair[0].key.count_pairs(pair[1].key)
    if not free or find_all(titles, options.label or "") or (fewer > 1 and count < 1.5 * more):
        return False
    has_value = any(means(column.title, _VALUE) for column in free) or bool(
        find_all([column.title for column in free], options.values or "")
    )
    if any(means(title, GENE_ID, ANALYTE) for title in titles) and (
        has_value or any(means(title, _SAMPLE) for title in titles) or len(free) == 1
    ):
        return True
    if len(free) > _FEW_VALUES or any(means(title, _DESIGN, LABEL) for title in titles):
        return False
    if any(_describes_rows(column, pair, options) for column in table.columns):
        return False
    is_proper, is_unique = all(map(_may_be_key, pair)), count >= 0.9 * len(table)
    if has_value:
        return is_unique or (is_proper and count * _MOST_REPEATS >= len(table))
    if len(free) == 1:
        return fewer >= 3 and more >= (5 if is_proper else 10) and (is_unique or more >= 20)
    return is_proper and is_unique and fewer >= 5 and more >= 20 and len(free) <= 4


def _describes_rows(column: Column, pair: tuple[Column, Column], options: ReadOptions) -> bool:
    """Whether it gives each row an id or a class of its own, as only a sample has."""
    if means(column.title, LABEL) or find_all([column.title], options.label or ""):
        return not any(column.follows(each.key) for each in pair)
    may_name = not column.is_numeric or means(column.title, SAMPLE_ID)
    return may_name and len(column.key) == len(column.data)


def _first_is_sample(
    table: Columns,
    pair: tuple[Column, Column],
    options: ReadOptions,
    sheet_ids: Callable[[], Collection[str]],
) -> bool:
    """Which key is the sample, by the first sign that only one of them shows."""

    def has(column: Column, is_meant: Callable[[Column], object]) -> bool:
        others = (each for each in table.columns if is_meant(each) and each is not column)
        return any(
            1 < len(each.key) < len(column.key) and each.follows(column.key) for each in others
        )

    def is_in_sheet(column: Column) -> bool:
        if options.labels is None or len(column.key) > MAX_SAMPLES:
            return False
        names, known = column.key.names, sheet_ids()
        found = sum(name in known for name in names)
        return max(found, sum(map(bool, match_ids(names[:_IDS_TO_TRY], sorted(known))))) > 1

    signs: list[Callable[[Column], bool]] = [
        lambda column: has(column, lambda each: find_all([each.title], options.label or "")),
        lambda column: means(column.title, _SAMPLE, PATIENT_ID),
        lambda column: not means(column.title, GENE_ID, ANALYTE),
        is_in_sheet,
        lambda column: has(column, lambda each: means(each.title, LABEL)),
        lambda column: has(column, lambda each: not each.is_numeric),
    ]
    for sign in signs:
        if (first := sign(pair[0])) != sign(pair[1]):
            return first
    titles = " or ".join(repr(column.title) for column in pair)
    raise _question(table, f"its samples may be {titles}", "Name their column with --id")


def _value(table: Columns, free: list[Column]) -> Column:
    found = [column for column in free if means(column.title, _VALUE)] or free
    if len(found) != 1:
        titles = listing(repr(column.title) for column in found)
        doubt = f"its values may be {titles}" if found else "no column of values was found"
        raise _question(table, doubt, "Name their column with --values")
    return found[0]


def _question(
    table: Columns, doubt: str, remedy: str = "Name its columns with --id, --names and --values"
) -> MFEError:
    return table.question(
        f"{table.source}: this seems to be a long table, with a row for each sample and feature, "
        f"but {doubt}. {remedy}, or give --layout plain if it is none."
    )
