"""Take one level of a table that lists wholes beside their parts, as MetaPhlAn and HUMAnN do."""

import re
from collections import Counter

import numpy as np

from mfe.arrays import Floats
from mfe.data.reading.names import find, listing
from mfe.data.reading.options import Needs, ReadOptions
from mfe.data.reading.samples import Samples
from mfe.errors import MFEError

_ALL = "all"
_RANKS = {
    **{"d": "domain", "k": "kingdom", "p": "phylum", "c": "class", "o": "order", "f": "family"},
    **{"g": "genus", "s": "species", "t": "strain"},
}
_COMMUNITY, _STRATIFIED = "community", "stratified"
_ONLY_ON_REQUEST = ("strain", _STRATIFIED)
_TAXON = re.compile(r"([dkpcofgst])__")
_STRATUM = re.compile(r"g__.*\.s__|s__.*\.t__|unclassified$")
_UNASSIGNED = re.compile(r"((READS_)?UNMAPPED|UNINTEGRATED|UNGROUPED|UniRef\d+_unknown)($|[|:])")
_UNASSIGNED_TAXON = {"unclassified", "unknown"}
_WHOLE = 0.8  # of the abundance: some reads are always placed in a genus, but in no species


def at_one_level(samples: Samples, options: ReadOptions, needs: Needs, notes: list[str]) -> Samples:
    """The samples without the other levels of a hierarchy, and without the unassigned reads."""
    if (options.level or "").lower() == _ALL or (options.tool == "none" and options.level is None):
        return samples
    names = samples.feature_names
    has_taxa = 2 * sum(bool(_TAXON.match(name)) for name in names[:1000]) > len(names[:1000])
    unassigned = {
        name
        for name in names
        if _UNASSIGNED.match(name) or (has_taxa and name.lower() in _UNASSIGNED_TAXON)
    }
    given = {names[column] for column in samples.as_given}
    levels = _levels([name for name in names if name not in unassigned and name not in given])
    if options.level is not None and not levels:
        raise MFEError(f"{samples.source}: its features have no levels. Leave out --level.")
    of_signature = {levels[name] for name in needs.features if name in levels}
    if options.level is None and len(of_signature) > 1:
        return samples  # it was found with --level all
    left_out = set(unassigned)
    if levels:
        counts = Counter(levels.values())
        choices = [*counts, _ALL]
        if options.level is not None:
            level = choices[find(choices, options.level, "--level", samples.source)]
        else:
            level = min(of_signature, default=None) or _finest_whole(samples.X, names, levels)
        others = listing((f"{each} ({count:,})" for each, count in counts.items()), 10)
        notes.append(f"Level: {level}, of {others}. --level takes another, or {_ALL}.")
        left_out |= {name for name, each in levels.items() if each != level}
    left_out -= needs.features | set(needs.keep)
    if unassigned := unassigned & left_out:
        notes.append(
            f"Unassigned reads left out (--level {_ALL} keeps them): {listing(sorted(unassigned))}."
        )
    if not left_out or left_out.issuperset(names):
        return samples
    return samples.with_features([at for at, name in enumerate(names) if name not in left_out])


def _levels(names: list[str]) -> dict[str, str]:
    """The level of each name, from the coarsest on; empty unless parts stand beside wholes."""
    # Semicolons also join the proteins of a group, which is no hierarchy.
    mark = "|" if any("|" in name for name in names) else ";"
    parts = [name for name in names if mark in name and (mark == "|" or _TAXON.match(name))]
    known = set(names)
    nested = sum(name.rpartition(mark)[0] in known for name in parts)
    if nested < max(2, 0.8 * len(parts)):
        return {}
    is_stratified = all(_STRATUM.match(name.rpartition(mark)[2]) for name in parts)

    def level(name: str) -> str:
        if is_stratified:
            return _STRATIFIED if mark in name else _COMMUNITY
        rank = _TAXON.match(name.rpartition(mark)[2].strip())
        return _RANKS[rank[1]] if rank else str(name.count(mark) + 1)

    return {name: level(name) for name in sorted(names, key=lambda name: name.count(mark))}


def _finest_whole(X: Floats, names: list[str], levels: dict[str, str]) -> str:
    """The finest level that holds nearly all of the abundance."""
    totals = dict.fromkeys(levels.values(), 0.0)
    for name, total in zip(names, np.sum(X, axis=0, where=np.isfinite(X)), strict=True):
        if name in levels:
            totals[levels[name]] += total
    usual = [level for level in totals if level not in _ONLY_ON_REQUEST]
    whole = [level for level in usual if totals[level] >= _WHOLE * totals[usual[0]]]
    return (whole or usual)[-1]
