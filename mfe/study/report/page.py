"""report.html: one file, with its figures inside, that needs no network."""

import io
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from PIL import Image

from mfe.errors import MFEError
from mfe.output.files import atomic_writer
from mfe.output.pages import PIXELS_PER_INCH, Picture, data_url, templates
from mfe.study.methods.table import DESCRIBED
from mfe.study.report import figures, overview
from mfe.study.report.panels import DPI, Line, Style, assign_styles, coincide
from mfe.study.results import StudyResults
from mfe.study.tables import finding_tables, leaderboard_tables
from mfe.study.tables.display import Block
from mfe.study.tables.elsewhere import elsewhere_table, judge_elsewhere
from mfe.study.tables.leaderboard import Leaderboard, has_other_methods, leaderboards
from mfe.study.tables.measures import MEASURES
from mfe.study.tables.study import DatasetRuns, group_runs, method_label
from mfe.study.tables.tables import SHOWN_TABLES
from mfe.study.tables.verdicts import ALPHA, OF_THE_PAPER, Finding, by_dataset, judge
from mfe.study.tables.write import table_captions

_EVERY_SIZE_UP_TO, _FURTHER_POINTS = 60, 80
_QUANTITIES = ("test_error", "refit_test_error", "train_error")


@dataclass(frozen=True)
class Section:
    """One data set's part of the page."""

    anchor: str
    dataset: DatasetRuns
    curves: dict[str, Any]
    pictures: dict[str, Picture]
    tables: dict[str, Sequence[Block]]


def write_report(results: StudyResults, study_folder: Path) -> None:
    """Write report.html into `study_folder`, whose figures must have been written."""
    environment = templates("mfe.study.report")
    environment.filters |= {"numbers": finding_tables.numbers, "yaml": _yaml}
    page = environment.get_template("report.html").generate(_context(results, Path(study_folder)))
    with atomic_writer(Path(study_folder, "report.html")) as file:
        file.writelines(text.encode() for text in page)


def _context(results: StudyResults, folder: Path) -> dict[str, Any]:
    datasets, styles = group_runs(results), assign_styles(results.methods)
    findings = judge(datasets)
    claim_rows = overview.claim_rows(findings)
    paper_figures = figures.figures_of_paper(datasets, findings, styles)
    boards, elsewhere = leaderboards(results, datasets), judge_elsewhere(datasets)
    return {
        "study": results,
        "boards": [_board(board, styles, folder) for board in boards],
        # The paper's own study opens with the paper's claims.
        "boards_lead": has_other_methods(results) or not claim_rows,
        "elsewhere": elsewhere_table(elsewhere).blocks[0] if elsewhere else None,
        "datasets": datasets,
        "anchors": figures.folder_names(datasets),
        "n_trials": len({run.trial for run in results.runs}),
        "methods": [(method_label(each), each, DESCRIBED[each.base]) for each in results.methods],
        "alpha": ALPHA,
        "measures": MEASURES,
        "table_captions": table_captions(),
        "paper_tally": overview.Tally(overview.of_family(findings, *OF_THE_PAPER)),
        "claim_rows": claim_rows,
        "main_findings": overview.main_findings(claim_rows),
        "claim_columns": overview.claim_columns(findings),
        "baselines": overview.question_table(findings, "baseline"),
        "variants": overview.question_table(findings, "variant"),
        "paper_pictures": _pictures(
            folder, figures.PAPER_FOLDER, [name for name, _ in paper_figures]
        ),
        "sections": _sections(datasets, findings, styles, folder),
    }


def _board(board: Leaderboard, styles: dict[str, Style], folder: Path) -> dict[str, Any]:
    names = [name for name, _ in figures.figures_of_leaderboard(board, styles)]
    return {
        "board": board,
        "verdict": leaderboard_tables.verdict(board),
        "missing": leaderboard_tables.missing_note(board),
        "standings": leaderboard_tables.standings(board).blocks[0],
        "by_dataset": leaderboard_tables.by_dataset(board).blocks[0],
        "pictures": list(_pictures(folder, board.name, names).values()),
    }


def _sections(
    datasets: list[DatasetRuns], findings: list[Finding], styles: dict[str, Style], folder: Path
) -> Iterator[Section]:
    """Each data set's section, made lazily so that one set's pictures are in memory at a time."""
    tested = {
        name: by_dataset(overview.of_family(findings, family))
        for name, family in (("claims", "baseline"), ("variants", "variant"))
    }
    for dataset, subfolder in zip(datasets, figures.folder_names(datasets), strict=True):
        names = [name for name, _ in figures.figures_of_dataset(dataset, styles)]
        parts = {name: table(dataset) for name, table in SHOWN_TABLES.items()}
        tables = {name: part.blocks for name, part in parts.items() if part}
        for name, groups in tested.items():
            if group := groups.get(dataset.info.name):
                tables[name] = [finding_tables.findings_block(group)]
        pictures = _pictures(folder, subfolder, names)
        yield Section(subfolder, dataset, explorer_data(dataset, styles), pictures, tables)


def _pictures(study_folder: Path, subfolder: str, names: list[str]) -> dict[str, Picture]:
    with ThreadPoolExecutor(2) as threads:  # the other jobs are done by now, and leave a core free
        made = threads.map(partial(_picture, study_folder, subfolder), names)
        return dict(zip(names, made, strict=True))


def _picture(study_folder: Path, subfolder: str, name: str) -> Picture:
    stem = f"figures/{subfolder}/{name}"
    path = study_folder / f"{stem}.png"
    try:
        with Image.open(path) as image:
            source = data_url(_compact_png(image), "image/png")
            width, height = (round(side * PIXELS_PER_INCH / DPI) for side in image.size)
    except OSError as error:
        raise MFEError(f"{path}: cannot read this figure. Write the figures again.") from error
    caption = figures.figure_captions()[name]
    return Picture(f"{stem}.pdf", caption["title"], caption["text"], source, width, height)


def _compact_png(image: Image.Image) -> bytes:
    """The figure at 200 dpi and in 128 colours, which is plenty for a screen."""
    size = image.width * 200 // DPI, image.height * 200 // DPI
    small = image.convert("RGB").resize(size, Image.Resampling.BOX)
    small = small.quantize(128, Image.Quantize.FASTOCTREE)
    # Quantising tints the background, so let the page's white show instead.
    packed = io.BytesIO()
    small.save(packed, format="png", transparency=small.getpixel((0, 0)))
    return packed.getvalue()


def _yaml(value: object, inline: bool = False) -> str:
    return yaml.safe_dump(
        value, sort_keys=False, allow_unicode=True, default_flow_style=True if inline else None
    ).strip()


def explorer_data(dataset: DatasetRuns, styles: dict[str, Style]) -> dict[str, Any]:
    """The curves of a data set as plain data, which explorer.js draws."""
    methods: list[dict[str, Any]] = [
        {"label": runs.label, "colour": style.colour, "dashes": style.dashes, "curves": {}}
        for runs in dataset.runs
        for style in [styles[runs.method.name]]
    ]
    for quantity in _QUANTITIES:
        lines = [
            Line(runs.label, styles[runs.method.name], curves.sizes, curves.mean)
            for runs in dataset.runs
            for curves in [runs.curves(quantity)]
        ]
        for method, line in zip(methods, lines, strict=True):
            twins = [
                at for at, each in enumerate(lines) if each is not line and coincide(line, each)
            ]
            method["curves"][quantity] = {"points": _points(line), "twins": twins}
    return {
        "methods": methods,
        "majority": dataset.majority_error,
        "chance": dataset.chance_name,
        "largest": dataset.n_features,
    }


def _points(line: Line) -> list[tuple[int, float]]:
    """A line's points by ascending size, thinned out where a log axis has no room for them."""
    sizes, values = line.sizes[::-1], line.values[::-1]
    further = np.geomspace(_EVERY_SIZE_UP_TO, max(sizes[-1], _EVERY_SIZE_UP_TO), _FURTHER_POINTS)
    wanted = [*range(_EVERY_SIZE_UP_TO), 100, 300, 1000, *further.round()]
    kept = np.unique(np.searchsorted(sizes, wanted).clip(max=len(sizes) - 1))
    return list(zip(sizes[kept].tolist(), values[kept].round(4).tolist(), strict=True))
