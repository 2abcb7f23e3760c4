"""Find the clinical and technical columns that stand among the features.

No one sign is enough, since AGE may be a gene and a rare taxon may have only zeros and ones. A
column must show two of three: its name, its place at an end of the table, and its kind of values.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from mfe.data.grid.table import Table
from mfe.data.reading.names import plain

_UNIT = r"(in)?(years?|yrs?|y|months?|mos?|weeks?|wks?|days?|d|hours?|h|kg|g|cm|m|kgm2|mm)?"
_CLINICAL = re.compile(
    r"(host|patient|subject|donor|maternal|gestational|body|birth|baseline|tumou?r|clinical|path)?"
    rf"(age(at.+|group)?|sex|gender|bmi|bodymassindex|weight|height|stage|grade|purity){_UNIT}"
    r"|(is)?(fe)?male|race|ethnicity|smok(er|ing)(status)?|packyears|alcohol|menopaus(e|al.*)"
    r"|[cp]?[tnm]stage|tumou?rsize|gleason(score)?|ecog|karnofsky|[sd]bp|(sys|dias)tolic.*"
    r"|(er|pr|her2|node|vital|[a-z]+al)status|diabetes|hypertension|treatment|treated|dose"
    rf"|(os|pfs|dfs|rfs|dss|dmfs|(overall)?surv(ival)?|followup|fu)(time|event|status)?{_UNIT}"
    r"|time(to.+)?|event|censor(ed)?|death|dead|relapse|recurrence|year|month|week|day|hour"
    r"|(days|weeks|months|years)(since|to|post|after|from).+"
    r"|rin(score|value)?|dv200|pmi|(lib(rary)?|seq(uencing)?|read)(size|depth)|depth"
    r"|(total|mapped|raw|n|num)(reads|counts?|genes|umis?)|n(count|feature)rna|sizefactors?"
    r"|normfactors?|(pct|percent)(counts)?(mt|mito|ribo)|(injection|run|acquisition)?order"
    r"|injection|dilution(factor)?|storagetime|latitude|longitude|elevation"
)
_SYMBOL = re.compile(r"[A-Z][A-Z\d.-]*")
_LINEAGE = re.compile(r"__|;.*;")
_MOST_CODES = 10
_LONGEST_GAP = 3  # columns of no clear kind, between two that are no measurements
_SMALL_PANEL, _LARGE_PANEL = 8, 20
_COLUMNS_TO_INSPECT = 2_000
_ROWS_TO_INSPECT = 200


def clinical_columns(table: Table, candidates: list[int], fences: Collection[int]) -> set[int]:
    """Those of the `candidates` that are no measurements. `fences` are ids, labels and text."""
    if len(candidates) <= _SMALL_PANEL:
        return set()
    run = _longest_run(candidates, fences)
    assay = _Assay(table, run)
    found = {column for column in candidates if assay.is_named(column) and assay.differs(column)}
    outside = set(candidates) - set(run) if 2 * len(run) >= len(candidates) else set()
    for inwards in (run, run[::-1]):
        outside.update(_end_of(inwards, assay))
    found |= {
        column
        for column in outside
        if assay.is_named(column) or assay.is_odd(column) or assay.is_stray(column)
    }
    # In a table of clinical variables, age is as good a feature as any.
    rest = [column for column in candidates if column not in found]
    is_assay = len(rest) >= _LARGE_PANEL or (
        len(rest) >= _SMALL_PANEL and not any(map(assay.is_coded, rest))
    )
    return found if is_assay else set()


def _longest_run(candidates: list[int], fences: Collection[int]) -> list[int]:
    parts = np.searchsorted(sorted(fences), candidates)
    return np.array(candidates)[parts == np.bincount(parts).argmax()].tolist()


def _end_of(inwards: Sequence[int], assay: "_Assay") -> Sequence[int]:
    """The columns up to the last that is plainly no measurement."""
    length = 0
    for position, column in enumerate(inwards[: len(inwards) // 2]):
        if position - length > _LONGEST_GAP:
            break
        is_code = assay.is_coded(column) and assay.is_stray(column)
        if is_code or assay.is_named(column) or (assay.has_lineages and assay.is_odd(column)):
            length = position + 1
    return inwards[:length]


def _shape(name: str) -> str:
    """What the names of one assay share: ENSG0 for ENSG00000141510."""
    return "lineage" if _LINEAGE.search(name) else re.sub(r"\d.*", "0", name)


class _Assay:
    """What the measurements are like, to judge by the middle of their run of columns."""

    def __init__(self, table: Table, run: list[int]) -> None:
        self._header, self._values = (
            table.header,
            table.values[:: 1 + len(table) // _ROWS_TO_INSPECT],
        )
        middle = run[len(run) // 4 : len(run) - len(run) // 4]
        self._middle = middle[:: 1 + len(middle) // _COLUMNS_TO_INSPECT]
        names = [table.header[column] for column in self._middle]
        shape, count = Counter(map(_shape, names)).most_common(1)[0]
        self._shape = shape if count >= 0.95 * len(names) else None
        self._has_symbols = 2 * sum(bool(_SYMBOL.fullmatch(name)) for name in names) > len(names)
        self.has_lineages = self._shape == "lineage"

    def _measured(self, column: int) -> np.ndarray:
        values = self._values[:, column]
        return values[np.isfinite(values)]

    def _is_whole(self, column: int) -> bool:
        values = self._measured(column)
        # An instrument's large numbers are whole because they are rounded.
        return bool(
            (values == np.round(values)).all() and len(set(values)) > 1 and min(values) < 1e4
        )

    @cached_property
    def _has_whole_numbers(self) -> bool:
        return any(map(self._is_whole, self._middle))

    @cached_property
    def _has_codes(self) -> bool:
        return any(map(self.is_coded, self._middle))

    def is_coded(self, column: int) -> bool:
        """Whether it holds a few small whole numbers, each several times."""
        values = self._measured(column)
        is_few = len(set(values)) <= min(_MOST_CODES, len(values) / 3)
        return is_few and self._is_whole(column) and np.abs(values).max() < 100

    def differs(self, column: int) -> bool:
        """Whether it has whole numbers, or codes, where no measurement has."""
        if not self._has_whole_numbers:
            return self._is_whole(column)
        # Among counts a faint gene has few values too, so that it takes a clinical name as well.
        is_binary = self.is_coded(column) and len(set(self._measured(column))) == 2
        is_clinical = _CLINICAL.fullmatch(plain(self._header[column]))
        return bool(is_binary and is_clinical and not self._has_codes)

    def is_odd(self, column: int) -> bool:
        """Whether its name breaks a pattern that all measurements follow."""
        name = self._header[column]
        is_taxon = self.has_lineages and re.match(r"(?i)un(assigned|classified|known)|other", name)
        return self._shape is not None and _shape(name) != self._shape and not is_taxon

    def is_stray(self, column: int) -> bool:
        """Whether its values differ in kind, under a name that is not one of a series."""
        is_telling = min(len(self._values), len(self._middle)) >= _SMALL_PANEL
        return is_telling and _shape(self._header[column]) != self._shape and self.differs(column)

    def is_named(self, column: int) -> bool:
        """Whether its name is clinical. One spelled like the genes around it must differ."""
        name = self._header[column]
        if not _CLINICAL.fullmatch(plain(name)):
            return False
        is_symbol = self._has_symbols and _SYMBOL.fullmatch(name)
        return not is_symbol or self.differs(column) or self._is_on_another_scale(column)

    def _is_on_another_scale(self, column: int) -> bool:
        """Whether it lies above all measurements, or holds ages among numbered genes."""
        values, others = self._measured(column), self._values[:, self._middle]
        if not len(values):
            return False
        is_above = np.median(values) > np.max(others, where=np.isfinite(others), initial=-np.inf)
        is_above &= not self._has_whole_numbers  # one gene's counts may dwarf all others
        are_ages = plain(self._header[column]) == "age" and 15 < values.min() < values.max() < 105
        return bool(is_above or (are_ages and self.is_odd(column)))
