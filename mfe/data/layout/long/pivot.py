"""Turn a long table into a matrix of samples by features."""

import shlex
from dataclasses import replace
from functools import reduce

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.grid.table import Table, spelled
from mfe.data.layout.feature_names import Frame
from mfe.data.layout.long.columns import Column, Columns, Key
from mfe.data.layout.long.keys import Keys
from mfe.data.layout.matrix import Matrix, as_table, with_absent
from mfe.data.reading.limits import check_shape
from mfe.data.reading.names import LABEL, SAMPLE_TYPE, find_all, in_order_of, listing, means
from mfe.data.reading.options import MERGES, Needs, ReadOptions
from mfe.data.tools.known import NO_TOOL
from mfe.data.tools.recognition import calibrators, note_tool
from mfe.errors import MFEError

_FEATURES_TO_QUOTE = 20


def pivot(
    table: Columns, keys: Keys, options: ReadOptions, needs: Needs, notes: list[str]
) -> Table:
    """The table with samples in rows. What is the same in all rows of a sample is its sheet."""
    if keys.tool is not NO_TOOL:
        note_tool(keys.tool, notes)
    sample_title = ",".join(column.title for column in keys.samples)
    notes.append(
        f"A long table: samples in {sample_title!r}, features in {keys.features.title!r} and "
        f"values in {keys.values.title!r} (--id, --names and --values set others)."
    )
    table, keys = _without_idle_rows(table, keys, notes)
    samples, features = _sample_key(keys), keys.features.key
    check_shape(table.source, len(samples), len(features))
    values = _numbers(table, keys.values)
    if samples.count_pairs(features) < len(table):
        features, values = _settle_repeats(table, keys, samples, values, options, notes)
        check_shape(table.source, len(samples), len(features))

    samples, features = samples.in_file_order(), features.in_file_order()
    X = np.empty((len(samples), len(features)))
    is_listed = np.zeros(X.shape, dtype=bool)
    places = samples.paired(features)
    X.ravel()[places], is_listed.ravel()[places] = values, True
    others = [column for column in table.columns if column not in (keys.values, keys.features)]
    matrix = Matrix(
        with_absent(X, is_listed, options, notes),
        _frame(sample_title, samples, others),
        _frame(keys.features.title, features, others),
        _with_low_entries(X, (samples.codes, features.codes), values, keys.values),
    )
    _note_unread(table, matrix, keys, samples, options, needs, notes)
    # The keys have settled the names.
    result = as_table(matrix, table.source, replace(options, names=None), Needs(), notes)
    zeros = keys.tool.title if keys.tool.zero_is_missing else None
    has_unlisted = options.absent is None and not is_listed.all()
    return replace(
        result, declared=replace(result.declared, zeros=zeros, has_unlisted=has_unlisted)
    )


def _note_unread(
    table: Columns,
    matrix: Matrix,
    keys: Keys,
    samples: Key,
    options: ReadOptions,
    needs: Needs,
    notes: list[str],
) -> None:
    """Name the columns that describe neither samples nor features, or refuse one that should."""
    read = {*matrix.samples, *matrix.features, keys.values.title}
    unread = [column for column in table.columns if column.title not in read]
    asked = (options.label, options.groups, needs.batch, *needs.covariates)
    for column in unread if options.labels is None else ():
        is_label = options.label is None and not needs.features and means(column.title, LABEL)
        is_only_label = is_label and not any(means(title, LABEL) for title in matrix.samples)
        is_asked = any(name and find_all([column.title], name) for name in asked)
        rows = np.flatnonzero(column.departures(samples))
        if is_asked or (is_only_label and len(rows) < len(samples)):
            code = samples.codes[rows[0]]
            first, other = column.at(np.array([samples.rows[code], rows[0]]))
            raise MFEError(
                f"{table.place(int(rows[0]))}: {column.title!r} of sample {samples.names[code]!r} "
                f"is {other!r} here, but {first!r} in its first row. Correct it, or check --id."
            )
    if unread:
        titles = listing(column.title for column in unread)
        notes.append(f"Columns left out (they vary within a sample and a feature): {titles}.")


def _sample_key(keys: Keys) -> Key:
    return reduce(lambda a, b: a.joined(b, "{} {}"), (column.key for column in keys.samples))


def _frame(title: str, key: Key, columns: list[Column]) -> Frame:
    """The key's names, and each column that is the same in all rows of a name."""
    frame = {title: key.names}
    for column in columns:
        if column.title not in frame and column.follows(key):
            frame[column.title] = column.at(key.rows)
    return frame


def _without_idle_rows(table: Columns, keys: Keys, notes: list[str]) -> tuple[Columns, Keys]:
    """The table without the rows of calibrators and controls, and those that lack a key."""
    idle = np.zeros(len(table), dtype=bool)
    for column in (*keys.samples, keys.features):
        if column.key.is_blank.any():
            blank = column.key.is_blank[column.key.codes]
            notes.append(f"Rows left out (no {column.title!r}): {np.count_nonzero(blank):,}.")
            idle |= blank
    samples = _sample_key(keys)
    kinds = {c.title: c.at(samples.rows) for c in table.columns if means(c.title, SAMPLE_TYPE)}
    if found := calibrators(keys.tool, samples.names, kinds, notes):
        idle |= np.isin(samples.codes, list(found))
    for title, pattern in keys.tool.flagged_entries.items():
        for key in (table.columns[at].key for at in in_order_of([title], table.titles)):
            if (flagged := np.isin(key.codes, in_order_of([pattern], key.names))).any():
                names = dict.fromkeys(keys.features.at(np.flatnonzero(flagged)))
                notes.append(f"Features left out (controls): {listing(names)}.")
                idle |= flagged
    if not idle.any():
        return table, keys
    if idle.all():
        raise table.question(f"{table.source}: no row is left. Check --id and --names.")
    kept = table.with_rows(~idle)
    same = dict(zip(table.columns, kept.columns, strict=True))
    return kept, Keys(
        [same[c] for c in keys.samples], same[keys.features], same[keys.values], keys.tool
    )


def _numbers(table: Columns, column: Column) -> Floats:
    if column.words is not None and (column.is_text is None or column.is_text.any()):
        row = 0 if column.is_text is None else int(column.is_text[column.data].argmax())
        raise MFEError(
            f"{table.place(row)}, column {column.title!r}: {column.words[column.data[row]][:40]!r} "
            "is not a number. Correct it, or check --values and --decimal."
        )
    return column.numbers()


def _settle_repeats(
    table: Columns, keys: Keys, samples: Key, values: Floats, options: ReadOptions, notes: list[str]
) -> tuple[Key, Floats]:
    """The features, and values that agree wherever a sample and a feature recur."""
    features = keys.features.key
    _, first, pairs = np.unique(samples.paired(features), return_index=True, return_inverse=True)
    extra = f"{len(table) - len(first):,}"
    if options.merge:
        import pandas as pd

        notes.append(
            f"Rows that repeat a sample and feature, joined by their {options.merge}: {extra}."
        )
        measured = pd.Series(np.where(np.isneginf(values), np.nan, values)).groupby(pairs)
        merged = measured.transform(options.merge).to_numpy()
        return features, np.where(measured.transform("count") > 0, merged, values[first][pairs])
    expected = values[first][pairs]
    differs = (values != expected) & ~(np.isnan(values) & np.isnan(expected))
    dropped = [code for name in options.drop for code in find_all(samples.names, name)]
    differs &= ~np.isin(samples.codes, dropped)
    if not differs.any():
        notes.append(
            f"Rows that repeat a sample and feature with the same value, read once: {extra}."
        )
        return features, values
    in_pairs = Key(pairs, [""] * len(first))
    telling = [
        column
        for column in table.columns
        if column is not keys.values
        and (not column.is_numeric or column.is_whole)
        and 2 * len(column.key) <= len(table)
        and in_pairs.count_pairs(column.key) == len(table)
    ]
    for column in telling:
        if parted := _parted(features, column, len(samples), differs):
            repeated = listing(dict.fromkeys(keys.features.at(np.flatnonzero(differs))))
            notes.append(f"Features of one name are told apart by {column.title!r}: {repeated}.")
            return parted, values
    row = int(differs.argmax())
    raise table.question(
        f"{table.place(row)}: sample {samples.names[samples.codes[row]]!r} has a second value for "
        f"{features.names[features.codes[row]]!r} (rows that repeat a pair: {extra}). "
        f"{_how_to_part(keys, telling)}Join them with --merge {', '.join(MERGES[:-1])} or "
        f"{MERGES[-1]}."
    )


def _parted(features: Key, column: Column, n_samples: int, differs: Bools) -> Key | None:
    """The features, with the few parted that are measured twice, as on two panels of an assay."""
    is_repeated = np.zeros(len(features), dtype=bool)
    is_repeated[features.codes[differs]] = True
    rows = is_repeated[features.codes]
    suffixes = Key(
        np.where(rows, column.key.codes + 1, 0), ["", *map(" ({})".format, column.key.names)]
    )
    parted = features.joined(suffixes, "{}{}")
    is_whole = np.bincount(parted.codes)[parted.codes[rows]].min() > n_samples / 2
    return parted if is_whole and 3 * is_repeated.sum() <= len(features) else None


def _how_to_part(keys: Keys, telling: list[Column]) -> str:
    if not telling:
        return ""
    column = min(telling, key=lambda each: len(each.key))
    if len(column.key) > len(keys.features.key) and keys.features.follows(column.key):
        flag, what = f"--names {shlex.quote(column.title)}", "features"
    else:
        titles = ",".join(each.title for each in (*keys.samples, column))
        flag, what = f"--id {shlex.quote(titles)}", "samples"
    return f"Column {column.title!r} tells them apart, and {flag} reads them as separate {what}. "


def _with_low_entries(
    X: Floats, at: tuple[Ints, Ints], values: Floats, column: Column
) -> dict[int, list[str]]:
    """The entries of some features that have values too low to measure, for a note to quote."""
    low = np.flatnonzero(values == -np.inf)
    low = low[column.numbers()[low] == -np.inf]  # not the other rows of a merged pair
    features = np.unique(at[1][low])[:_FEATURES_TO_QUOTE].tolist()
    written = {feature: list(map(spelled, X[:, feature].tolist())) for feature in features}
    rows = low[np.isin(at[1][low], features)]
    for sample, feature, entry in zip(at[0][rows], at[1][rows], column.at(rows), strict=True):
        written[feature][sample] = entry
    return written
