"""Read the cohort or the cohorts that `mfe select` is to train on."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from mfe.cli.select.request import Request
from mfe.data.cohort import WARNING, Cohort
from mfe.data.reading import ReadOptions, read_cohort
from mfe.data.reading.options import Needs
from mfe.data.reading.respelling import KnownNames
from mfe.data.sources.synthetic import EXAMPLE_FILE, EXAMPLE_NOTE
from mfe.data.transforms.preprocessing import measured_columns
from mfe.errors import MFEError
from mfe.selection.checks.replicates import with_donors
from mfe.selection.checks.sheet import levels_of
from mfe.selection.covariates import TECHNICAL
from mfe.selection.transfer.names import match_names, matching_note
from mfe.selection.transfer.pooling import with_common_features


def read_cohorts(request: Request, examples: dict[str, str]) -> tuple[dict[str, Cohort], list[str]]:
    """The cohorts by name, with the same features, and the notes on reading them."""
    columns = tuple(
        name for name in (*request.covariates, request.cohort) if name and name not in TECHNICAL
    )
    needs = Needs(batch=request.batch, keep=request.keep, covariates=columns)
    if examples:
        with TemporaryDirectory() as folder:
            Path(folder, EXAMPLE_FILE).write_text(examples[EXAMPLE_FILE])
            example = read_cohort(Path(folder, EXAMPLE_FILE), request.reading, needs)
        cohorts = {EXAMPLE_FILE: replace(example, notes=[EXAMPLE_NOTE, *example.notes])}
    else:
        read = (read_cohort(file, options, needs) for file, options in request.sources)
        cohorts = dict(zip(_short_names(request.files), read, strict=True))

    notes = [*next(iter(cohorts.values())).notes]
    if len(cohorts) > 1:
        cohorts = _with_groups_of_their_own(cohorts, request.may_group)
        notes = [_said_of(name, note) for name, each in cohorts.items() for note in each.notes]
    elif request.cohort:
        (whole,) = cohorts.values()
        whole = with_donors(whole) if request.may_group else whole
        cohorts, notes = _split(whole, request.cohort, request.source), [*whole.notes]
    if len(cohorts) > 1:
        cohorts = with_common_features(cohorts, notes)
    if request.for_file:
        columns_of_both = _also_in(request.for_file, next(iter(cohorts.values())), notes)
        cohorts = {name: each.with_features(columns_of_both) for name, each in cohorts.items()}
    return cohorts, notes


def _short_names(files: tuple[str, ...]) -> list[str]:
    """Each file's name, with as many of its folders as it takes to tell the files apart."""
    paths = [Path(file).expanduser().resolve().parts for file in files]
    for depth in range(1, max(map(len, paths)) + 1):
        if len(set(names := ["/".join(parts[-depth:]) for parts in paths])) == len(files):
            return names
    raise MFEError("The same file is given twice. Name each cohort once.")


def _said_of(name: str, note: str) -> str:
    return f"{WARNING * note.startswith(WARNING)}{name}: {note.removeprefix(WARNING)}"


def _with_groups_of_their_own(cohorts: dict[str, Cohort], may_group: bool) -> dict[str, Cohort]:
    """Patient 1 of one file is not patient 1 of another."""
    apart, offset = {}, 0
    for name, cohort in cohorts.items():
        cohort = with_donors(cohort) if may_group else cohort
        apart[name] = (
            cohort if cohort.groups is None else replace(cohort, groups=cohort.groups + offset)
        )
        offset += len(cohort.y) if cohort.groups is None else int(cohort.groups.max()) + 1
    return apart


def _split(cohort: Cohort, column: str, source: str) -> dict[str, Cohort]:
    names, codes = levels_of(cohort.annotations[column])
    for row in np.flatnonzero(codes < 0)[:1]:
        raise MFEError(
            f"{source}: sample {cohort.sample_names[row]!r} has no {column!r}. Fill it in."
        )
    if len(names) < 2:
        raise MFEError(f"{source}: --cohort {column!r} has only one value. Leave it out.")
    rows = (np.flatnonzero(codes == code).tolist() for code in range(len(names)))
    return {name: cohort.with_samples(each) for name, each in zip(names, rows, strict=True)}


def _also_in(file: str, cohort: Cohort, notes: list[str]) -> list[int]:
    """The columns that another file measures too. Nothing else of that file is used."""
    names = cohort.feature_names
    other = read_cohort(file, ReadOptions(), Needs(features=KnownNames(names)))
    positions, counts = match_names(names, other.feature_names)
    columns = np.flatnonzero((positions >= 0) & measured_columns(other.X)[positions]).tolist()
    if not columns:
        raise MFEError(f"{file}: it has none of the training features. Use the same kind of names.")
    notes += matching_note(counts, len(names))
    if len(columns) < len(names):
        notes.append(
            f"Only the {len(columns):,} of {len(names):,} features that {Path(file).name} also "
            "measures are used."
        )
    return columns
