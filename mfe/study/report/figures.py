"""Which figures a study has, and where they go."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import yaml

from mfe.output.files import atomic_writer
from mfe.output.palette import BLUE, GREY, VERMILLION
from mfe.study.report.dataset_figures import DATASET_FIGURES
from mfe.study.report.overview import claim_rows
from mfe.study.report.panels import (
    CurvePanel,
    Dot,
    DotPanel,
    Layout,
    RankDiagram,
    ScatterPanel,
    Style,
    assign_styles,
    error_panel,
)
from mfe.study.report.processes import map_in_processes
from mfe.study.results import StudyResults
from mfe.study.store.layout import as_ascii
from mfe.study.tables.leaderboard import Leaderboard, leaderboards
from mfe.study.tables.study import DatasetRuns, group_runs
from mfe.study.tables.verdicts import Finding, judge

PAPER_FOLDER = "paper"
_LEAST_SECONDS = 1e-4  # a log axis has no room for 0
VERDICT_COLOURS = {"supported": BLUE, "contradicted": VERMILLION, "inconclusive": GREY}


def write_figures(results: StudyResults, folder: Path, *, processes: int = 1) -> None:
    """Write every figure that applies, as PNG and PDF, in a subfolder per data set.

    On Linux, that many `processes` share the drawing. The files are the same.
    """
    from mfe.study.report.drawing import figure_files  # the page needs no matplotlib

    # The largest go first, so that no process is left with one at the end.
    figures = sorted(_figures(results), key=lambda figure: -_n_panels(figure[1]))
    drawn = map_in_processes(figure_files, [layout for _, layout in figures], processes)
    for (stem, _), files in zip(figures, drawn, strict=True):
        for suffix, content in files.items():
            with atomic_writer(Path(folder, stem + suffix)) as file:
                file.write(content)


def _figures(results: StudyResults) -> Iterator[tuple[str, Layout]]:
    """Each figure, with its subfolder and name."""
    datasets, styles = group_runs(results), assign_styles(results.methods)
    for name, layout in figures_of_paper(datasets, judge(datasets), styles):
        yield f"{PAPER_FOLDER}/{name}", layout
    for board in leaderboards(results, datasets):
        for name, layout in figures_of_leaderboard(board, styles):
            yield f"{board.name}/{name}", layout
    for dataset, subfolder in zip(datasets, folder_names(datasets), strict=True):
        for name, layout in figures_of_dataset(dataset, styles):
            yield f"{subfolder}/{name}", layout


def _n_panels(layout: Layout) -> int:
    return len(layout) if isinstance(layout, list) else 1


def figures_of_paper(
    datasets: list[DatasetRuns], findings: list[Finding], styles: dict[str, Style]
) -> Iterator[tuple[str, Layout]]:
    if overview := claims_overview(findings):
        yield "claims", overview
    yield from paper_figures(datasets, styles)


def figures_of_leaderboard(
    board: Leaderboard, styles: dict[str, Style]
) -> Iterator[tuple[str, Layout]]:
    if len(board.methods) < 2:
        return
    title = f"Mean rank over {len(board.datasets)} data set{'s' * (len(board.datasets) > 1)}"
    title += "" if board.can_decide else ": too few for any test to decide"
    ranks = board.mean_ranks.tolist()
    yield "critical_difference", RankDiagram(title, board.labels, ranks, board.cliques)
    colours = [styles[method.name].colour for method in board.methods]
    seconds = board.values("seconds").mean(axis=0).clip(min=_LEAST_SECONDS)
    points = list(zip(board.labels, colours, seconds, board.errors.mean(axis=0), strict=True))
    yield (
        "error_against_time",
        ScatterPanel(board.title, "Seconds per ranking", board.measure, points),
    )


def figures_of_dataset(
    dataset: DatasetRuns, styles: dict[str, Style]
) -> Iterator[tuple[str, Layout]]:
    for name, figure in DATASET_FIGURES.items():
        if layout := figure(dataset, styles):
            yield name, layout


def folder_names(datasets: list[DatasetRuns]) -> list[str]:
    """A name per data set that is safe in a path, and distinct even where case is ignored."""
    uses = Counter([PAPER_FOLDER, "leaderboard", "leaderboard_two_classes"])
    names = []
    for dataset in datasets:
        plain = as_ascii(dataset.info.name)
        name = re.sub(r"[^a-z0-9_]+", "-", plain.lower())[:60].strip("-") or "data"
        uses[name] += 1
        names.append(name if uses[name] == 1 else f"{name}--{uses[name]}")
    return names


@cache
def figure_captions() -> dict[str, dict[str, str]]:
    return yaml.safe_load(Path(__file__).with_name("captions.yaml").read_text("utf-8"))


def paper_figures(
    datasets: list[DatasetRuns], styles: dict[str, Style]
) -> Iterator[tuple[str, list[CurvePanel]]]:
    """The figures of paper_figures.yaml for which the study has the data set and two methods."""
    declared = yaml.safe_load(Path(__file__).with_name("paper_figures.yaml").read_text("utf-8"))
    by_catalogue_name = {dataset.info.catalogue_name: dataset for dataset in reversed(datasets)}
    for name, figure in declared.items():
        if dataset := by_catalogue_name.get(figure["dataset"]):
            panels = [_panel(dataset, styles, **panel) for panel in figure["panels"]]
            if drawn := [panel for panel in panels if panel]:
                yield name, drawn


def claims_overview(findings: list[Finding]) -> DotPanel | None:
    """The differences behind the paper's claims about test error, in their declared order."""
    dots = [
        _finding_dot(
            f"{each.comparison.method.label} \N{MINUS SIGN} {each.comparison.other.label}, "
            f"{each.comparison.dataset.label}",
            each,
        )
        for row in claim_rows(findings)
        if row.claim.measure == "test_error"
        for each in row.findings.values()
    ]
    x_label = "Difference in mean test error (below 0: the first method is better)"
    title = "The paper's claims: 95% intervals on this data set (thick) and for new samples"
    legend = tuple(
        Dot(f"{verdict} on this data set", colour, 0, (0, 0), verdict != "inconclusive")
        for verdict, colour in VERDICT_COLOURS.items()
    )
    return DotPanel(title, x_label, dots, legend=legend) if dots else None


def _finding_dot(label: str, finding: Finding) -> Dot:
    here = finding.this_data
    colour, filled = VERDICT_COLOURS[here.verdict], here.verdict != "inconclusive"
    return Dot(label, colour, finding.difference, finding.interval, filled, here.interval)


def _panel(
    dataset: DatasetRuns,
    styles: dict[str, Style],
    methods: list[str],
    error: str = "test_error",
    largest: int | None = None,
    with_sd: bool = False,
) -> CurvePanel | None:
    present = list(filter(None, map(dataset.find, methods)))
    if len(present) < 2:
        return None
    return error_panel(
        dataset,
        present,
        styles,
        title=dataset.label + (f", final {largest} features" if largest else ""),
        error=error,
        largest=largest,
        with_sd=with_sd,
        log_sizes=False,
    )
