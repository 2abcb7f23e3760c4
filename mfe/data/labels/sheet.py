"""A separate sheet of labels, put in the order of the samples."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from mfe.data.cohort import WARNING
from mfe.data.grid.numbers import strings
from mfe.data.grid.table import Table, Texts
from mfe.data.labels.ids import Matches, barcode, match_ids
from mfe.data.reading.limits import MAX_SAMPLES
from mfe.data.reading.names import PATIENT_ID, ROW_NUMBER, SAMPLE_ID, listing, means
from mfe.data.reading.options import ReadOptions
from mfe.errors import MFEError

LEAST_SHARE = 1 / 3  # of the samples or of the sheet's rows, whichever are fewer
_MOST_ID_COLUMNS = 20
_SHORT_LIST = 1_000
_ID = re.compile(r"(?i)id(entifier)?$")

Axes = dict[int | None, list[str]]  # the ids in each column of a table, and in its header (None)


@dataclass(frozen=True)
class Join:
    """One way to pair a table's samples with the rows of a sheet.

    Attributes
    ----------
    table_column : where the table's ids are; None for its header.
    matches : per id of the table, the sheet's rows that have it.
    score : the share of the table's samples that the sheet has.
    by_row_numbers : whether the ids of either side only count its rows.
    """

    table_column: int | None
    sheet_column: int
    ids: list[str]
    matches: Matches
    score: float
    by_row_numbers: bool = False


def find_join(table: Table, sheet: Table, options: ReadOptions, orientation: str | None) -> Join:
    """The best way to pair a table with a sheet, which also settles the table's orientation."""
    if options.id is not None and not table.has(options.id):
        sheet.find(options.id, "--id")
    axes = _axes(table, options, orientation)
    columns = _id_columns(sheet, options)
    joins = _search(table, axes, sheet, columns)
    if not joins:
        ours = [listing(filter(None, ids), 4) for ids in list(axes.values())[:2] if any(ids)]
        theirs = sheet.column([*columns, 0][0])
        raise table.question(
            f"{sheet.source}: its ids ({listing(theirs, 4)}) match none in {table.source} "
            f"({'; '.join(ours) or 'it has no sample ids'}). Samples are joined by id, never "
            "by position: make the ids agree, or name their column with --id."
        )
    best = max(joins, key=_merit)
    for rival in joins:
        if _merit(rival) == _merit(best) and rival.matches != best.matches:
            same_axis = (rival.table_column is None) == (best.table_column is None)
            raise table.question(
                f"{sheet.source}: its ids match {table.source} in more than one way. "
                + ("Name the id column with --id." if same_axis else "Give --orientation.")
            )
    matches = match_ids(best.ids, sheet.column(best.sheet_column))
    by_row_numbers = _is_row_number(sheet, best.sheet_column) or (
        best.table_column is not None and _is_row_number(table, best.table_column)
    )
    return replace(best, matches=matches, by_row_numbers=by_row_numbers)


def _search(table: Table, axes: Axes, sheet: Table, columns: list[int]) -> list[Join]:
    """The first joins in which enough ids match. Long lists, mostly of genes, are tried last."""
    longest = max(_SHORT_LIST, len(sheet) / LEAST_SHARE)
    short = {axis: ids for axis, ids in axes.items() if len(ids) <= longest}
    long = {axis: ids for axis, ids in axes.items() if axis not in short}
    possible = {axis: ids for axis, ids in long.items() if len(ids) <= MAX_SAMPLES}
    named = [column for column in columns if means(sheet.header[column], SAMPLE_ID, PATIENT_ID)]
    too_few: list[Join] = []
    for some_axes, some_columns, loosely in (
        (short, columns, False),
        (short, columns, True),
        (long, columns, False),
        (possible, sorted({*columns[:1], *named}), True),
    ):
        joins = _joins(table, some_axes, sheet, some_columns, loosely)
        for join in joins:
            if max(join.score, sum(map(bool, join.matches)) / len(sheet)) >= LEAST_SHARE:
                return joins
        too_few = too_few or joins
    return too_few


def _merit(join: Join) -> tuple[float, bool]:
    """The share that matches, and whether each id has one row, as a patient's may not."""
    return join.score, all(len(rows) < 2 for rows in join.matches)


def _is_row_number(table: Table, column: int) -> bool:
    return bool(table.is_counter[column]) and means(table.header[column], ROW_NUMBER)


def _axes(table: Table, options: ReadOptions, orientation: str | None) -> Axes:
    axes: Axes = {}
    if orientation != "samples":
        annotation = table.declared.annotation_columns
        axes[None] = ["" if c in annotation else name for c, name in enumerate(table.header)]
    if orientation != "features":
        axes |= {column: table.column(column) for column in _id_columns(table, options)}
    return axes


def _joins(table: Table, axes: Axes, sheet: Table, columns: list[int], loosely: bool) -> list[Join]:
    is_sample = ~table.is_text_column & ~table.is_blank_column
    if table.declared.is_complete:
        is_sample[:] = True
    is_sample[list(table.declared.annotation_columns)] = False
    joins = []
    for table_column, ids in axes.items():
        for sheet_column in columns:
            count = max(1, int(is_sample.sum())) if table_column is None else len(table)
            matches = match_ids(ids, sheet.column(sheet_column), loosely)
            found = len({tuple(rows) for rows in matches if rows})
            # One match is chance, unless there is no more to match.
            if found > 1 or (found and min(count, len(sheet)) == 1):
                joins.append(Join(table_column, sheet_column, ids, matches, min(1, found / count)))
    return joins


def _id_columns(table: Table, options: ReadOptions) -> list[int]:
    if options.id is not None and table.has(options.id):
        return [table.find(options.id, "--id")]
    declared = table.declared
    possible = declared.annotation_columns if declared.is_arranged else range(len(table.header))

    def may_hold_ids(column: int) -> bool:
        name = table.header[column]
        return (
            column in (0, declared.names)
            or table.is_text_column[column]
            or means(name, SAMPLE_ID, PATIENT_ID, ROW_NUMBER)
            or (declared.is_arranged and bool(_ID.search(name)))
        )

    columns = [
        column
        for column in sorted(possible)
        if may_hold_ids(column) and 2 * len(set(table.column(column))) > len(table)
    ]
    # Joining on row numbers is joining by position, so they serve only where nothing else can.
    proper = [column for column in columns if not _is_row_number(table, column)]
    return (proper or columns)[:_MOST_ID_COLUMNS]


def joined_sheet(
    sheet: Table, join: Join, samples: list[int], source: str, notes: list[str]
) -> Table:
    """A row for each of the given positions in `join.ids`, blank if the sheet lacks the sample."""
    known = sheet.column(join.sheet_column)
    owners = _owners(sheet, join, samples, source)
    unused = [name for row, name in enumerate(known) if row not in owners]
    lacking = [join.ids[sample] for sample in samples if not join.matches[sample]]
    found = len(samples) - len(lacking)
    # Programs count from 0 or from 1, so that numbers which almost agree are off by one.
    if lacking and (join.by_row_numbers or (lacking == ["0"] and unused == [str(len(samples))])):
        raise MFEError(
            f"{source}: {sheet.source} has no row for {listing(lacking, 4)}, and these ids only "
            "count the samples. Samples are never joined by position: give both files real ids."
        )
    if not found or found < LEAST_SHARE * min(len(samples), len(known)):
        raise MFEError(
            f"{source}: only {found:,} of its {len(samples):,} samples are in {sheet.source}, so "
            f"the ids are probably wrong. The data also has {listing(lacking, 4)}, and the sheet "
            f"{listing(unused, 4)}. Make the ids agree, name their column with --id, or take the "
            "other rows out of the sheet."
        )
    pairs = [(name, known[row]) for row, names in owners.items() for name in names]
    _note_respelled([pair for pair in pairs if pair[0] != pair[1]], notes)
    if unused:
        notes.append(f"Ids of {sheet.source} that are not in the data: {listing(unused, 4)}.")
    return _with_blank_rows(sheet, [[*join.matches[sample], -1][0] for sample in samples])


def _owners(sheet: Table, join: Join, samples: list[int], source: str) -> dict[int, list[str]]:
    """The samples of each row. Only the aliquots of a barcode may share one."""
    known = sheet.column(join.sheet_column)
    owners: dict[int, list[str]] = defaultdict(list)
    for sample in filter(join.matches.__getitem__, samples):
        name, (row, *others) = join.ids[sample], join.matches[sample]
        if others:
            spellings = dict.fromkeys(known[each] for each in (row, *others))
            raise MFEError(
                f"{sheet.place(others[0], join.sheet_column)}: sample id {name!r} occurs twice"
                + (f", as {listing(spellings)}" if len(spellings) > 1 else "")
                + ". Keep one row for each sample."
            )
        if owners[row] and owners[row][0] != name and not barcode(name):
            raise MFEError(
                f"{source}: sample id {known[row]!r} occurs twice, as {owners[row][0]!r} and "
                f"{name!r}. Give each sample its own id."
            )
        owners[row].append(name)
    return dict(owners)


def _note_respelled(pairs: list[tuple[str, str]], notes: list[str]) -> None:
    if not pairs:
        return
    by_patient = {
        name: code.is_tumour
        for name, theirs in pairs
        if (code := barcode(name)) and code.rest and barcode(theirs) == (code.patient, "")
    }
    how = "by patient" if by_patient else "despite their spelling"
    notes.append(f"Ids matched {how}: {listing((' = '.join(pair) for pair in pairs), 4)}.")
    if {True, False} <= set(by_patient.values()):
        normal = listing(name for name, is_tumour in by_patient.items() if is_tumour is False)
        notes.append(
            f"{WARNING}samples of normal tissue got their patient's label, as the tumours did: "
            f"{normal}. --drop leaves them out."
        )


def _with_blank_rows(sheet: Table, rows: list[int]) -> Table:
    """The given rows of a sheet, with a blank one for each -1."""
    ordered = sheet.with_rows([max(0, row) for row in rows])
    is_blank = np.array(rows)[:, None] < 0
    if not is_blank.any():
        return ordered
    width = len(sheet.header)
    entries = strings([ordered.column(column) for column in range(width)]).T
    entries[is_blank[:, 0]] = ""
    return replace(
        ordered,
        texts=Texts.of(width, range(width), entries),
        values=np.where(is_blank, np.nan, ordered.values),
        is_text=ordered.is_text & ~is_blank,
    )
