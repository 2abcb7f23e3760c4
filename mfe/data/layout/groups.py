"""Find the samples of one patient, which on both sides of a split would make an error too low."""

import re
from collections import Counter

import numpy as np

from mfe.data.cohort import WARNING
from mfe.data.grid.table import Table
from mfe.data.labels.ids import barcode
from mfe.data.reading.names import PATIENT_ID, is_bookkeeping, listing, means
from mfe.data.reading.options import ReadOptions

_NO_GROUPS = "none"
_TECHNICAL = re.compile(r".*(rep(licate)?|well|lane|run|batch|plate|time(point)?|day|dose|age)")
_LEAST_SETS, _LARGEST_SET = 4, 4


def find_groups(
    columns: list[tuple[Table, int]],
    tables: list[Table],
    ids: list[str] | None,
    labelled: list[int],
    options: ReadOptions,
    notes: list[str],
) -> list[str] | None:
    """Each sample's group. `columns` are those of the `tables` that describe the samples."""
    if options.groups is not None:
        found = next((table for table in tables if table.has(options.groups)), None)
        if found is None and options.groups.lower() == _NO_GROUPS:
            return None
        table = found or tables[0]
        return table.required(table.find(options.groups, "--groups"), "group", labelled)
    if ids and (groups := _from_ids(ids, labelled, notes)):
        return groups
    _suggest(columns, labelled, notes)
    return None


def _from_ids(ids: list[str], rows: list[int], notes: list[str]) -> list[str] | None:
    patients = [code.patient if (code := barcode(name)) else name for name in ids]
    counts = Counter(patients[row] for row in rows if patients[row])
    if not (repeated := [patient for patient, count in counts.items() if count > 1]):
        return None
    are_aliquots = len({ids[row] for row in rows}) == len(rows)
    start = "Aliquots" if are_aliquots else f"{WARNING}samples of the same id"
    notes.append(
        f"{start} are kept together as one patient's group (--groups {_NO_GROUPS} parts them): "
        f"{listing(repeated)}."
    )
    return patients


def _suggest(columns: list[tuple[Table, int]], rows: list[int], notes: list[str]) -> None:
    """Note the columns that are named like a patient, or else one that pairs the samples."""
    named, pairing = [], []
    for table, column in columns:
        name, entries = table.header[column], table.filled(column)
        counts = Counter(entries[row] for row in rows)
        if means(name, PATIENT_ID):
            named += [name] * (1 < len(counts) < len(rows))
        elif name and not means(name, _TECHNICAL) and _are_sets(counts):
            numbers = np.nan_to_num(table.values[:, column])
            pairing += [name] * bool((numbers == np.round(numbers)).all())
    for name in dict.fromkeys(named) or sorted(pairing, key=is_bookkeeping, reverse=True)[:1]:
        notes.append(f"Values of {name!r} repeat: --groups {name!r} keeps each together.")


def _are_sets(counts: Counter[str]) -> bool:
    """Whether the values come in small sets of one size, as they would not by chance."""
    if len(counts) < _LEAST_SETS or "" in counts:
        return False
    size, sets = Counter(counts.values()).most_common(1)[0]
    return 2 <= size <= _LARGEST_SET and sets >= 0.8 * len(counts)
