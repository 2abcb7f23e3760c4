"""GEO's series matrices and DataSets (SOFT): what is known of the samples, above a table."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mfe.data.formats.delimited import without_hint
from mfe.data.grid.building import build_table
from mfe.data.grid.numbers import strings
from mfe.data.grid.rows import Row, choose_delimiter, split_rows
from mfe.data.grid.table import Declared, Table
from mfe.data.layout.matrix import sheet_table
from mfe.data.reading.names import listing
from mfe.data.reading.options import ReadOptions
from mfe.errors import MFEError

_MARK = r'(?i)!(series_matrix|dataset)_table_{}[ \t,;"]*+(?:\n|\Z)'
_SAMPLE_FIELD = r"!sample_(title|source_name|platform_id|characteristics)(?:_ch(\d))?"
_ACCESSION = re.compile(r"(?i)GSM\d+")

Fields = dict[str, list[str]]


@dataclass
class _Parts:
    """The text above the table, and the table's rows."""

    source: str
    preamble: str
    delimiter: str
    header: list[str]
    body: list[Row]
    is_series: bool

    def lines(self, start: str) -> Iterator[tuple[int, list[str]]]:
        """The lines with this start. Each is split alone, because free text has stray quotes."""
        pattern = re.compile(rf'[ "]*(?:{start})', re.IGNORECASE)
        for number, line in enumerate(self.preamble.split("\n"), 1):
            if pattern.match(line):
                yield number, split_rows(line, self.delimiter, self.source)[0].entries.tolist()


def read_geo(text: str, source: str, options: ReadOptions, notes: list[str]) -> Table:
    parts = _parts(text, source, options)
    if not parts.body:
        raise _no_values(parts)
    samples, fields = _sample_fields(parts)
    above = []
    for name, entries in fields.items():
        at = {0: name} | dict(zip(samples, entries, strict=True))
        row = strings([at.get(column, "") for column in range(len(parts.header))])
        above.append(Row(0, row, len(row)))
    table = build_table(
        parts.header, above + parts.body, source, options.decimal, notes, parts.delimiter
    )
    notes.append(f"Recognised: a GEO {'series matrix' if parts.is_series else 'DataSet'}.")
    names, place = list(fields), table.place
    annotation = frozenset(range(len(parts.header))) - frozenset(samples)
    return replace(
        table,
        declared=Declared("features", len(names), annotation, True, names=0, needs_label=True),
        place=lambda row, column: (
            place(row, column)
            if row >= len(names)
            else f"{source}, {names[row]!r} of {parts.header[column]}"
        ),
    )


def read_geo_samples(text: str, source: str, options: ReadOptions) -> Table:
    """What the file says of its samples, as a label sheet."""
    parts = _parts(text, source, options)
    samples, fields = _sample_fields(parts)
    accessions = [parts.header[column] for column in samples]
    table = sheet_table(source, {"geo_accession": accessions} | fields)
    return replace(table, declared=Declared(needs_label=True))


def _parts(text: str, source: str, options: ReadOptions) -> _Parts:
    text, hinted = without_hint(text)
    begin = re.search(_MARK.format("begin"), text)
    if not begin:
        raise MFEError(
            f"{source}: this GEO file is cut off, or is neither a series matrix nor a DataSet. "
            "Download the file that ends in _series_matrix.txt.gz, or GDS....soft.gz."
        )
    end = re.compile(_MARK.format("end")).search(text, begin.end())
    if not end:
        raise MFEError(
            f"{source}: there is no line !{begin[1]}_table_end, so the file is cut off. "
            "Download it again."
        )
    preamble = text[: begin.start()]
    table = text[begin.end() : text.rfind("\n", 0, end.start()) + 1]
    delimiter = choose_delimiter(table, options.delimiter or hinted) if table.strip() else "\t"
    rows = split_rows(table, delimiter, source, preamble.count("\n") + 2)
    header = rows[0].entries.tolist() if rows else []
    return _Parts(source, preamble, delimiter, header, rows[1:], begin[1].lower() != "dataset")


def _no_values(parts: _Parts) -> MFEError:
    files = [entries[-1] for _, entries in parts.lines("!series_supplementary_file")]
    return MFEError(
        f"{parts.source}: the file describes {max(0, len(parts.header) - 1):,} samples but holds "
        "no values, as is usual for sequencing. Look in the series' supplementary files at GEO, "
        "and give this file to --labels." + "".join(f"\n  {file}" for file in files[:10])
    )


def _sample_fields(parts: _Parts) -> tuple[list[int], Fields]:
    """The samples' columns, and per field the text of each sample."""
    samples = list(range(1, len(parts.header)))
    if parts.is_series:
        _check_order(parts)
        return samples, _characteristics(parts, len(samples))
    samples = [column for column in samples if _ACCESSION.fullmatch(parts.header[column])]
    return samples, _subsets(parts, [parts.header[column].upper() for column in samples])


def _characteristics(parts: _Parts, count: int) -> Fields:
    """The samples' fields. Each entry names its own key, since one line may hold several."""
    fields: Fields = defaultdict(lambda: [""] * count)
    others: Fields = defaultdict(lambda: [""] * count)
    for number, (name, *entries) in parts.lines(_SAMPLE_FIELD):
        if not (field := re.fullmatch(_SAMPLE_FIELD, name.lower())):
            continue
        if len(entries) > count:
            raise MFEError(
                f"{parts.source}, line {number}: {len(entries):,} entries, but the table has "
                f"{count:,} samples. Download the file again."
            )
        channel = "" if field[2] in (None, "1") else f" ch{field[2]}"
        for sample, entry in enumerate(entries):
            key, colon, value = entry.partition(":")
            if field[1] == "characteristics" and colon:
                _add(fields[key.strip() + channel], sample, value.strip())
            elif entry:
                _add(others[field[1].replace("_", " ") + channel], sample, entry)
    return fields | {name: entries for name, entries in others.items() if name not in fields}


def _check_order(parts: _Parts) -> None:
    """Refuse a table whose samples were edited, since the lines above it go by position."""
    for number, (_, *listed) in parts.lines("!sample_geo_accession"):
        if [name.upper() for name in listed] != [name.upper() for name in parts.header[1:]]:
            raise MFEError(
                f"{parts.source}, line {number}: the samples ({listing(listed, 4)}) are not those "
                f"of the table ({listing(parts.header[1:], 4)}). Download the file again."
            )


def _subsets(parts: _Parts, accessions: list[str]) -> Fields:
    blocks: list[dict[str, str]] = [{}]
    for _, entries in parts.lines(r"\^subset|!subset_"):
        key, _, value = parts.delimiter.join(entries).partition("=")
        if key.startswith("^"):
            blocks.append({})
        blocks[-1][key.strip().lower().removeprefix("!subset_")] = value.strip()
    fields: Fields = defaultdict(lambda: [""] * len(accessions))
    for block in blocks[1:]:
        members = set(_ACCESSION.findall(block.get("sample_id", "").upper()))
        for sample, accession in enumerate(accessions):
            if accession in members:
                _add(fields[block.get("type", "subset")], sample, block.get("description", ""))
    return fields


def _add(entries: list[str], sample: int, value: str) -> None:
    entries[sample] = f"{entries[sample]}; {value}" if entries[sample] else value
