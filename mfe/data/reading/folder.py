"""A folder or an archive with a file for each sample."""

import os
import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import numpy as np

from mfe.arrays import Floats
from mfe.data.formats.detection import DataFile
from mfe.data.formats.members import (
    PACKED,
    Members,
    archive_members,
    folder_files,
    folder_members,
    sample_files,
)
from mfe.data.formats.sections import rcc_facts
from mfe.data.grid.source import decompress
from mfe.data.grid.table import Table
from mfe.data.grid.template import Template
from mfe.data.labels.ids import without_endings
from mfe.data.layout.feature_columns import check_numeric
from mfe.data.layout.features_in_rows import sample_columns, transpose
from mfe.data.layout.matrix import Matrix, as_table, with_absent
from mfe.data.layout.orientation import with_known_layout
from mfe.data.reading.limits import check_bytes, check_shape
from mfe.data.reading.names import find_all, listing, numbered
from mfe.data.reading.options import Needs, ReadOptions
from mfe.data.reading.tables import plain_table
from mfe.data.tools.known import TOOLS
from mfe.data.tools.recognition import as_written_by
from mfe.errors import MFEError

_TOOL_FILE = re.compile(
    "(?i)[._-]?(?:" + "|".join(tool.files for tool in TOOLS.values() if tool.files) + ")$"
)


@dataclass(frozen=True)
class _Sample:
    names: list[str]
    values: Floats
    facts: dict[str, str]
    descriptions: tuple[str, ...] = ()
    template: Template | None = None


def read_folder(file: DataFile, options: ReadOptions, needs: Needs, notes: list[str]) -> Table:
    """A row for each sample's file."""
    source = file.source
    members, paths = _members(file, options)
    check_shape(source, len(paths), 1)
    notes.append(f"A file for each sample: {listing(paths, 3)}.")
    _note_unread(members, paths, options, notes)
    own_options = replace(options, label=None, drop=(), orientation="features", layout="plain")
    samples: list[_Sample] = []
    size = 0
    for path in paths:
        place = f"{source.rstrip('/')}/{path}"
        data = decompress(members[path](), place)
        check_bytes(source, size := size + len(data))
        said = [] if samples else notes
        member = DataFile(place, own_options, said, data)
        sample = _read_sample(member, samples[0] if samples else None, own_options, needs, said)
        check_shape(source, len(paths), len(sample.names))
        samples.append(sample)

    names, X = _side_by_side(samples, paths, source, options, notes)
    sheet = {"sample": _ids(paths), "file": paths}
    sheet |= {key: [each.facts.get(key, "") for each in samples] for key in samples[0].facts}
    described = dict(zip(samples[0].names, samples[0].descriptions, strict=False))
    features = {"name": names, "description": [described.get(name, "") for name in names]}
    return as_table(Matrix(X, sheet, features), source, ReadOptions(), Needs(), notes)


def _members(file: DataFile, options: ReadOptions) -> tuple[Members, list[str]]:
    """All files, and the paths of the samples' own."""
    if file.format == "folder":
        folder = Path(file.source).expanduser()
        return folder_members(folder), list(folder_files(folder, options.labels))
    members = archive_members(file.data, file.source)
    paths = sample_files(list(members), file.source)
    if len(paths) < 2 or not all(members[path]() for path in paths[:2]):
        raise MFEError(
            f"{file.source}: this archive holds {len(members):,} files ({listing(members)}), and "
            "not one for each sample. Unpack it first and name one, or save a workbook as xlsx."
        )
    return members, paths


def _note_unread(
    members: Members, paths: list[str], options: ReadOptions, notes: list[str]
) -> None:
    """Name what lies beside the samples' files or folders, such as the folder of a failed run."""
    shared = os.path.commonpath([os.path.dirname(path) for path in paths])
    inside = [PurePosixPath(name) for name in members if PurePosixPath(name).is_relative_to(shared)]
    tops = {str(name): name.relative_to(shared).parts[0] for name in inside}
    unread = set(tops.values()) - {tops[path] for path in paths} - {Path(options.labels or "").name}
    if unread:
        notes.append(f"Not read: {listing(sorted(unread))}.")


def _read_sample(
    file: DataFile, first: _Sample | None, options: ReadOptions, needs: Needs, notes: list[str]
) -> _Sample:
    """One sample. It shares the list of names of the `first`, if it has the same."""
    source = file.source
    if first and first.template and (values := first.template.values(file.text)) is not None:
        return replace(first, values=values)
    if file.format not in ("csv", "tsv", "xlsx", "parquet", "rcc", "gct"):
        raise MFEError(f"{source}: this is no table of one sample. Name one file, not the folder.")
    table, tool, options = plain_table(file, options, needs, [], may_lack_header=True)
    table = as_written_by(tool, table, options, needs, (), notes)
    if needs.features:
        options = with_known_layout(table, options, needs)
    columns = sample_columns(table, options)
    if len(columns) != 1:
        titles = listing(table.titles[column] for column in columns)
        raise table.question(
            f"{source}: each file of a folder holds one sample, but this one has "
            f"{len(columns):,} columns of numbers{f' ({titles})' * bool(titles)}. Pick one with "
            f"--values, or name the file and not the folder."
        )
    turned = transpose(table, columns, options, [])
    check_numeric(turned, list(range(len(table))))
    facts = rcc_facts(file.text) if file.format == "rcc" else {}
    names, values = numbered(turned.titles), turned.values[0].copy()
    if first:
        return _Sample(first.names if names == first.names else names, values, facts)
    is_plain = file.format in ("csv", "tsv") and options.decimal is None
    template = Template.of(file.text, table, columns[0]) if is_plain else None
    return _Sample(names, values, facts, turned.declared.descriptions, template)


def _side_by_side(
    samples: list[_Sample], paths: list[str], source: str, options: ReadOptions, notes: list[str]
) -> tuple[list[str], Floats]:
    """The features, and the values with a row for each sample. Files may differ in order."""
    names = samples[0].names
    if all(sample.names is names for sample in samples):
        return names, np.stack([sample.values for sample in samples])
    if options.absent is None:
        dropped = {row for name in options.drop for row in find_all(_ids(paths), name)}
        kept = [row for row in range(len(paths)) if row not in dropped] or [0]
        _check_same_features([samples[row] for row in kept], [paths[row] for row in kept], source)
    names = list(dict.fromkeys(name for sample in samples for name in sample.names))
    check_shape(source, len(samples), len(names))
    position = {name: at for at, name in enumerate(names)}
    X = np.empty((len(samples), len(names)))
    is_listed = np.zeros(X.shape, dtype=bool)
    for row, sample in enumerate(samples):
        at = [position[name] for name in sample.names]
        X[row, at], is_listed[row, at] = sample.values, True
    return names, with_absent(X, is_listed, options, notes)


def _check_same_features(samples: list[_Sample], paths: list[str], source: str) -> None:
    digests = [hash(frozenset(sample.names)) for sample in samples]
    usual = digests.index(Counter(digests).most_common(1)[0][0])
    if odd := [row for row, digest in enumerate(digests) if digest != digests[usual]]:
        ours, theirs = set(samples[odd[0]].names), set(samples[usual].names)
        differences = [
            f"{verb} {listing(sorted(names), 4)}"
            for verb, names in (("lacks", theirs - ours), ("adds", ours - theirs))
            if names
        ]
        raise MFEError(
            f"{source}: these files list other features than {paths[usual]}: "
            f"{listing(paths[row] for row in odd)}. The first {' and '.join(differences)}. Count "
            "all samples against one reference, or give --absent zero if a file lists only what "
            "was found."
        )


def _ids(paths: list[str]) -> list[str]:
    """Each file's name without the ending that all have; or else that of its folder."""
    parts = [PurePosixPath(path).parts for path in paths]
    names = [re.sub(PACKED, "", each[-1]) for each in parts]
    # Only from a full stop on, since the 1 of S1_1 and S2_1 is part of the id.
    endings = (names[0][stop.start() :] for stop in re.finditer(r"\.", names[0]))
    ending = next((each for each in endings if all(name.endswith(each) for name in names)), "")
    stems = [
        without_endings(
            _TOOL_FILE.sub("", name) if _TOOL_FILE.search(name) else name.removesuffix(ending)
        )
        for name in names
    ]
    candidates = [stems]
    candidates += [[each[-depth] for each in parts] for depth in range(2, min(map(len, parts)) + 1)]
    return next((ids for ids in candidates if len(set(ids) - {""}) == len(ids)), paths)
