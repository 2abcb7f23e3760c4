"""Turn a table with features in rows into one with samples in rows."""

from dataclasses import replace

import numpy as np

from mfe.data.cohort import WARNING
from mfe.data.grid.table import Table
from mfe.data.labels.ids import check_distinct
from mfe.data.labels.sheet import Join
from mfe.data.layout.feature_names import describe_features
from mfe.data.reading.names import (
    GENE_DETAIL,
    GENE_ID,
    MASS_OR_TIME,
    PATIENT_ID,
    SAMPLE_ID,
    SUMMARY,
    find_all,
    is_bookkeeping,
    listing,
    means,
)
from mfe.data.reading.options import ReadOptions
from mfe.errors import MFEError

_ROWS_TO_INSPECT = 1_000


def sample_columns(table: Table, options: ReadOptions, join: Join | None = None) -> list[int]:
    """The columns that are neither annotation nor dropped."""
    named = [*options.drop, *([] if options.names is None else [options.names])]
    excluded = {column for name in named for column in find_all(table.titles, name)}

    def is_sample(column: int) -> bool:
        name = table.header[column]
        if column in table.declared.annotation_columns:
            return False
        if table.declared.is_complete or (join and join.matches[column]):
            return True
        return not (
            table.is_text_column[column]
            or table.is_blank_column[column]
            or table.is_counter[column]
            or (is_bookkeeping(name) and any(table.header))
            or means(name, GENE_ID, GENE_DETAIL, MASS_OR_TIME, SUMMARY)
            or (column == 0 and _looks_like_names(table))
        )

    columns = [column for column in range(len(table.header)) if column not in excluded]
    # A lone sample may be called just that.
    return list(filter(is_sample, columns)) or [
        column
        for column in columns[-1:]
        if column
        and means(table.header[column], SAMPLE_ID, PATIENT_ID)
        and not table.is_text_column[column]
    ]


def transpose(table: Table, samples: list[int], options: ReadOptions, notes: list[str]) -> Table:
    """The columns of the `samples` as rows, below the features' names."""
    if not samples:
        raise table.question(
            f"{table.source}: no column holds a sample's numbers. "
            f"Check --orientation, --delimiter and --decimal."
        )
    ids = [table.header[column] for column in samples]
    if len(set(ids)) == 2 and len(ids) > 3:
        raise MFEError(
            f"{table.source}: the header holds classes ({listing(dict.fromkeys(ids))}), not sample "
            "ids. Add a row of ids above it, and start the row of classes with 'class'."
        )
    check_distinct(ids, lambda position: f"{table.source}, column {samples[position] + 1}")
    others = sorted(set(range(len(table.header))) - set(samples))
    names_column = _names_column(table, others, options)
    if names_column is None:
        names = [str(number) for number in range(1, len(table) + 1)]
        notes.append("Features are in rows and are named by their number (--names sets a column).")
    else:
        names = _feature_names(table, names_column, others)
        notes.append(f"Features are in rows, named by column {table.titles[names_column]!r}.")
        if options.names is None and _are_masses(table, names_column):
            notes.append(
                f"{WARNING}the features are named by what looks like an m/z or a retention time, "
                f"which does not tell compounds apart: {listing(names, 4)}. --names sets a column."
            )
    described = table.declared.annotation_rows
    if described:
        names[:described] = table.column(0)[:described]
    if left_out := [
        table.titles[column]
        for column in others
        if column != names_column and (table.header[column] or not table.is_blank_column[column])
    ]:
        notes.append(
            f"Columns left out ({len(left_out):,}): {listing(dict.fromkeys(left_out), 20)}."
        )
    turned = table.transposed(samples, names)
    titles = [table.header[column] for column in others]
    descriptions = describe_features(titles, lambda at: table.column(others[at]), names)
    return replace(turned, declared=replace(turned.declared, descriptions=descriptions))


def _feature_names(table: Table, column: int, others: list[int]) -> list[str]:
    """The names in a column. A gene with no symbol, or a row of labels, takes another column's."""
    names = table.column(column)
    spare = [other for other in others if other == others[0] or means(table.header[other], GENE_ID)]
    for other in (*table.declared.spare_names, *spare):
        if other != column and not all(names):
            names = [name or each for name, each in zip(names, table.column(other), strict=True)]
    return names


def _are_masses(table: Table, column: int) -> bool:
    numbers = table.values[:, column][np.isfinite(table.values[:, column])]
    is_fraction = numbers != np.round(numbers)
    return means(table.header[column], MASS_OR_TIME) or 2 * is_fraction.sum() > len(table)


def _looks_like_names(table: Table) -> bool:
    """Whether the first column holds numeric gene ids, with a row of labels or without."""
    numbers = table.values[:, 0][~np.isnan(table.values[:, 0])]
    if not (len(set(numbers)) == len(numbers) > 3 and (numbers == np.round(numbers)).all()):
        return False
    rest = table.values[:: 1 + len(table) // _ROWS_TO_INSPECT, 1:]
    rest = rest[np.isfinite(rest)]
    return bool(2 * np.count_nonzero(rest != np.round(rest)) > len(rest))


def _names_column(table: Table, candidates: list[int], options: ReadOptions) -> int | None:
    if options.names is not None:
        return table.find(options.names, "--names")
    if table.declared.names is not None:
        return table.declared.names

    def merit(column: int) -> tuple[bool, ...]:
        entries = table.column(column)
        return (
            not means(table.header[column], MASS_OR_TIME),
            2 * len(set(entries)) > len(entries),
            bool(table.is_text_column[column]),
            2 * sum(" " in entry for entry in entries) < len(entries),  # not a description
            not table.is_counter[column],
        )

    usable = [
        column
        for column in candidates
        if not means(table.header[column], GENE_DETAIL, SUMMARY)
        and not table.is_blank_column[column]
        and not any(column in find_all(table.titles, name) for name in options.drop)
    ]
    return max(usable, key=merit) if len(usable) > 1 else next(iter(usable), None)
