"""The work of `mfe select`: read, discover, write, and sum up."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from mfe.cli.common.messages import aligned, say
from mfe.cli.common.output import check_folder, write_folder
from mfe.cli.select.request import Request
from mfe.data.cohort import WARNING, Cohort
from mfe.data.reading import ReadOptions, input_files, read_cohort
from mfe.data.reading.names import keep_indices
from mfe.data.reading.options import Needs
from mfe.data.sources.synthetic import EXAMPLE_FILE, EXAMPLE_NOTE, example_files
from mfe.data.transforms.scale import Scale
from mfe.errors import MFEError
from mfe.output.progress import progress_bar
from mfe.selection.covariates import TECHNICAL
from mfe.selection.discovery import Checks, Discovery, discover
from mfe.selection.report import words
from mfe.selection.report.page import FIGURE_FILES, discovery_page
from mfe.selection.report.tables import out_of_fold_csv, ranking_csv
from mfe.selection.signature.settings import Settings
from mfe.selection.signature.storage import signature_text

_RESULTS = ("ranking.csv", "predictions.csv", "signature.json", "report.html")
_OWN_FILES = (*_RESULTS, *FIGURE_FILES.values())
_MOST_NAMED = 10


def carry_out(request: Request) -> None:
    source, examples = request.file or EXAMPLE_FILE, example_files() if request.example else {}
    inputs = input_files(request.file, request.reading) if request.file else []
    check_folder(request.output, [*_OWN_FILES, *examples], inputs)
    cohort = _read(request, source, examples)
    settings = _settings_for(request, cohort, source)
    may_group = (request.reading.groups or "").lower() != "none" or cohort.groups is not None
    checks = Checks(
        request.permutations, request.batch, request.reading.label, request.covariates, may_group
    )
    found = discover(cohort, settings, checks, request.jobs, progress_bar, _announce)
    found.signature.about.update(_record(found, source, request.reading))
    texts = {
        "ranking.csv": ranking_csv(found),
        "predictions.csv": out_of_fold_csv(found),
        "signature.json": signature_text(found.signature),
        **examples,
    }
    contents = {name: text.encode() for name, text in texts.items()}
    contents |= discovery_page(found, source, request.command)
    write_folder(request.output, contents, _OWN_FILES)
    say(*found.notes, *(WARNING + warning for warning in found.warnings), "")
    say(*_summary_lines(found, request.output), to_stdout=True)


def _announce(cohort: Cohort) -> None:
    say(words.cohort_line(cohort), *cohort.notes)


def _read(request: Request, source: str, examples: dict[str, str]) -> Cohort:
    columns = tuple(name for name in request.covariates if name not in TECHNICAL)
    needs = Needs(batch=request.batch, keep=request.keep, covariates=columns)
    if not examples:
        return read_cohort(source, request.reading, needs)
    with TemporaryDirectory() as folder:
        Path(folder, source).write_text(examples[source])
        cohort = read_cohort(Path(folder, source), request.reading, needs)
    return replace(cohort, notes=[EXAMPLE_NOTE, *cohort.notes])


def _settings_for(request: Request, cohort: Cohort, source: str) -> Settings:
    size, n_features = request.settings.n_features, len(cohort.feature_names)
    if not request.settings.chooses_size and int(size) > n_features:
        raise MFEError(f"{source}: --n-features asks for {size}, but it has only {n_features}.")
    scale = request.settings.scale
    assay = Scale(scale, as_given=cohort.as_given).assay(cohort.X)
    if scale in ("counts", "proportions") and (negative := assay < 0).any():
        row, column = divmod(int(negative.argmax()), n_features)
        raise MFEError(
            f"{source}: {cohort.feature_names[column]!r} is negative in sample "
            f"{cohort.sample_names[row]!r}, so these are no {scale}. Leave out --scale."
        )
    keep = keep_indices(cohort.feature_names, request.keep, source)
    return replace(request.settings, keep=tuple(keep), as_given=cohort.as_given)


def _record(found: Discovery, source: str, reading: ReadOptions) -> dict[str, object]:
    """For signature.json, which may be published: so no sample's name, and no path."""
    record = {"file": Path(source).name, "samples": len(found.cohort.y), "notes": found.notes}
    record["pools_rest"] = found.cohort.pools_rest
    record |= {key: value for key in ("values", "zeros") if (value := getattr(reading, key))}
    if found.performance is None:
        return record
    return record | {
        "balanced_error": found.performance.balanced_error,
        "interval": found.performance.interval,
        "auc": found.performance.auc,
        "better_than_chance": found.has_signal,
        "verdict": found.verdict and found.verdict.value,
        "doubts": [each.clause for each in found.findings if each.clause],
    }


def _summary_lines(found: Discovery, folder: Path) -> list[str]:
    lines = [words.headline(found)]
    figures: dict[str, str] = {}
    if found.performance is None:
        lines.append(words.why_no_estimate(found.cohort))
    else:
        figures |= words.figures_of(found.performance, found.cohort.class_names)
    if found.gain:
        figures |= words.gain_figures(found.gain)
    if found.chance:
        figures["Chance"] = words.shuffles(found)
    if found.batches:
        figures["Batches"] = words.held_out_batches(found)
    if found.has_signal is not False:
        columns = found.signature.columns
        names = ", ".join(found.cohort.feature_names[column] for column in columns[:_MOST_NAMED])
        more = len(columns) - _MOST_NAMED
        figures["Features"] = names + (f" and {more} more" if more > 0 else "")
    if found.has_signal:
        figures["Stability"] = words.stability(found)
        figures["Length"] = words.lengths(found)
    return [
        *lines,
        *aligned(figures),
        *words.what_is_ruled_out(found),
        f"Open {folder / 'report.html'}",
    ]
