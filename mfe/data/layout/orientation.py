"""Work out what the rows of a table are, from its labels or from a signature's features."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from math import isnan

import numpy as np

from mfe.data.formats.cls import OrderedLabels
from mfe.data.grid.numbers import MISSING_LABELS, to_number
from mfe.data.grid.table import Table
from mfe.data.labels.classes import canonical
from mfe.data.labels.column import class_columns, has_label_column
from mfe.data.labels.placeholders import is_placeholder
from mfe.data.layout.features_in_rows import sample_columns
from mfe.data.reading.names import GENE_DETAIL, GENE_ID, LABEL, find_all, listing, means
from mfe.data.reading.options import Needs, ReadOptions

_LEADING_COLUMNS = 8  # where annotation is looked for


def check_header(table: Table, options: ReadOptions) -> None:
    """Refuse a first row of data, which would otherwise be lost as the header."""
    if options.header_row is not None or table.declared.rows_are or table.has(options.label):
        return
    numbers = np.array([to_number(name.replace(",", ".")) for name in table.header])
    numbers = numbers[np.isfinite(numbers)]
    are_ids = len(set(numbers)) == len(numbers) and (numbers == np.abs(np.round(numbers))).all()
    words = [name for name in table.header if np.isnan(to_number(name))]
    recurs = any(name in table.column(table.header.index(name)) for name in words[-2:] if name)
    is_named = are_ids or any(means(name, LABEL, GENE_ID) for name in words)
    if 2 * len(numbers) >= len(table.header) and (recurs or not is_named):
        raise table.question(
            f"{table.source}: the header ({listing(table.header, 4)}) looks like data. Give "
            "--header-row 0 if there is no header, or the header's line if there is one."
        )


def guess_orientation(
    table: Table, cls: OrderedLabels | None, options: ReadOptions, needs: Needs
) -> str:
    """What the rows are, "samples" or "features", by where the labels are."""
    if cls:
        fits_columns = len(cls.labels) in (
            len(sample_columns(table, options)),
            len(sample_columns(table, ReadOptions())),
        )
        if fits_columns and len(cls.labels) == len(table):
            raise table.question(
                f"{table.source}: the labels of {cls.source} fit both its rows and its columns. "
                f"Give --orientation samples or --orientation features."
            )
        return "samples" if len(cls.labels) == len(table) else "features"
    if options.names is not None:
        return "features"
    if table.has(options.label) or options.id is not None or table.declared.label is not None:
        return "samples"
    leading = range(min(_LEADING_COLUMNS, len(table.header)))
    if options.label is not None:
        is_row = any(find_all(table.column(column), options.label) for column in leading[:2])
        return "features" if is_row else "samples"
    # A gene's strand or type has two values too, but makes no label.
    if any(
        table.is_text_column[c] and means(table.header[c], GENE_ID, GENE_DETAIL) for c in leading
    ):
        return "features"
    if has_label_column(table):
        return "samples"
    has_label_row = any(means(name, LABEL) for name in table.column(0))
    is_word = table.is_text | np.isneginf(table.values)  # ND may name a class
    is_text_row = (is_word.mean(axis=1) > 0.8) & table.is_text[:, 1:].any(axis=1)
    has_text_row = 0 < np.count_nonzero(is_text_row) < len(table)
    # With no label to go by, an assay has more features than samples.
    is_tall = (
        needs.may_lack_labels and len(table) > len(table.header) and not class_columns(table, ())
    )
    return "features" if has_label_row or has_text_row or is_tall else "samples"


def starts_with_a_feature(table: Table, needs: Needs) -> bool:
    """Whether the header is a feature's name and its values, and so is none."""
    name, *entries = table.header
    are_values = all(
        entry.lower() in MISSING_LABELS or not isnan(to_number(entry)) for entry in entries
    )
    is_known = name in needs.features and needs.features.isdisjoint(entries)
    return is_known and are_values and not needs.features.isdisjoint(table.column(0))


def with_known_layout(table: Table, options: ReadOptions, needs: Needs) -> ReadOptions:
    """The options, with the layout under which most of a signature's features are found."""
    if table.declared.rows_are == "samples":
        return options
    leading: Sequence[int] = range(min(_LEADING_COLUMNS, len(table.header)))
    if table.declared.is_complete:
        leading = sorted(table.declared.annotation_columns)[:_LEADING_COLUMNS] or leading
    found = [len(needs.features.intersection(table.column(column))) for column in leading]
    in_header = len(needs.features.intersection(table.header))
    if options.names is not None or not max(in_header, *found):
        return options
    rows_are = options.orientation or table.declared.rows_are
    if rows_are == "samples" or (in_header >= max(found) and not rows_are):
        return replace(options, orientation="samples")
    title = table.titles[leading[found.index(max(found))]]
    is_distinct = table.titles.count(title) == 1
    return replace(options, orientation="features", names=title if is_distinct else None)


def known_label_column(
    table: Table, taken: Collection[int], needs: Needs, is_sheet: bool
) -> int | None:
    """The only column that holds nothing but the signature's classes, if there is one.

    Of a sheet, or where the format names a label, it is enough that some labels are such classes.
    """
    classes = set(map(canonical, needs.classes))
    declared = table.declared
    labels = {
        column: {
            key
            for key in set(map(canonical, set(table.column(column)))) - MISSING_LABELS
            if key in classes or not is_placeholder(key)
        }
        for column, name in enumerate(table.header)
        if column not in taken
        and name not in needs.features
        and (
            is_sheet
            or table.is_text_column[column]
            or column == declared.label
            or column in declared.annotation_columns
            or means(name, LABEL)
        )
    }
    fitting = [column for column, found in labels.items() if set() < found <= classes] or [
        column
        for column, found in labels.items()
        if found & classes and (is_sheet or column == declared.label)
    ]
    return fitting[0] if len(fitting) == 1 else None
