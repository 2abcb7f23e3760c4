"""Values with a sheet of their samples and one of their features, as containers hold them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.data.grid.building import typed_table
from mfe.data.grid.table import Declared, Table
from mfe.data.layout.feature_names import Frame, describe_features, name_features
from mfe.data.reading.limits import check_shape
from mfe.data.reading.options import Needs, ReadOptions
from mfe.output.progress import with_progress

_BLOCK_ENTRIES = 4_000_000


@dataclass(frozen=True)
class Matrix:
    """Samples in the rows of `values`, which is dense or sparse. Both frames start with the ids.

    `written` has the entries of some features as the file writes them.
    """

    values: Any
    samples: Frame
    features: Frame
    written: dict[int, list[str]] = field(default_factory=dict)


def as_table(
    matrix: Matrix, source: str, options: ReadOptions, needs: Needs, notes: list[str]
) -> Table:
    """The samples' sheet, and to its right the values under the features' names."""
    n_samples, n_features = matrix.values.shape
    check_shape(source, n_samples, n_features)
    sheet, titles = matrix.samples, list(matrix.features)
    title, names = name_features(matrix.features, titles[:1], options, needs, source)
    if title != titles[0]:
        notes.append(f"Features are named by {title!r}.")
    values = np.empty((n_samples, len(sheet) + n_features))
    step = max(1, _BLOCK_ENTRIES // max(1, n_features))
    for top in with_progress(range(0, n_samples, step)):
        block = matrix.values[top : top + step]
        is_dense = isinstance(block, np.ndarray)
        values[top : top + step, len(sheet) :] = block if is_dense else block.toarray()
    header = [*sheet, *names]
    texts = {len(sheet) + feature: entries for feature, entries in matrix.written.items()}
    table = typed_table(source, header, values, dict(enumerate(sheet.values())) | texts)
    described = describe_features(titles, lambda at: matrix.features[titles[at]], names)
    ids = table.column(0)
    return replace(
        table,
        declared=arranged(range(len(sheet)), 0, described and ("",) * len(sheet) + described),
        place=lambda row, column: f"{source}, sample {ids[row]!r}, {header[column]!r}",
    )


def sheet_table(source: str, sheet: Frame) -> Table:
    """A frame of text as a label sheet."""
    values = np.empty((max(map(len, sheet.values())), len(sheet)))
    return typed_table(source, list(sheet), values, dict(enumerate(sheet.values())))


def with_absent(X: Floats, is_listed: Bools, options: ReadOptions, notes: list[str]) -> Floats:
    """The values, with a gap or a zero wherever a sample does not list a feature."""
    if count := X.size - np.count_nonzero(is_listed):
        is_zero = options.absent == "zero"
        X[~is_listed] = 0 if is_zero else np.nan
        how = "zero" if is_zero else "missing (--absent zero reads them as 0)"
        notes.append(f"Features that a sample does not list are {how}: {count:,} values.")
    return X


def arranged(
    sheet_columns: Iterable[int], ids: int | None, descriptions: tuple[str, ...]
) -> Declared:
    """The layout of a table that has samples in rows, and features in all other columns."""
    return Declared(
        "samples",
        annotation_columns=frozenset(sheet_columns),
        is_complete=True,
        names=ids,
        descriptions=descriptions,
        is_arranged=True,
    )
