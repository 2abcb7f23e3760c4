"""Check the values of the samples that are kept."""

import re
from collections import Counter
from functools import partial

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import WARNING
from mfe.data.reading.gaps import suitable_imputation
from mfe.data.reading.names import MASS_OR_TIME, listing, means
from mfe.data.reading.options import Needs, ReadOptions
from mfe.data.reading.samples import Samples
from mfe.engine.inputs import LARGEST_VALUE
from mfe.errors import MFEError

_BLOCK_COLUMNS = 512
_MONTH = "(?:jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sept?|o[ck]t|nov|de[cz])"
# Oct-4 and SEPT2 are genes, but a spreadsheet writes Oct-04 and 2-Sep.
_DATE = re.compile(
    rf"(?im)^(?:X?\d\d?[-./ ]+{_MONTH}\.?(?:[-./ ]\d{{2,4}})?|{_MONTH}[-./ ]\d\d"
    r"|\d{4}-\d\d-\d\d(?:[ T]00:00:00)?|\d\d?([/.])\d\d?\1\d{4}|\d\d?/\d\d?/\d\d)$"
)
_DAY_NUMBER = re.compile(r"(?m)^(?:3[6-9]|4[0-9])\d{3}$")  # a date, formatted as a number
_SPECTRUM_HINT = re.compile(r"(?im)^.{0,12}(?:m\W?z|rt|ret).{0,30}$")
_VALUES_TO_INSPECT = 1_000_000
_FEATURES_TO_QUOTE = 200


def checked_values(
    samples: Samples, rows: Ints, options: ReadOptions, needs: Needs, notes: list[str]
) -> tuple[Floats, Bools]:
    """The rows' values, and which features have any. A prediction keeps all, with their gaps."""
    X = _contiguous_rows(samples.X, rows)
    zeros_missing = options.zeros == "missing" or (options.zeros is None and bool(samples.zeros))
    if zeros_missing and (count := np.count_nonzero(is_zero := X == 0)):
        X[is_zero] = np.nan
        why = f", as {samples.zeros} means them (--zeros sets another)" * (options.zeros is None)
        notes.append(f"Zeros read as missing{why}: {count:,}.")
    kept = np.ones(X.shape[1], dtype=bool)
    if not max(-X.min(), X.max()) < LARGEST_VALUE:  # as with any NaN
        is_low = np.isneginf(X)
        if spellings := _low_spellings(samples, rows, is_low):
            notes.append(
                f"Too low to measure, and read as missing: {is_low.sum():,} ({spellings})."
            )
            X[is_low] = np.nan
        missing = np.isnan(X)
        _refuse_bad_values(samples, rows, X, missing)
        if not needs.features:
            kept[missing.all(axis=0)] = False
            missing[:, ~kept] = is_low[:, ~kept] = False
            if missing.any() and not options.impute:
                _refuse_gaps(samples, rows, X, missing, is_low, spellings, needs)
            X = X if kept.all() else np.ascontiguousarray(X[:, kept])
            if count := np.count_nonzero(missing):
                notes.append(f"Missing values, to be imputed: {count:,}.")
    if options.zeros is None and not zeros_missing:
        warn_of_zeros(X, notes, "median" if needs.only_two else "low")
    return X, kept


def _contiguous_rows(X: Floats, rows: Ints) -> Floats:
    if len(rows) == len(X) and X.flags.c_contiguous and X.flags.writeable:
        return X
    # In blocks that fit the cache, since X is often the transpose of what was read.
    copy = np.empty((len(rows), X.shape[1]))
    index = slice(None) if len(rows) == len(X) else rows
    for left in range(0, X.shape[1], _BLOCK_COLUMNS):
        copy[:, left : left + _BLOCK_COLUMNS] = X[index, left : left + _BLOCK_COLUMNS]
    return copy


def _low_spellings(samples: Samples, rows: Ints, is_low: Bools) -> str:
    """How the file writes its values that are too low to measure; empty if it has none."""
    found: Counter[str] = Counter()
    for feature in np.flatnonzero(is_low.any(axis=0))[:_FEATURES_TO_QUOTE].tolist():
        entries = samples.written(feature) if samples.written else ["-Inf"] * len(samples.X)
        found.update(entries[row] for row in rows[is_low[:, feature]].tolist())
    return listing((repr(entry) for entry, _ in found.most_common()), 5)


def _refuse(samples: Samples, rows: Ints, entries: Bools, problem: str, remedy: str) -> None:
    if count := np.count_nonzero(entries):
        row, column = divmod(int(entries.argmax()), entries.shape[1])
        more = f" (the first of {count:,})" if count > 1 else ""
        raise MFEError(f"{samples.place(int(rows[row]), column)}: {problem}{more}. {remedy}.")


def _refuse_bad_values(samples: Samples, rows: Ints, X: Floats, missing: Bools) -> None:
    refuse = partial(_refuse, samples, rows)
    refuse(np.isinf(X), "the value is infinite", "Correct it, or empty it and give --impute median")
    is_large = (X >= LARGEST_VALUE) | (X <= -LARGEST_VALUE)
    refuse(is_large, "the value is too large", "Correct it, or rescale the data")
    is_empty = np.asarray(missing.all(axis=1, keepdims=True))
    refuse(is_empty, "the sample has no values", "Remove it with --drop")


def _refuse_gaps(
    samples: Samples,
    rows: Ints,
    X: Floats,
    missing: Bools,
    is_low: Bools,
    spellings: str,
    needs: Needs,
) -> None:
    if needs.only_two:
        flag = "--impute median"
    elif is_low.any():
        flag = "--impute low"
    else:
        flag = f"--impute {suitable_imputation(X, [samples.labels[row] for row in rows])}"
    problem = f"the value is too low to measure, written as {spellings}"
    _refuse(samples, rows, is_low, problem, f"Give {flag}")
    remedy = f"Fill it in, or give {flag}"
    if samples.zeros:
        remedy = f"{samples.zeros} writes 0 for what it did not detect. Give {flag}"
    if flag.endswith("low"):
        remedy += ", since the gaps go with low values or with one class"
    if samples.has_unlisted and not samples.zeros:
        remedy += ". If the file lists only what was found, give --absent zero"
    _refuse(samples, rows, missing, "the value is missing", remedy)


def warn_of_names(features: list[str], samples: list[str], notes: list[str]) -> None:
    text = "\n".join(features)
    dates = [found[0] for found in _DATE.finditer(text)]
    if 10 * sum(map(str.isdecimal, features)) < len(features):
        dates += _DAY_NUMBER.findall(text)
    if dates:
        notes.append(
            f"{WARNING}a spreadsheet seems to have turned gene names such as SEPT2 or MARCH1 into "
            f"dates: {listing(dates)}. Take the names from the original file."
        )
    for what, names in (("a sample", "\n".join(samples)), ("a feature", text)):
        if axes := [name for name in _SPECTRUM_HINT.findall(names) if means(name, MASS_OR_TIME)]:
            notes.append(
                f"{WARNING}{listing(axes)} looks like an m/z or a retention time, but is read as "
                f"{what}. Check --orientation, or leave it out with --drop."
            )


def warn_of_zeros(X: Floats, notes: list[str], imputation: str = "median") -> None:
    """Warn of zeros far below all other values, as counts never have and intensities do."""
    some = X[:, :: 1 + X.size // _VALUES_TO_INSPECT]
    others = some[(some != 0) & ~np.isnan(some)]
    if not len(others) or others.min() < 5 or len(np.unique(others)) < 20:
        return
    count, least = np.count_nonzero(X == 0), np.nanmin(X, where=X != 0, initial=np.inf)
    if count and (least >= 100 or least >= max(5, 2 * others.std())):
        notes.append(
            f"{WARNING}{count:,} values are 0, and all others at least {least:.4g}. If 0 means not "
            f"detected, give --zeros missing --impute {imputation}; if not, --zeros measured."
        )
