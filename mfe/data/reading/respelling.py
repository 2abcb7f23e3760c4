"""The ways in which programs respell the name of a feature."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain
from typing import Any

_MOST_RESPELLED = 1000  # enough to tell where a table has its names
_VERSION = re.compile(r"(?i)^(ENS[A-Z]*\d{6,}|[NX][MRP]_\d+)\.\d+")


def without_version(name: str) -> str:
    """An Ensembl or RefSeq id without its version."""
    return _VERSION.sub(r"\1", name)


def as_r_writes(name: str) -> str:
    """A name as R's make.names would give it, without its version and letter case."""
    key = re.sub(r"[^\w.]", ".", without_version(name))
    return (key if re.match(r"[^\W\d_]|\.(?!\d)", name) else f"X{key}").casefold()


# Each includes those before it.
RESPELLINGS: dict[str, Callable[[str], str]] = {
    "without their version": without_version,
    "in another letter case": lambda name: without_version(name).casefold(),
    "as R's make.names writes them": as_r_writes,
}


class KnownNames(frozenset[str]):
    """Names to look for in a table, which are also found where the table respells them."""

    @cached_property
    def _keys(self) -> frozenset[str]:
        return frozenset(map(as_r_writes, self))

    def intersection(self, *others: Iterable[Any]) -> frozenset[str]:
        """The entries that are such a name. Only the first thousand may be respelled."""
        entries = list(chain(*others))
        respelled = (each for each in entries[:_MOST_RESPELLED] if as_r_writes(each) in self._keys)
        return super().intersection(entries).union(respelled)

    def isdisjoint(self, other: Iterable[Any], /) -> bool:
        return not self.intersection(other)
