"""The fast path for the files of a folder, most of which differ from the first only in numbers."""

import math
import re
from dataclasses import dataclass

import numpy as np

from mfe.arrays import Floats
from mfe.data.grid.numbers import to_number
from mfe.data.grid.table import Table
from mfe.data.reading.names import GENE_ID, means

_COMMENTS = re.compile(r"(?:#.*\n)*+")


@dataclass(frozen=True)
class Template:
    """Where a sample's values stand in a text, and what another text must share with it.

    Attributes
    ----------
    titles : the words of the first line, by their column.
    names : the entries of each column that may name the features.
    places : of the values, among all entries of the text.
    """

    delimiter: str
    width: int
    titles: dict[int, str]
    names: dict[int, list[str]]
    places: list[int]

    @classmethod
    def of(cls, text: str, table: Table, column: int) -> "Template | None":
        """The template of a text that was read as `table`; None if it gives other values."""
        delimiter, width = "\t" if "\t" in text else ",", len(table.header)
        entries = _entries(text, delimiter, width)
        # The tool's totals and the header are lines that the table lacks.
        lines = iter(enumerate(entries[::width]))
        rows = [next((at for at, each in lines if each == name), -1) for name in table.column(0)]
        if -1 in rows:
            return None
        naming = [
            at
            for at, title in enumerate(table.header)
            if at == 0 or table.has_text[at] or means(title, GENE_ID) or at == table.declared.names
        ]
        words = [at for at in range(width) if at != column and math.isnan(to_number(entries[at]))]
        template = cls(
            delimiter,
            width,
            {at: entries[at] for at in words},
            {at: entries[at::width] for at in naming},
            [row * width + column for row in rows],
        )
        values = template.values(text)
        is_same = values is not None and np.array_equal(values, table.values[:, column])
        return template if is_same else None

    def values(self, text: str) -> Floats | None:
        """The values of another text; None unless it fits, and all are plain numbers."""
        entries = _entries(text, self.delimiter, self.width)
        if any(entries[at :: self.width] != names for at, names in self.names.items()):
            return None
        if any(entries[at] != title for at, title in self.titles.items()):
            return None
        numbers = [entries[place] for place in self.places]
        try:
            values = np.array(list(map(float, numbers)))
        except ValueError:
            return None
        return None if "_" in "".join(numbers) or not np.isfinite(values).all() else values


def _entries(text: str, delimiter: str, width: int) -> list[str]:
    """All entries below the comments, in one list; empty unless they fill lines of this width."""
    body = _COMMENTS.sub("", text, count=1).strip("\n")
    entries = body.replace("\n", delimiter).split(delimiter)
    return entries if len(entries) == width * (body.count("\n") + 1) else []
