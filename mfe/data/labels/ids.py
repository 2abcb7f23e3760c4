"""Match sample ids, which programs respell on the way from one file to another."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from mfe.errors import MFEError

_BARCODE = re.compile(r"(TCGA-\w{2}-\w{4}|TARGET-\d{2}-\w{6}|P-\d{7})(-[\w-]+)?")
Matches = list[list[int]]  # per id, the positions of the known ids that fit it

_ENDING = re.compile(
    r"(?i)(?:[._-](?:bam|sam|cram|fastq|fq|gz|cel|raw|mzml|mzxml|txt|tsv|tab|sf|out|results|genes"
    r"|isoforms|counts?|htseq|sort(?:ed)?|sortedbycoord|markdup|dedup|rmdup|trimmed|filtered)"
    r"|[._-]?(?:aligned|readspergene)(?=\.|$)|_S\d+_L\d{3}(?:_R[12]_001)?"
    r"|\.(?:d|wiff2?|dia|htrms|rcc|cdf|(?:pg|pep|eg|fg)\.\w+))$"
)
_NUMBER = re.compile(r"\d+")
_LONGEST_PATH = 400


class Barcode(NamedTuple):
    patient: str
    rest: str

    @property
    def is_tumour(self) -> bool | None:
        """The sample types 01 to 09 are tumours, and 10 to 19 are normal tissue."""
        kind = re.match(r"-([01])\d", self.rest)
        return kind[1] == "0" if kind else None


def barcode(name: str) -> Barcode | None:
    found = _BARCODE.fullmatch(name.upper().replace(".", "-").replace("_", "-"))
    return Barcode(found[1], found[2] or "") if found else None


def match_barcodes(ids: list[str], known: list[str]) -> list[list[int]]:
    """Per id the known barcodes that continue it, or else the longest that it continues."""
    by_patient = defaultdict(list)
    for position, name in enumerate(known):
        if code := barcode(name):
            by_patient[code.patient].append((position, code.rest))

    def fitting(name: str) -> list[int]:
        if not (code := barcode(name)):
            return []
        theirs = by_patient[code.patient]
        longest = max((rest for _, rest in theirs if code.rest.startswith(rest)), default=None)
        return [position for position, rest in theirs if rest.startswith(code.rest)] or [
            position for position, rest in theirs if rest == longest
        ]

    return [fitting(name) for name in ids]


def match_ids(ids: list[str], known: list[str], loosely: bool = True) -> Matches:
    """The known ids that equal each id, or else that respell it.

    `loosely`, an id may also be a file's name, a longer barcode, or have the ends that all have.
    """
    matches = _first(_by_key(ids, known, str), _by_key(ids, known, _respelled))
    if not loosely or all(matches):
        return matches
    matches = _first(matches, match_barcodes(ids, known))
    # Among ids that match as they stand, S1.txt is some other thing than S1.
    taken = {row for rows in matches for row in rows}
    by_stem = [rows * taken.isdisjoint(rows) for rows in _by_key(ids, known, _stem)]
    matches = _first(matches, by_stem)
    if any(matches):
        return matches
    matches = _by_shared_ends(ids, known)
    return matches if any(matches) else _inverted(_by_shared_ends(known, ids), len(ids))


def check_distinct(ids: list[str], place: Callable[[int], str]) -> None:
    seen = set()
    for position, name in enumerate(ids):
        if name and name in seen:
            raise MFEError(
                f"{place(position)}: sample id {name!r} occurs twice. Give each sample its own "
                "id; a column that marks the samples of one patient goes to --groups. If there is "
                "a row for each sample and feature, give --layout long."
            )
        seen.add(name)


def _first(preferred: Matches, others: Matches) -> Matches:
    return [rows or other for rows, other in zip(preferred, others, strict=True)]


def _by_key(ids: list[str], known: list[str], key: Callable[[str], str]) -> Matches:
    positions = defaultdict(list)
    for position, name in enumerate(known):
        positions[key(name)].append(position)
    positions.pop("", None)
    return [positions.get(key(name), []) for name in ids]


@lru_cache(maxsize=1 << 16)  # each id is tried against each column of a sheet
def _respelled(name: str) -> str:
    """One spelling for an id: R writes 1-a as X1.a, and spreadsheets write 01 as 1 or 1.0."""
    key = re.sub(r"[\W_]", ".", unicodedata.normalize("NFKC", name).casefold())
    key = re.sub(r"^x(?=[\d.])", "", key)
    whole = re.fullmatch(r"0*(\d+)(?:\.0+)?", key)
    return whole[1] if whole else key


def _stem(name: str) -> str:
    """A file's name without its folder and endings; of a file from GEO, the accession."""
    name = name[-_LONGEST_PATH:]
    if not _ENDING.search(name):
        return _respelled(name)
    name = re.sub(r"^\[\d+\] *", "", re.split(r"[/\\]", name)[-1])  # Spectronaut numbers its runs
    if accession := re.match(r"GSM\d+", name):
        return _respelled(accession[0])
    return _respelled(without_endings(name))


def without_endings(name: str) -> str:
    """A file's name without the endings that programs add, such as .sorted.bam."""
    while ending := _ENDING.search(name):
        name = name[: ending.start()]
    return name


def _by_shared_ends(ids: list[str], known: list[str]) -> Matches:
    """Match ids that hold a known one, if all of them have the same text before and after it.

    The numbers in that text may differ, since exports number their columns and lanes.
    """
    positions = defaultdict(list)
    for position, name in enumerate(known):
        # A small number is in too many names by chance, and may only count the rows.
        if not re.fullmatch(r"[\d.]{0,3}", key := _respelled(name)) and not barcode(name):
            positions[key].append(position)
    found = [dict(_cores(name, positions)) for name in ids]
    votes = Counter(ends for cores in found for ends in cores)
    shared = [ends for ends, count in votes.items() if count == sum(map(bool, found))]
    # Of S1 and S1.rep, the longer is meant.
    best = min(shared, key=lambda ends: len("".join(ends)), default=None)
    return [cores.get(best, []) if best else [] for cores in found]


def _cores(
    name: str, positions: dict[str, list[int]]
) -> Iterator[tuple[tuple[str, str], list[int]]]:
    key = _respelled(name[-_LONGEST_PATH:])
    marks = [-1, *(found.start() for found in re.finditer(r"\.", key)), len(key)]
    for index, before in enumerate(marks):
        for after in marks[index + 1 : index + 9]:
            if rows := positions.get(key[before + 1 : after]):
                yield (_NUMBER.sub("0", key[: before + 1]), _NUMBER.sub("0", key[after:])), rows


def _inverted(matches: Matches, count: int) -> Matches:
    inverse: Matches = [[] for _ in range(count)]
    for position, rows in enumerate(matches):
        for row in rows:
            inverse[row].append(position)
    return inverse
