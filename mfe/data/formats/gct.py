"""GCT 1.2 and 1.3: features in rows, below two lines that give the version and the counts."""

import re
from dataclasses import replace

from mfe.data.formats.delimited import without_hint
from mfe.data.grid.building import build_table
from mfe.data.grid.rows import choose_delimiter, split_rows
from mfe.data.grid.table import Declared, Table
from mfe.data.reading.limits import check_shape
from mfe.data.reading.options import ReadOptions
from mfe.errors import MFEError

_START = re.compile(r'[\s,;"]*+#1[.,]([23])[\s,;"]++((?:\d{1,18}+[ \t,;"]*+)++)\n')


def read_gct(text: str, source: str, options: ReadOptions, notes: list[str]) -> Table:
    text, hinted = without_hint(text)
    start = _START.match(text)
    counts = re.findall(r"\d+", start[2]) if start else []
    if not start or len(counts) != {"2": 2, "3": 4}[start[1]]:
        raise MFEError(
            f"{source}: a GCT file starts with #1.2 or #1.3 and a line of counts. "
            "Add them, or read a plain table with --format tsv."
        )
    features, samples, row_fields, column_fields = [*map(int, counts), 1, 0][:4]
    check_shape(source, samples, features)
    text = text[start.end() :]
    delimiter = choose_delimiter(text, options.delimiter or hinted)
    rows = split_rows(text, delimiter, source, 1 + start[0].count("\n"))
    header = rows[0].entries.tolist() if rows else []
    for what, declared, found in (
        ("samples", samples, len(header) - 1 - row_fields),
        ("features", features, len(rows) - 1 - column_fields),
    ):
        if found != declared:
            raise MFEError(
                f"{source}, line 2: {declared:,} {what} are declared, but there are "
                f"{max(found, 0):,}. Copy the file again if it is cut off, or correct the count."
            )
    table = build_table(header, rows[1:], source, options.decimal, notes, delimiter)
    annotation = frozenset(range(1 + row_fields))
    return replace(
        table, declared=Declared("features", column_fields, annotation, is_complete=True, names=0)
    )
