"""What a figure shows, apart from how it is drawn: panels, lines and their styles."""

from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.output.palette import COLOURS, DASHES, GREY, NEUTRALS, SOLID, Dashes
from mfe.study.methods.table import DESCRIBED
from mfe.study.results import MethodInfo
from mfe.study.tables.study import DatasetRuns, Runs

DPI = 300
_LINE_WIDTH = 0.002  # in error
ERROR_LABELS = {
    "test_error": "Test error",
    "train_error": "Training error",
    "refit_test_error": "Test error",
}


@dataclass(frozen=True)
class Style:
    """The colour and dashes of a line. A method's are the same in every figure."""

    colour: str
    dashes: Dashes = SOLID
    width: float = 1.1
    is_reference: bool = False


def _style_of(line: str) -> Style:
    colour, dashes, *thin = line.split()
    return Style((COLOURS | NEUTRALS)[colour], DASHES[dashes], 0.7 if thin else Style.width)


METHOD_STYLES = {name: _style_of(method.line) for name, method in DESCRIBED.items() if method.line}
REFERENCE = Style(GREY, (8.0, 4.0), width=0.6, is_reference=True)
SECOND_REFERENCE = Style(GREY, width=0.6, is_reference=True)

_SPARE_DASHES = ((2.0, 1.0), (7.0, 1.5), (4.0, 1.0, 1.0, 1.0, 1.0, 1.0))


def assign_styles(methods: list[MethodInfo]) -> dict[str, Style]:
    """A style per name. A method under a name of its own gets a spare one, unlike its base's."""
    spare = map(Style, cycle(COLOURS.values()), cycle(_SPARE_DASHES))
    styles = {}
    for method in methods:
        base = METHOD_STYLES.get(method.base)
        if base and method.name == method.base:
            styles[method.name] = base
        else:
            styles[method.name] = next(s for s in spare if not base or s.colour != base.colour)
    return styles


@dataclass(frozen=True)
class Line:
    label: str
    style: Style
    sizes: Ints
    values: Floats
    band: tuple[Floats, Floats] | None = None


@dataclass(frozen=True)
class CurvePanel:
    """Lines over the number of features. Panels of a figure with one `y_label` share a scale."""

    title: str
    y_label: str
    lines: list[Line]
    log_sizes: bool = True


@dataclass(frozen=True)
class Dot:
    label: str
    colour: str
    value: float
    interval: tuple[float, float]
    filled: bool = True
    inner_interval: tuple[float, float] | None = None


@dataclass(frozen=True)
class DotPanel:
    """A value with an interval per row, on a log axis or about a line at zero."""

    title: str
    x_label: str
    dots: list[Dot]
    log_values: bool = False
    legend: tuple[Dot, ...] = ()  # examples, whose labels explain their looks


@dataclass(frozen=True)
class RankDiagram:
    """Methods by their mean ranks, the best first. A clique is given by its first and last."""

    title: str
    labels: list[str]
    ranks: list[float]
    cliques: list[tuple[int, int]]


@dataclass(frozen=True)
class ScatterPanel:
    """A labelled point for each method, over a log axis."""

    title: str
    x_label: str
    y_label: str
    points: list[tuple[str, str, float, float]]  # label, colour, x and y


Layout = list[CurvePanel] | DotPanel | RankDiagram | ScatterPanel


def error_panel(
    dataset: DatasetRuns,
    methods: list[Runs],
    styles: dict[str, Style],
    *,
    title: str,
    error: str = "test_error",
    largest: int | None = None,
    with_sd: bool = False,
    log_sizes: bool = True,
) -> CurvePanel:
    """Mean error over splits up to `largest` features, with the majority-class error marked."""
    largest = min(largest or dataset.n_features, dataset.n_features)
    lines = []
    for runs in methods:
        curves = runs.curves(error)
        shown = curves.sizes <= largest
        mean, sd = curves.mean[shown], curves.sd[shown]
        band = (mean - sd, mean + sd) if with_sd else None
        lines.append(Line(runs.label, styles[runs.method.name], curves.sizes[shown], mean, band))
    lines = marked_if_coinciding(lines)
    if error != "train_error":
        lines.append(level_line(dataset.chance_name, dataset.majority_error, largest))
    return CurvePanel(title, dataset.error_name or ERROR_LABELS[error], lines, log_sizes)


def marked_if_coinciding(lines: list[Line]) -> list[Line]:
    """The lines, where each that hides an earlier one says so in its label."""
    marked = []
    for at, line in enumerate(lines):
        twin = next((other for other in lines[:at] if coincide(line, other)), None)
        marked.append(replace(line, label=f"{line.label} ≈ {twin.label}") if twin else line)
    return marked


def coincide(line: Line, other: Line) -> bool:
    if not np.array_equal(line.sizes, other.sizes):
        return False
    gaps = np.abs(line.values - other.values)
    return bool(gaps.mean() < _LINE_WIDTH and gaps.max() < 10 * _LINE_WIDTH)


def level_line(label: str, level: float, largest: int) -> Line:
    return Line(label, REFERENCE, np.array([largest, 1]), np.full(2, level))
