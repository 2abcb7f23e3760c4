"""Which figures a study has, and where they go."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import yaml

from mfe.study.report.dataset_figures import DATASET_FIGURES
from mfe.study.report.drawing import save_figure
from mfe.study.report.panels import Layout
from mfe.study.report.paper_figures import claims_overview, paper_figures
from mfe.study.report.styles import Style, assign_styles
from mfe.study.results import StudyResults
from mfe.study.store.layout import as_ascii
from mfe.study.tables.study import DatasetRuns, group_cells
from mfe.study.tables.verdicts import Finding, judge

PAPER_FOLDER = "paper"


def write_figures(results: StudyResults, folder: Path) -> None:
    """Write every figure that applies, as PNG and PDF, in a subfolder per data set."""
    datasets, styles = group_cells(results), assign_styles(results.methods)
    for name, layout in figures_of_paper(datasets, judge(datasets), styles):
        save_figure(layout, Path(folder, PAPER_FOLDER, name))
    for dataset, subfolder in zip(datasets, folder_names(datasets), strict=True):
        for name, layout in figures_of_dataset(dataset, styles):
            save_figure(layout, Path(folder, subfolder, name))


def figures_of_paper(
    datasets: list[DatasetRuns], findings: list[Finding], styles: dict[str, Style]
) -> Iterator[tuple[str, Layout]]:
    if overview := claims_overview(findings):
        yield "claims", overview
    yield from paper_figures(datasets, styles)


def figures_of_dataset(
    dataset: DatasetRuns, styles: dict[str, Style]
) -> Iterator[tuple[str, Layout]]:
    for name, figure in DATASET_FIGURES.items():
        if layout := figure(dataset, styles):
            yield name, layout


def folder_names(datasets: list[DatasetRuns]) -> list[str]:
    """A name per data set that is safe in a path, and distinct even where case is ignored."""
    uses = Counter([PAPER_FOLDER])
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
