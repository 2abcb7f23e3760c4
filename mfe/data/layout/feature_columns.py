"""With samples in rows, tell the features from ids and other annotation."""

import re
from collections import defaultdict
from collections.abc import Collection

import numpy as np

from mfe.data.grid.numbers import to_number
from mfe.data.grid.table import Table, as_index
from mfe.data.labels.column import is_like_label
from mfe.data.reading.names import (
    LABEL,
    PATIENT_ID,
    SAMPLE_ID,
    SUMMARY,
    is_bookkeeping,
    is_ordinary,
    listing,
    means,
)
from mfe.errors import MFEError

_ROWS_TO_INSPECT = 50
_MOST_SUSPECTS = 20


def guess_id_column(table: Table, taken: Collection[int | None]) -> int | None:
    """A column named like a sample id; else a first column of names; else a patient id."""

    def named(kind: re.Pattern[str]) -> list[int]:
        return [column for column, name in enumerate(table.header) if means(name, kind)]

    has_row_names = (
        table.is_text_column[0]
        and not means(table.header[0], LABEL)
        and 2 * len(set(table.column(0))) > len(table)
    )
    for column in (*named(SAMPLE_ID), *([0] if has_row_names else []), *named(PATIENT_ID)):
        # With two values, a column called "sample" holds classes.
        if column not in taken and len(set(table.column(column))) >= min(3, len(table)):
            return column
    return None


def feature_columns(
    table: Table, taken: Collection[int], wanted: Collection[str], notes: list[str]
) -> list[int]:
    """The columns to rank, and those `wanted`. Every other one that is not `taken` is reported."""
    features = []
    left_out = defaultdict(list)
    is_certain = table.declared.is_complete
    is_odd = (table.is_blank_column | table.is_text_column | table.is_counter).tolist()
    for column, name in enumerate(table.header):
        if column in taken or (not name and table.is_blank_column[column]):
            continue
        if column in table.declared.annotation_columns:
            left_out["annotation"].append(table.titles[column])
        elif is_certain or name in wanted or (is_ordinary(name) and not is_odd[column]):
            features.append(column)
        elif reason := _why_not_a_feature(table, column):
            left_out[reason].append(table.titles[column])
        else:
            features.append(column)
    for reason, titles in left_out.items():
        notes.append(f"{table.axis.capitalize()}s left out ({reason}): {listing(titles, 20)}.")
    if not features:
        raise MFEError(
            f"{table.source}: no {table.axis} of numbers is left to rank. "
            "Check --orientation, --delimiter and --decimal."
        )
    _check_numeric(table, features)
    if not (is_certain or wanted) and (suspects := _integer_suspects(table, features)):
        notes.append(
            f"Ranked as features, though their whole numbers may be ids or codes: "
            f"{listing(suspects)} (--drop leaves them out)."
        )
    return features


def _why_not_a_feature(table: Table, column: int) -> str | None:
    name = table.header[column]
    if table.is_blank_column[column] and table.axis == "column":
        return "empty"
    if table.is_text_column[column]:
        return "text"
    if table.is_counter[column]:
        return "a running number"
    # An unnamed first column is an index, unless no column has a name.
    is_index = column == 0 and table.axis == "column" and any(table.header)
    if is_bookkeeping(name) if name else is_index:
        return "named like an id or a batch"
    if means(name, SUMMARY):
        return "named like a summary"
    is_label = means(name, LABEL) and is_like_label(table, column, table.declared.label)
    return "named like a label" if is_label else None


def _check_numeric(table: Table, features: list[int]) -> None:
    if worded := np.array(features)[table.has_text[features]].tolist():
        wrong = np.argwhere(table.is_text[:, worded])
        row, column = int(wrong[0, 0]), worded[wrong[0, 1]]
        entry = table.column(column)[row]
        has_other_mark = not np.isnan(to_number(entry.replace(",", "").replace(".", "")))
        raise MFEError(
            f"{table.place(row, column)}: {entry[:40]!r} is not a number"
            + (f", nor are {len(wrong) - 1:,} more entries" if len(wrong) > 1 else "")
            + (". Check --decimal, or correct it." if has_other_mark else ". Correct it.")
            + " You can also empty the entry and give --impute median, or leave the "
            f"{table.axis} out with --drop {table.titles[column]!r}."
        )


def _integer_suspects(table: Table, features: list[int]) -> list[str]:
    """Ids under an unusual name show as a few whole-number columns among fractions."""
    values = table.values[:: 1 + len(table) // _ROWS_TO_INSPECT, as_index(features)]
    is_whole = (np.isfinite(values) & (values == np.round(values))).all(axis=0)
    is_whole &= (values != values[0]).any(axis=0)
    if np.count_nonzero(is_whole) > min(_MOST_SUSPECTS, len(features) / 2):
        # Among counts, only a first column that ascends stands out.
        is_whole[1:] = False
        is_whole[0] &= len(table) >= 6 and (values[1:, 0] > values[:-1, 0]).all()
    return [table.titles[features[index]] for index in np.flatnonzero(is_whole)]
