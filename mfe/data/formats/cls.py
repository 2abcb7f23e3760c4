"""CLS: counts, class names, then one label per sample in the order of the data."""

import re
from dataclasses import dataclass

from mfe.data.cohort import WARNING
from mfe.data.reading.names import listing
from mfe.errors import MFEError

_START = re.compile(r"\s*(\d{1,18})[ \t]+(\d{1,18})[ \t]+1\s*\n\s*#(.*)")


@dataclass(frozen=True)
class OrderedLabels:
    """The labels of a CLS file."""

    source: str
    labels: list[str]

    def check_count(self, samples: int, source: str) -> None:
        if len(self.labels) != samples:
            raise MFEError(
                f"{self.source} has {len(self.labels):,} labels, but {source} has {samples:,} "
                "samples. Check that they belong together, and --drop columns that are not samples."
            )


def is_cls(text: str) -> bool:
    return bool(_START.match(text))


def read_cls(text: str, source: str, notes: list[str]) -> list[str]:
    start = _START.match(text)
    if not start:
        raise MFEError(
            f"{source}: a CLS file of classes starts with counts such as '35 2 1' and a line "
            "of names such as '# ALL AML'. Correct it, or give a label sheet to --labels."
        )
    names = start[3].split()
    if len(names) != int(start[2]):
        names = (
            [name.strip() for name in start[3].strip().split("\t")] if "\t" in start[3] else names
        )
    labels = text[start.end() :].split()
    codes = list(dict.fromkeys(labels))
    for what, declared, found in (
        ("samples", start[1], len(labels)),
        ("classes", start[2], len(names)),
        ("classes", start[2], max(len(names), len(codes))),
    ):
        if found != int(declared):
            raise MFEError(
                f"{source}, line 1: {declared} {what} are declared, but there are {found}. "
                "Copy the file again if it is cut off, or correct the count."
            )
    if {code.casefold() for code in codes} <= {name.casefold() for name in names}:
        return labels
    # Numbers index the names; any other codes take the names in order of appearance.
    by_appearance = codes
    for first in (1, 0):
        indices = [str(first + index) for index in range(len(names))]
        if set(labels) <= set(indices):
            codes = indices
    meaning = dict(zip(codes, names, strict=False))
    notes.append(f"{source}: {listing(f'{code} is {name}' for code, name in meaning.items())}.")
    if by_appearance != codes[: len(by_appearance)]:
        notes.append(
            f"{WARNING}{source}: its numbers first appear as {listing(by_appearance)}. GSEA names "
            f"them in that order, which would swap the classes and make {by_appearance[0]} "
            f"{names[0]}. Check which is meant; names in place of the numbers leave no doubt."
        )
    return [meaning[label] for label in labels]
