"""From cells of text to numbers."""

import math
import re
import string
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.data.cells.progress import with_progress
from mfe.errors import MFEError

Strings = np.ndarray[Any, Any]  # of StringDType, which holds a short cell in 16 bytes

MISSING_LABELS = frozenset(
    {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "?"}
    | {"'--", "[not available]", "[not applicable]", "[not evaluated]", "[unknown]"}  # of TCGA
)
# "none" and "-" can name a class, but never a measurement.
MISSING_VALUES = MISSING_LABELS | {"none", "-", "."}

_OTHER_MARK = {".": ",", ",": "."}
_NO_NUMBER_STARTS = frozenset(string.ascii_letters) - set("iI")  # but for inf
_CELLS_TO_INSPECT = 5_000
_BLOCK_ROWS = 500
_GROUPING_SPACE = re.compile(r"(?<=\d)[\xa0\u202f\u2009\u2019](?=\d{3}(?!\d))")


def strings(cells: Sequence[Any]) -> Strings:
    return np.array(cells, dtype=np.dtypes.StringDType())


def picked(cells: Strings, positions: Iterable[Any]) -> list[str]:
    """One by one, since older NumPy garbles long strings under an index array."""
    return [cells[position] for position in positions]


def to_number(cell: str) -> float:
    """NaN for anything but a number."""
    if cell[:1] in _NO_NUMBER_STARTS:  # quicker than an exception for each gene's name
        return math.nan
    if not cell.isascii():
        cell = _GROUPING_SPACE.sub("", cell)
    try:
        # Python reads 1_2 as twelve, but in a table it is an id.
        return math.nan if "_" in cell else float(cell.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return math.nan


def to_numbers(cells: Strings) -> tuple[Floats, Bools]:
    """The values, with NaN for missing ones and for text, and which cells are text."""
    values = np.empty(cells.shape)
    width = max(1, _BLOCK_ROWS // len(cells))
    # Block by block, so that a word slows the conversion of its own block only.
    for top in with_progress(range(0, cells.shape[0], _BLOCK_ROWS), "Converting"):
        for left in range(0, cells.shape[1], width):
            block = np.s_[top : top + _BLOCK_ROWS, left : left + width]
            try:
                values[block] = cells[block].astype(np.float64)
            except ValueError:
                texts = cells[block].ravel().tolist()
                numbers = {text: to_number(text) for text in set(texts)}
                values[block].flat[:] = [numbers[text] for text in texts]
    values[np.strings.find(cells, "_") >= 0] = np.nan
    is_text = np.isnan(values)
    is_text[is_text] = [cell.lower() not in MISSING_VALUES for cell in cells[is_text].tolist()]
    return values, is_text


def with_decimal_points(
    cells: Strings, decimal: str | None, delimiter: str, source: str, notes: list[str]
) -> Strings:
    """The cells with their numbers spelled as Python spells them."""
    if decimal is None and delimiter != ";" and not _containing(cells, ","):
        return cells
    marked = _containing(cells, ",") + _containing(cells, ".")
    mark = decimal or _decimal_mark(marked, delimiter, source)
    if mark == "," and decimal is None:
        notes.append("Numbers have decimal commas (--decimal sets the mark).")
    grouped = _grouped(mark)
    # A lone 1,234 among decimal points may be a typo, so separators need proof or the option.
    has_groups = any(
        grouped.fullmatch(cell)
        for cell in marked
        if decimal or not _decimal(_OTHER_MARK[mark]).fullmatch(cell)
    )
    other = np.strings.find(cells, _OTHER_MARK[mark]) >= 0
    cells = cells.copy()
    cells[other] = [
        cell.replace(_OTHER_MARK[mark], "")
        if has_groups and grouped.fullmatch(cell)
        else cell.replace(_OTHER_MARK[mark], "_" if cell != "." else "")  # reads as text
        for cell in cells[other].tolist()
    ]
    if has_groups:
        notes.append(f"{_OTHER_MARK[mark]!r} in numbers was read as a thousands separator.")
    return np.strings.replace(cells, ",", ".") if mark == "," else cells


def _containing(cells: Strings, mark: str) -> list[str]:
    """An even sample of the cells that hold the mark."""
    found = np.flatnonzero(np.strings.find(cells, mark) >= 0)
    chosen = found[:: 1 + len(found) // _CELLS_TO_INSPECT]
    places = zip(*np.unravel_index(chosen, cells.shape), strict=True)
    return [_GROUPING_SPACE.sub("", cell) for cell in picked(cells, places)]


def _decimal(mark: str) -> re.Pattern[str]:
    return re.compile(rf"[-+\u2212]?\d*[{mark}]\d+([eE][-+]?\d+)?")


def _grouped(mark: str) -> re.Pattern[str]:
    return re.compile(rf"[-+\u2212]?[1-9]\d{{0,2}}([{_OTHER_MARK[mark]}]\d{{3}})+([{mark}]\d+)?")


def _decimal_mark(marked: list[str], delimiter: str, source: str) -> str:
    fits = {}
    for mark in ".,":
        plain, grouped = _decimal(mark), _grouped(mark)
        fits[mark] = {cell for cell in marked if plain.fullmatch(cell) or grouped.fullmatch(cell)}
    if len(fits["."]) != len(fits[","]):
        return max(fits, key=lambda mark: len(fits[mark]))
    usual = "," if delimiter == ";" else "."
    for cell in sorted(fits["."] | fits[","]):
        if usual not in cell:
            raise MFEError(
                f"{source}: in numbers such as {cell}, the {_OTHER_MARK[usual]!r} may mark "
                "decimals or thousands. Give the decimal mark: --decimal . or --decimal ,"
            )
    return usual if fits[usual] else "."
