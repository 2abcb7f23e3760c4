"""The work of `mfe rank`: read, rank, and write."""

from pathlib import Path

import numpy as np
from joblib import effective_n_jobs

from mfe.arrays import Ints
from mfe.cli.common.messages import say
from mfe.cli.common.output import write_outputs
from mfe.cli.rank.request import Request
from mfe.cli.rank.summary import cautions_on_data, cautions_on_ranking, estimate_lines, svm_line
from mfe.data.cohort import Cohort
from mfe.data.reading import describe, read_cohort
from mfe.data.reading.names import keep_indices
from mfe.data.reading.options import Needs
from mfe.engine.folds import check_class_sizes, smaller_class_size
from mfe.engine.methods import METHODS
from mfe.errors import MFEError
from mfe.output.spreadsheet import csv_text
from mfe.selection.paper_methods import Estimate, estimate
from mfe.selection.paper_methods.procedure import Procedure, candidate_sizes


def carry_out(request: Request) -> None:
    data = read_cohort(request.file, request.reading, Needs(only_two=True, keep=request.keep))
    keep = keep_indices(data.feature_names, request.keep, request.file)
    _check_sizes(request, data, len(keep))
    fewer_folds = _check_folds(request, data)
    say(*describe(data), *fewer_folds, *cautions_on_data(request, data))
    run = _rank_and_estimate if request.estimate else _rank
    write_outputs(run(request, data, keep))


def _check_sizes(request: Request, data: Cohort, n_kept: int) -> None:
    n_features = len(data.feature_names)
    for flag, size in (("--top", request.top), ("--max-features", request.max_features)):
        if size and size > n_features:
            raise MFEError(
                f"{request.file}: {flag} asks for {size} features, but it has only {n_features}."
            )
        if size and size < n_kept:
            raise MFEError(f"{flag} is {size}, but --keep names {n_kept} features.")
    if request.top and request.max_features and request.top > request.max_features:
        raise MFEError("--top must not be greater than --max-features.")


def _check_folds(request: Request, data: Cohort) -> list[str]:
    """A note, if C must be chosen with fewer folds than were asked for."""
    svm = request.svm
    chooses_C = svm.C is None and len(svm.C_grid) > 1 and not METHODS[request.method].has_own_svm
    if not request.estimate and not chooses_C:
        return []
    try:
        check_class_sizes(data.signs, svm.folds if request.estimate else 2, data.groups)
    except MFEError as error:
        remedy = "Give fewer --folds, or leave out --estimate" if request.estimate else "Set --C"
        raise MFEError(f"{request.file}: {error} {remedy}.") from error
    folds = smaller_class_size(data.signs, data.groups)
    return [f"The smaller class fills only {folds} folds."] if folds < svm.folds else []


def _rank(request: Request, data: Cohort, keep: list[int]) -> dict[Path | None, bytes]:
    options = {**request.settings, "threads": effective_n_jobs(request.jobs)}
    procedure = Procedure(request.method, request.scale, keep, request.seed, options)
    path = procedure.fit(data.X, data.signs, data.groups, progress=None).path
    say(svm_line(request, path.initial), *cautions_on_ranking(request, path.degenerate_ranks))
    return {request.output: _table(data, path.ranking, request.top, {})}


def _rank_and_estimate(request: Request, data: Cohort, keep: list[int]) -> dict[Path | None, bytes]:
    result = _estimate(request, data, keep)
    assert result.degenerate_ranks is not None
    say(svm_line(request, result.initial), *cautions_on_ranking(request, result.degenerate_ranks))
    say("", *estimate_lines(request, result))
    columns = {
        "recommended": result.support.astype(int).tolist(),
        "selection_frequency": result.frequencies(request.top).round(4).tolist(),
    }
    contents = {request.output: _table(data, result.ranking, request.top, columns)}
    if request.plot:
        from mfe.cli.rank.plot import draw_estimate  # slow to import

        title = f"{Path(request.file).name}, {request.method}"
        kind = request.plot.suffix[1:].lower()
        contents[request.plot] = draw_estimate(result, data.feature_names, request.top, title, kind)
    return contents


def _estimate(request: Request, data: Cohort, keep: list[int]) -> Estimate:
    sizes = candidate_sizes(request.max_features or len(data.feature_names), len(keep)).tolist()
    return estimate(
        data.X,
        data.signs,
        request.method,
        groups=data.groups,
        keep=keep,
        scale=request.scale,
        impute=request.reading.impute,
        repeats=request.repeats,
        sizes=[*sizes, request.top] if request.top else sizes,
        seed=request.seed,
        n_jobs=request.jobs,
        **request.settings,
    )


def _table(data: Cohort, ranking: Ints, top: int | None, columns: dict[str, list[float]]) -> bytes:
    rows = (
        [rank, data.feature_names[feature], *(values[feature] for values in columns.values())]
        for rank, feature in enumerate(np.argsort(ranking)[:top].tolist(), 1)
    )
    return csv_text(["rank", "feature", *columns], rows).encode()
