"""The names and descriptions of features, from the annotation that a file has of them."""

import math
import re
from collections.abc import Callable, Sequence

from mfe.data.grid.numbers import MISSING_VALUES, to_number
from mfe.data.reading.names import find, in_order_of
from mfe.data.reading.options import Needs, ReadOptions

Frame = dict[str, list[str]]  # columns of text, by their titles

# A symbol says more in a list than a sentence does.
_DESCRIPTIONS = (
    r"(entrez|hgnc|hugo|mgi|external)?(gene)?symbols?|(pg|external)?gene(s|names?)?|identifier",
    r"(metabolite|compound|chemical|biochemical|feature)(name|identification)?|target|assay",
    r"(pg|first)?(gene|protein)?(descriptions?|title)|(pg)?proteinnames?|targetfullname",
    r"taxonomy|taxon|(consensus)?lineage|subpathway|fastaheaders",
)
_NO_NAME = re.compile(r"(?i)unknown|-+|na|nan|null|")
_BLANKS = MISSING_VALUES | {"unknown", "---", "--"}
_ENTRIES_TO_INSPECT = 200


def name_features(
    frame: Frame, usual: Sequence[str], options: ReadOptions, needs: Needs, source: str
) -> tuple[str, list[str]]:
    """The title of the column that names the features, and their names.

    It is the one that --names gives, that has most of a signature's features, or the first of the
    `usual` ones. The usual ones also stand in where it has no name.
    """
    titles = list(dict.fromkeys([*usual, *frame]))
    if options.names is not None:
        title = titles[find(titles, options.names, "--names", source)]
        return title, _completed(frame, title, usual)
    named = {titles[0]: _completed(frame, titles[0], usual)}
    found = {
        each: len(needs.features.intersection(named.get(each, frame[each]))) for each in titles
    }
    title = max(found, key=found.__getitem__)
    return title, named.get(title) or _completed(frame, title, usual)


def _completed(frame: Frame, title: str, spares: Sequence[str]) -> list[str]:
    names = list(frame[title])
    is_usual, spares = title in spares, [spare for spare in spares if spare != title]
    for row in [row for row, name in enumerate(names) if spares and _NO_NAME.fullmatch(name)]:
        if spare := next((spare for spare in spares if frame[spare][row]), None):
            entry = frame[spare][row]
            # The number that a tool gives a peak means nothing without its title.
            names[row] = f"{spare} {entry}" if is_usual and entry.isdecimal() else entry
    return names


def describe_features(
    titles: Sequence[str], column: Callable[[int], list[str]], names: list[str]
) -> tuple[str, ...]:
    """Per feature its symbol or description; empty if no column of `titles` adds to the names."""
    for position in in_order_of(_DESCRIPTIONS, titles):
        entries = [
            "" if entry == name or entry.lower() in _BLANKS else entry
            for entry, name in zip(column(position), names, strict=True)
        ]
        filled = list(filter(None, entries))[:_ENTRIES_TO_INSPECT]
        if 2 * sum(math.isnan(to_number(entry)) for entry in filled) > len(filled):
            return tuple(entries)
    return ()
