"""Text in which a table is one of several sections: mwTab, and NanoString's RCC."""

import re
from dataclasses import replace

from mfe.data.formats.delimited import without_hint
from mfe.data.grid.building import find_table
from mfe.data.grid.rows import Row, choose_delimiter, split_rows
from mfe.data.grid.table import Table
from mfe.data.layout.block.arranging import read_block
from mfe.data.layout.block.finding import Block
from mfe.data.reading.options import Needs, ReadOptions
from mfe.errors import MFEError

_LINE = r'(?mi)^[ "]*({}).*'
_MWTAB_DATA = r"(?:MS_METABOLITE|NMR_METABOLITE|NMR_BINNED)_DATA_"
_FACTORS = re.compile(r'(?mi)^[ "]*SUBJECT_SAMPLE_FACTORS\b.*')
_RCC_FACTS = r"ID|Date|GeneRLF|FovCount|FovCounted|ScannerID|BindingDensity|CartridgeID"


def _section(
    text: str, start: str, end: str, source: str, options: ReadOptions
) -> tuple[list[Row], str] | None:
    """The rows between two marks, and their delimiter; None if the first mark is absent."""
    text, hinted = without_hint(text)
    if not (begin := re.search(_LINE.format(start), text)):
        return None
    if not (stop := re.compile(_LINE.format(end)).search(text, begin.end())):
        raise MFEError(
            f"{source}: the section {begin[1]} has no end, so the file is cut off. Copy it again."
        )
    table = text[begin.end() : stop.start()]
    delimiter = choose_delimiter(table, options.delimiter or hinted)
    rows = split_rows(table, delimiter, source, text.count("\n", 0, begin.end()) + 1)
    return (rows, delimiter) if len(rows) > 1 else None


def read_rcc(text: str, source: str, options: ReadOptions, notes: list[str]) -> Table:
    """The counts of one sample."""
    if not (found := _section(text, "<Code_Summary>", "</Code_Summary>", source, options)):
        raise MFEError(
            f"{source}: this RCC file has no counts under <Code_Summary>. Copy it again."
        )
    rows, delimiter = found
    return find_table(rows, source, replace(options, header_row=None), notes, delimiter)


def rcc_facts(text: str) -> dict[str, str]:
    """What an RCC file says of its sample and its run."""
    found = re.findall(rf'(?m)^"?({_RCC_FACTS})"?[,;\t] *"?([^,;\t"\n]*)', text)
    # The first ID is the sample's, and the second its lane's.
    return {title: next(entry for each, entry in found if each == title) for title, _ in found}


def read_mwtab(
    text: str, source: str, options: ReadOptions, needs: Needs, notes: list[str]
) -> Table:
    """The values of a Metabolomics Workbench analysis, with its factors as the sample sheet."""
    if not (found := _section(text, f"{_MWTAB_DATA}START", f"{_MWTAB_DATA}END", source, options)):
        raise MFEError(
            f"{source}: this mwTab file holds no values, as is usual for an untargeted study. "
            "Download the study's table of results, and give this file to --labels."
        )
    (header, *body), delimiter = found
    ids = header.entries.tolist()
    facts, factors = _mwtab_samples(text, delimiter, source)
    if body[0].first.lower() == "factors":
        for sample, entry in zip(ids[1:], body.pop(0).entries[1:].tolist(), strict=False):
            facts[sample] = _pairs(entry, "|", ":") | facts.get(sample, {})
            factors |= dict.fromkeys(_pairs(entry, "|", ":"))
    titles = dict.fromkeys(title for each in facts.values() for title in each)
    above = [(title, [facts.get(sample, {}).get(title, "") for sample in ids]) for title in titles]
    block = Block([("sample", ids), *above], {0: "name"}, body, len(ids))
    notes.append("Recognised: mwTab.")
    options = replace(options, orientation="features")
    table = read_block(block, source, options, needs, notes, delimiter)
    label = table.header.index(next(iter(factors))) if len(factors) == 1 else None
    return replace(table, declared=replace(table.declared, label=label, needs_label=label is None))


def mwtab_sheet(text: str, source: str) -> dict[str, list[str]]:
    """What an mwTab file says of its samples, with their ids first."""
    lines = "\n".join(_FACTORS.findall(text))
    facts, _ = _mwtab_samples(
        text, "\t" if "\t" in lines else choose_delimiter(lines, None), source
    )
    titles = dict.fromkeys(title for each in facts.values() for title in each)
    sheet = {title: [each.get(title, "") for each in facts.values()] for title in titles}
    return {"sample": list(facts)} | sheet


def _mwtab_samples(
    text: str, delimiter: str, source: str
) -> tuple[dict[str, dict[str, str]], dict[str, None]]:
    """Per sample what is known of it, and the names of the factors among that."""
    facts = {}
    factors: dict[str, None] = {}
    for row in split_rows("\n".join(_FACTORS.findall(text)), delimiter, source):
        _, subject, sample, levels, more = (row.entries.tolist() + [""] * 4)[:5]
        factors |= dict.fromkeys(named := _pairs(levels, "|", ":"))
        others = _pairs(more, ";", "=") | ({"Subject": subject} if subject.strip("-") else {})
        facts[sample] = named | {key: each for key, each in others.items() if key not in named}
    return facts, factors


def _pairs(entry: str, separator: str, mark: str) -> dict[str, str]:
    parts = (part.partition(mark) for part in entry.split(separator))
    return {key.strip(): value.strip() for key, found, value in parts if found}
