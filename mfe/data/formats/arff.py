"""Weka's ARFF, with dense or sparse rows."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mfe.data.grid.building import build_table
from mfe.data.grid.rows import collect_rows
from mfe.data.grid.table import Declared, Table
from mfe.data.labels.column import usual_label
from mfe.data.reading.limits import check_shape
from mfe.errors import MFEError

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]++)\s*(\S.*)", re.IGNORECASE)
_SPARSE_ENTRY = re.compile(rf"\s*(\d{{1,18}})\s+({_QUOTED}|[^,\t]*)\s*?(?:[,\t]|$)")
# A quote opens a value only at its start, so that Crohn's hides no comment.
_BEFORE_COMMENT = re.compile(rf"(?:(?<![^\s,{{])(?:{_QUOTED})|[^%])*+")
_WEIGHT = re.compile(r"(?<=[\s,}])\{\s*[-+.\deE]+\s*\}$")


def read_arff(text: str, source: str, notes: list[str]) -> Table:
    lines = (
        (number, content)
        for number, line in enumerate(text.split("\n"), 1)
        if (content := _without_comment(line).strip()).strip(",")  # a spreadsheet pads with commas
    )
    names, types = _attributes(lines, source)
    data = list(lines)
    check_shape(source, len(data), len(names) - 1)
    weights = [_WEIGHT.search(line, max(0, line.rfind("{"))) for _, line in data]
    if count := sum(map(bool, weights)):
        notes.append(f"The weights of {count:,} rows are ignored: every sample counts the same.")
    # A sparse row omits zeros, and a nominal attribute's zero is its first value.
    zeros = [_split(kind.strip("{} "))[0] if kind.startswith("{") else "0" for kind in types]

    def records() -> Iterator[tuple[int, list[str]]]:
        for (number, line), weight in zip(data, weights, strict=True):
            line = line[: weight.start()].rstrip().removesuffix(",").rstrip() if weight else line
            if line.startswith("{"):
                yield number, _expand(line, zeros, f"{source}, line {number}")
            else:
                yield number, _split(line, len(names))

    table = build_table(names, collect_rows(records(), source), source, None, notes, ",")
    if not types[-1].startswith("{") and len(set(table.column(-1))) != 2:
        return table
    return replace(table, declared=Declared(label=usual_label(table, len(names) - 1)))


def _without_comment(line: str) -> str:
    found = _BEFORE_COMMENT.match(line) if "%" in line else None
    return found[0] if found else line


def _attributes(lines: Iterator[tuple[int, str]], source: str) -> tuple[list[str], list[str]]:
    names: list[str] = []
    types: list[str] = []
    for number, line in lines:
        if line.lower().startswith("@data") and names:
            return names, types
        if attribute := _ATTRIBUTE.match(line):
            names.append(_unquote(attribute[1]))
            types.append(attribute[2])
        elif not line.lower().startswith("@relation"):
            raise MFEError(
                f"{source}, line {number}: expected '@attribute NAME TYPE' or @data. "
                "Correct the line, or copy the file again if it is cut off."
            )
    raise MFEError(f"{source}: there is no @data line. The file looks cut off: copy it again.")


def _unquote(value: str) -> str:
    return re.sub(r"\\(.)", r"\1", value[1:-1]) if re.fullmatch(_QUOTED, value) else value


def _split(line: str, count: int | None = None) -> list[str]:
    """The values of a line, split at commas; if these are too few, at tabs, and then at spaces."""
    if "'" not in line and '"' not in line:
        entries = line.split(",")
    else:
        entries = re.findall(rf"(?:^|,)\s*({_QUOTED}|[^,]*)", line)
    for others in (r"\t", r"\s"):
        if count and len(entries) < count:
            found = re.findall(rf"{_QUOTED}|[^,\s][^,{others}]*", line)
            entries = max(entries, found, key=len)
    return [_unquote(entry) if entry.startswith(("'", '"')) else entry for entry in entries]


def _expand(line: str, zeros: list[str], place: str) -> list[str]:
    body = line[1:-1].strip()
    entries = _SPARSE_ENTRY.findall(body)
    values = {int(index): _unquote(value.strip()) for index, value in entries}
    is_whole = line.endswith("}") and not _SPARSE_ENTRY.sub("", body)
    if not is_whole or len(values) < len(entries) or max(values, default=0) >= len(zeros):
        raise MFEError(
            f"{place}: a sparse row reads {{index value, ...}}, with distinct indices below "
            f"{len(zeros):,}. Correct it, or copy the file again if it is cut off."
        )
    return [values.get(index, zero) for index, zero in enumerate(zeros)]
