"""From entries of text to numbers."""

import math
import re
import string
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.errors import MFEError
from mfe.output.progress import with_progress

Strings = np.ndarray[Any, Any]  # of StringDType, which holds a short entry in 16 bytes

MISSING_LABELS = frozenset(
    {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "?"}
    | {"'--", "[not available]", "[not applicable]", "[not evaluated]", "[unknown]"}  # of TCGA
)
# "none" and "-" can name a class, but never a measurement.
MISSING_VALUES = MISSING_LABELS | {"none", "-", "."}
MISSING_VALUES |= {"filtered", "undetermined"}  # of Spectronaut, and of qPCR
_LIMIT = r"(?:l?lo[dq]|l?ld|[lm]?dl|ql|loq|(?:detection|quantification) limit|limit of \w+)"
_TOO_LOW = re.compile(
    rf"(?:<=?|\u2264|below|under)\s*(?:{_LIMIT}\b.{{0,20}}|[-\u2212]?[\d.]+(?:e[-+]?\d+)?[^\d<>]{{0,10}})"
    r"|n[./]?\s?[dq]\.?|n/f|b\.?(?:l?lo?[dq]|[dq]\.?l)\.?|l?lo[dq]"
    r"|(?:not|non|un)[ -]?(?:detect(?:ed|able)|quantifi(?:ed|able))",
    re.IGNORECASE,
)

_OTHER_MARK = {".": ",", ",": "."}
_NO_NUMBER_STARTS = frozenset(string.ascii_letters) - set("iI")  # but for inf
_ENTRIES_TO_INSPECT = 5_000
_BLOCK_ROWS = 500
_GROUPING_SPACE = re.compile(r"(?<=\d)[\xa0\u202f\u2009\u2019](?=\d{3}(?!\d))")


def strings(entries: Sequence[Any]) -> Strings:
    return np.array(entries, dtype=np.dtypes.StringDType())


def picked(entries: Strings, positions: Iterable[Any]) -> list[str]:
    """One by one, since older NumPy garbles long strings under an index array."""
    return [entries[position] for position in positions]


def to_number(entry: str) -> float:
    """NaN for anything but a number."""
    if entry[:1] in _NO_NUMBER_STARTS:  # quicker than an exception for each gene's name
        return math.nan
    if not entry.isascii():
        entry = _GROUPING_SPACE.sub("", entry)
    try:
        # Python reads 1_2 as twelve, but in a table it is an id.
        return math.nan if "_" in entry else float(entry.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return math.nan


def to_value(entry: str) -> float:
    """As `to_number`, but minus infinity for a value too low to measure, such as "< LOD"."""
    number = to_number(entry)
    return -math.inf if math.isnan(number) and _TOO_LOW.fullmatch(entry) else number


def to_numbers(entries: Strings) -> tuple[Floats, Bools]:
    """The values as `to_value` gives them, and which entries are text."""
    values = np.empty(entries.shape)
    width = max(1, _BLOCK_ROWS // len(entries))
    # Block by block, so that a word slows the conversion of its own block only.
    for top in with_progress(range(0, entries.shape[0], _BLOCK_ROWS), "Converting"):
        for left in range(0, entries.shape[1], width):
            block = np.s_[top : top + _BLOCK_ROWS, left : left + width]
            try:
                values[block] = entries[block].astype(np.float64)
            except ValueError:
                texts = entries[block].ravel().tolist()
                numbers = {text: to_value(text) for text in set(texts)}
                values[block].flat[:] = [numbers[text] for text in texts]
    values[np.strings.find(entries, "_") >= 0] = np.nan
    is_text = np.isnan(values)
    is_text[is_text] = [entry.lower() not in MISSING_VALUES for entry in entries[is_text].tolist()]
    return values, is_text


def with_decimal_points(
    entries: Strings, decimal: str | None, delimiter: str, source: str, notes: list[str]
) -> Strings:
    """The entries with their numbers spelled as Python spells them."""
    if decimal is None and delimiter != ";" and not _containing(entries, ","):
        return entries
    marked = _containing(entries, ",") + _containing(entries, ".")
    mark = decimal or _decimal_mark(marked, delimiter, source)
    if mark == "," and decimal is None:
        notes.append("Numbers have decimal commas (--decimal sets the mark).")
    grouped = _grouped(mark)
    # A lone 1,234 among decimal points may be a typo, so separators need proof or the option.
    has_groups = any(
        grouped.fullmatch(entry)
        for entry in marked
        if decimal or not _decimal(_OTHER_MARK[mark]).fullmatch(entry)
    )
    other = np.strings.find(entries, _OTHER_MARK[mark]) >= 0
    entries = entries.copy()
    entries[other] = [
        entry.replace(_OTHER_MARK[mark], "")
        if has_groups and grouped.fullmatch(entry)
        else entry.replace(_OTHER_MARK[mark], "_" if entry != "." else "")  # reads as text
        for entry in entries[other].tolist()
    ]
    if has_groups:
        notes.append(f"{_OTHER_MARK[mark]!r} in numbers was read as a thousands separator.")
    return np.strings.replace(entries, ",", ".") if mark == "," else entries


def _containing(entries: Strings, mark: str) -> list[str]:
    """An even sample of the entries that hold the mark."""
    found = np.flatnonzero(np.strings.find(entries, mark) >= 0)
    chosen = found[:: 1 + len(found) // _ENTRIES_TO_INSPECT]
    places = zip(*np.unravel_index(chosen, entries.shape), strict=True)
    return [_GROUPING_SPACE.sub("", entry) for entry in picked(entries, places)]


def _decimal(mark: str) -> re.Pattern[str]:
    return re.compile(rf"[-+\u2212]?\d*[{mark}]\d+([eE][-+]?\d+)?")


def _grouped(mark: str) -> re.Pattern[str]:
    return re.compile(rf"[-+\u2212]?[1-9]\d{{0,2}}([{_OTHER_MARK[mark]}]\d{{3}})+([{mark}]\d+)?")


def _decimal_mark(marked: list[str], delimiter: str, source: str) -> str:
    fits = {}
    for mark in ".,":
        plain, grouped = _decimal(mark), _grouped(mark)
        fits[mark] = {
            entry for entry in marked if plain.fullmatch(entry) or grouped.fullmatch(entry)
        }
    if len(fits["."]) != len(fits[","]):
        return max(fits, key=lambda mark: len(fits[mark]))
    usual = "," if delimiter == ";" else "."
    for entry in sorted(fits["."] | fits[","]):
        if usual not in entry:
            raise MFEError(
                f"{source}: in numbers such as {entry}, the {_OTHER_MARK[usual]!r} may mark "
                "decimals or thousands. Give the decimal mark: --decimal . or --decimal ,"
            )
    return usual if fits[usual] else "."
