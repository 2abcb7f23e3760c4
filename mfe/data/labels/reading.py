"""Read the file that --labels names."""

from contextlib import suppress
from dataclasses import replace

from mfe.data.formats.cls import OrderedLabels, read_cls
from mfe.data.formats.detection import DataFile
from mfe.data.formats.geo import read_geo_samples
from mfe.data.formats.sections import mwtab_sheet
from mfe.data.grid.table import Table
from mfe.data.labels.ids import match_ids
from mfe.data.labels.sheet import find_join
from mfe.data.layout.matrix import sheet_table
from mfe.data.reading.limits import MAX_SAMPLES
from mfe.data.reading.names import ANALYTE, GENE_DETAIL, GENE_ID, means
from mfe.data.reading.options import ReadOptions, refuse_options
from mfe.errors import MFEError


def read_labels(
    path: str,
    taken: str,
    table: Table | None,
    sheet: str | None,
    options: ReadOptions,
    notes: list[str],
) -> Table | OrderedLabels:
    """The labels for a `table`, if that is known yet. `taken` is the source of its values."""
    own_options = ReadOptions(encoding=options.encoding, sheet=sheet, decimal=".", layout="plain")
    file = DataFile(path, own_options, notes)
    match file.format:
        case "cls":
            refuse_options(options, path, "a CLS file", "label")
            return OrderedLabels(path, read_cls(file.text, path, notes))
        case "geo":
            return read_geo_samples(file.text, path, own_options)
        case "mwtab":
            return sheet_table(path, mwtab_sheet(file.text, path))
        case "rdata" if sheets := file.r_file.sheets(taken):
            return (table and first_that_joins(table, sheets, options)) or sheets[0]
    if file.format not in ("csv", "xlsx", "parquet"):
        raise MFEError(
            f"{path}: --labels takes a table as text, xlsx, Parquet or an R data frame, or a GEO, "
            f"mwTab or CLS file, not {'a folder' if file.format == 'folder' else file.format}."
        )
    labels = file.table(own_options, notes, taken=taken)
    if table and _starts_with_a_sample(labels, table):
        notes.append(f"{path} has no header.")
        return file.table(replace(own_options, header_row=0), [], taken=taken)
    return labels


def first_that_joins(table: Table, sheets: list[Table], options: ReadOptions) -> Table | None:
    """The first sheet whose ids the table has. One that seems to describe genes is tried last."""

    def demerit(sheet: Table) -> tuple[bool, bool, int]:
        has_genes = any(means(title, GENE_ID, GENE_DETAIL, ANALYTE) for title in sheet.header)
        return not sheet.has(options.label), has_genes, len(sheet)

    for sheet in sorted(sheets, key=demerit):
        with suppress(MFEError):
            find_join(table, sheet, options, options.orientation)
            return sheet
    return None


def _starts_with_a_sample(labels: Table, table: Table) -> bool:
    """Whether the first row has a sample's id and a label that recurs, and so is no header."""
    if not any(name and name in labels.column(c) for c, name in enumerate(labels.header)):
        return False
    known = [labels.header[0], *labels.column(0)]
    ids = table.column(table.declared.names or 0 if table.declared.is_arranged else 0)
    axes = (table.header[: 2 * MAX_SAMPLES], ids[:MAX_SAMPLES])
    return any(0 in rows for ids in axes for rows in match_ids(ids, known))
