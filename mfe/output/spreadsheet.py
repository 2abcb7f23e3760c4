"""CSV in which a user's text stays text when a spreadsheet opens it."""

import csv
import io
import math
import re
from collections.abc import Iterable

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r\n]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def safe_entry(text: str) -> str:
    """`text`, behind an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_text(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """A whole CSV file. None and NaN become empty entries."""
    return csv_line(header) + "".join(map(csv_line, rows))


def csv_line(entries: Iterable[object]) -> str:
    line = io.StringIO()
    # With its default line end the writer quotes both carriage returns and line feeds.
    csv.writer(line).writerow(map(_written, entries))
    return line.getvalue().removesuffix("\r\n") + "\n"


def _written(entry: object) -> object:
    if isinstance(entry, str):
        return safe_entry(entry)
    return None if isinstance(entry, float) and math.isnan(entry) else entry
