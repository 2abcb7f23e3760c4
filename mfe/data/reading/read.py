"""Read a data file, with its label file if it has one."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from mfe.data.cohort import Cohort, Dataset
from mfe.data.formats.cls import OrderedLabels, read_cls
from mfe.data.formats.detection import DataFile
from mfe.data.formats.geo import read_geo_samples
from mfe.data.formats.libsvm import read_libsvm
from mfe.data.formats.matlab import read_matlab
from mfe.data.grid.table import Table
from mfe.data.labels.files import label_file
from mfe.data.labels.ids import match_ids
from mfe.data.layout.orientation import starts_with_a_feature
from mfe.data.layout.table_samples import table_samples
from mfe.data.reading.assemble import assemble
from mfe.data.reading.limits import MAX_SAMPLES
from mfe.data.reading.names import find, find_all, listing
from mfe.data.reading.options import NO_NEEDS, Needs, ReadOptions, check_options, refuse_options
from mfe.data.reading.samples import Samples
from mfe.data.tools.recognition import as_written_by, lacks_header, recognise
from mfe.errors import MFEError

_DEFAULTS = ReadOptions()
# Per format its name, and the options that it cannot honour.
_INAPPLICABLE = {
    "libsvm": ("LIBSVM text", "label", "labels", "id", "groups", "names", "tool", "values"),
    "mat": ("a MATLAB file", "labels", "id", "tool"),
    "h5ad": ("AnnData", "tool"),
    "geo": ("a GEO file", "tool", "values"),
    "gct": ("a GCT file", "tool", "values"),
}


def read_dataset(path: str | Path, options: ReadOptions = _DEFAULTS) -> Dataset:
    """Read a two-class data set. Every guess is in its `notes`; bad input raises `MFEError`."""
    return Dataset.of(read_cohort(path, options, Needs(only_two=True)))


def read_cohort(
    path: str | Path, options: ReadOptions = _DEFAULTS, needs: Needs = NO_NEEDS
) -> Cohort:
    """Read samples of any number of classes, with their ids and annotation."""
    check_options(options, needs.only_two)
    notes: list[str] = []
    with _within_memory(path):
        samples = _read_samples(path, options, needs, notes)
        if needs.batch is not None and needs.batch not in samples.annotations:
            raise MFEError(f"{path}: --batch needs a table or a label sheet. Leave it out.")
        return assemble(samples, options, needs, notes)


@contextmanager
def _within_memory(path: str | Path) -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        raise MFEError(
            f"{path}: there is too little memory to read it. Make it smaller."
        ) from error


def describe(dataset: Dataset | Cohort) -> list[str]:
    """Lines that tell the user what was read, for two classes."""
    negative, positive = dataset.class_names
    n_samples, n_features = dataset.X.shape
    n_positive = np.count_nonzero(dataset.y > 0)
    lines = [
        f"{n_samples} samples, {n_features} feature{'' if n_features == 1 else 's'}",
        f"Classes: {negative} ({n_samples - n_positive}), {positive} ({n_positive}); "
        f"{positive} is positive",
    ]
    if dataset.groups is not None:
        lines.append(f"{len(np.unique(dataset.groups))} groups")
    return lines + dataset.notes


def _read_samples(
    path: str | Path, options: ReadOptions, needs: Needs, notes: list[str]
) -> Samples:
    file = DataFile(path, options, notes)
    if file.format == "cls":
        raise MFEError(f"{path}: a CLS file holds only labels. Give it to --labels, with the data.")
    if file.format in _INAPPLICABLE:
        refuse_options(options, file.source, *_INAPPLICABLE[file.format])
    if file.format == "libsvm":
        return _without_dropped(read_libsvm(file.text, file.source, needs, notes), options, notes)
    if file.format == "mat":
        samples = read_matlab(file.data, file.source, options, needs, notes)
        return _without_dropped(samples, options, notes)

    table = file.table(options, notes, needs)
    tool = recognise(table, options)
    is_headless = (tool and lacks_header(table, tool)) or starts_with_a_feature(table, needs)
    if is_headless and options.header_row is None and file.format in ("csv", "tsv", "xlsx"):
        notes.append(f"{path} has no header.")
        options = replace(options, header_row=0)
        table = file.table(options, [], needs)
    if file.format == "h5ad":
        options = replace(options, names=None, values=None)  # which its reader has seen to
    # A worksheet's name is for the label file only where the data has no worksheets.
    sheet = None if file.format == "xlsx" else options.sheet
    del file  # its text is as large as the values

    label_path, labels = label_file(path, options), None
    if label_path is not None:
        labels = read_labels(label_path, table, sheet, options, notes)
    table = as_written_by(tool, table, options, _texts_of(labels), notes)
    return table_samples(table, labels, options, notes, needs)


def _texts_of(labels: Table | OrderedLabels | None) -> set[str]:
    if not isinstance(labels, Table):
        return set()
    columns = np.flatnonzero(labels.has_text).tolist()
    return {entry for column in columns for entry in labels.column(column)}


def _without_dropped(samples: Samples, options: ReadOptions, notes: list[str]) -> Samples:
    if not options.drop:
        return samples
    names = samples.feature_names
    dropped = {
        column
        for name in options.drop
        for column in find_all(names, name) or [find(names, name, "--drop", samples.source)]
    }
    kept = [column for column in range(len(names)) if column not in dropped]
    if not kept:
        raise MFEError(f"{samples.source}: --drop leaves no feature. Drop fewer.")
    notes.append(f"Left out by --drop: {listing(options.drop, 20)}.")
    return replace(
        samples,
        X=samples.X[:, kept],
        feature_names=[names[column] for column in kept],
        place=lambda row, column: samples.place(row, kept[column]),
    )


def read_labels(
    path: str, table: Table, sheet: str | None, options: ReadOptions, notes: list[str]
) -> Table | OrderedLabels:
    own_options = ReadOptions(encoding=options.encoding, sheet=sheet, decimal=".")
    file = DataFile(path, own_options, notes)
    if file.format == "cls":
        refuse_options(options, path, "a CLS file", "label")
        return OrderedLabels(path, read_cls(file.text, path, notes))
    if file.format == "geo":
        return read_geo_samples(file.text, path, own_options)
    if file.format not in ("csv", "xlsx", "parquet"):
        raise MFEError(
            f"{path}: --labels takes a CSV, TSV, xlsx, Parquet, GEO or CLS file, not {file.format}."
        )
    labels = file.table(own_options, notes, taken=table.source)
    if _starts_with_a_sample(labels, table):
        notes.append(f"{path} has no header.")
        return file.table(replace(own_options, header_row=0), [], taken=table.source)
    return labels


def _starts_with_a_sample(labels: Table, table: Table) -> bool:
    """A first row that has a sample's id, and a label that recurs below it, is no header."""
    if not any(name and name in labels.column(c) for c, name in enumerate(labels.header)):
        return False
    known = [labels.header[0], *labels.column(0)]
    axes = (table.header[: 2 * MAX_SAMPLES], table.column(0)[:MAX_SAMPLES])
    return any(0 in rows for ids in axes for rows in match_ids(ids, known))
