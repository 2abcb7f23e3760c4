"""Drawing panels with matplotlib, as PNG and PDF."""

import io
import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator
from PIL import Image

from mfe.output.palette import BLACK
from mfe.output.theme import TITLE_SIZE, themed
from mfe.study.report.leaderboard_drawing import rank_figure, scatter_figure
from mfe.study.report.panels import (
    DPI,
    CurvePanel,
    Dot,
    DotPanel,
    Layout,
    Line,
    RankDiagram,
    ScatterPanel,
)
from mfe.study.report.placing import (
    BOTTOM,
    LEFT,
    PAGE_WIDTH,
    RIGHT,
    TITLE_HEIGHT,
    add_axes,
    fitted,
    plain_log_ticks,
    text_width,
)

PLOT_HEIGHT, LEGEND_ROW_HEIGHT, DOT_ROW_HEIGHT = 1.75, 0.135, 0.17
HANDLE_WIDTH = 0.35  # of a legend's sample of a line, with the space around it
MARKED_UP_TO = 20  # a line with so few points shows them


def figure_files(layout: Layout) -> dict[str, bytes]:
    """The content of a figure's files, by suffix. The same panels always give the same bytes."""
    png, pdf = io.BytesIO(), io.BytesIO()
    with themed():
        figure = draw(layout)
        # `savefig` would add an alpha channel and pack harder, in twice the time for the same size.
        _image(figure).save(png, "png", dpi=(DPI, DPI), compress_level=3)
        FigureCanvasPdf(figure).print_figure(pdf, format="pdf", metadata={"CreationDate": None})
    return {".png": png.getvalue(), ".pdf": pdf.getvalue()}


def _image(figure: Figure) -> Image.Image:
    figure.set_dpi(DPI)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    return Image.frombuffer("RGBA", size, pixels, "raw", "RGBA", 0, 1).convert("RGB")


def draw(layout: Layout) -> Figure:
    if isinstance(layout, RankDiagram):
        return rank_figure(layout)
    if isinstance(layout, ScatterPanel):
        return scatter_figure(layout)
    return _dot_figure(layout) if isinstance(layout, DotPanel) else _curve_figure(layout)


def _curve_figure(panels: list[CurvePanel]) -> Figure:
    n_columns = 3 if len(panels) == 3 else min(len(panels), 2)
    n_rows = math.ceil(len(panels) / n_columns)
    width = PAGE_WIDTH / max(n_columns, 2)
    plot_width = width - LEFT - RIGHT
    legend_columns = _legend_columns(panels, plot_width + RIGHT)
    legend_rows = math.ceil(max(len(panel.lines) for panel in panels) / legend_columns)
    legend_height = legend_rows * LEGEND_ROW_HEIGHT + 0.1
    height = BOTTOM + PLOT_HEIGHT + legend_height + TITLE_HEIGHT

    figure = Figure(figsize=(n_columns * width, n_rows * height))
    scales: dict[str, Axes] = {}
    for index, panel in enumerate(panels):
        row, column = divmod(index, n_columns)
        left, bottom = column * width + LEFT, (n_rows - 1 - row) * height + BOTTOM
        axes = add_axes(figure, left, bottom, plot_width, PLOT_HEIGHT)
        if (first := scales.setdefault(panel.y_label, axes)) is not axes:
            axes.sharey(first)
        _draw_curves(axes, panel, legend_columns, plot_width)
        letter = f"({_letter(index)}) " if len(panels) > 1 else ""
        title = fitted(letter + panel.title, plot_width, TITLE_SIZE)
        axes.set_title(title, pad=72 * legend_height)
    return figure


def _draw_curves(axes: Axes, panel: CurvePanel, legend_columns: int, width: float) -> None:
    handles = [_draw_line(axes, line) for line in panel.lines]
    # Labels go in afterwards, since a legend may drop those that start with an underscore.
    legend = axes.legend(
        handles, ["."] * len(handles), loc="lower left", bbox_to_anchor=(0, 1), ncols=legend_columns
    )
    for text, line in zip(legend.get_texts(), panel.lines, strict=True):
        text.set_text(fitted(line.label, width - HANDLE_WIDTH))
    largest = max(line.sizes[0] for line in panel.lines)
    if panel.log_sizes and largest >= 10:
        axes.set_xscale("log")
        plain_log_ticks(axes.xaxis, decades=math.log10(largest))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.margins(x=0.02)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.grid(axis="y")
    axes.set(xlabel="Features retained", ylabel=panel.y_label)


def _draw_line(axes: Axes, line: Line) -> Line2D:
    style = line.style
    if line.band:
        axes.fill_between(line.sizes, *line.band, color=style.colour, alpha=0.13, linewidth=0)
        axes.plot(line.sizes, np.transpose(line.band), color=style.colour, lw=0.35, alpha=0.7)
    (handle,) = axes.plot(
        line.sizes,
        line.values,
        color=style.colour,
        linewidth=style.width,
        linestyle=(0, style.dashes) if style.dashes else "solid",
        marker="o" if len(line.sizes) <= MARKED_UP_TO and not style.is_reference else "",
        markersize=2,
        # Solid lines go underneath, so that a dashed one on top of them leaves both visible.
        zorder=1.5 if style.is_reference else 3 if style.dashes else 2,
    )
    return handle


def _dot_figure(panel: DotPanel) -> Figure:
    labels = [fitted(dot.label, 3.0) for dot in panel.dots]
    left = 0.2 + max(map(text_width, labels))
    width = PAGE_WIDTH / 2 if left < 1.3 and not panel.legend else PAGE_WIDTH
    plot_width, plot_height = width - left - 2 * RIGHT, DOT_ROW_HEIGHT * max(len(labels), 3)
    legend_height = LEGEND_ROW_HEIGHT if panel.legend else 0
    figure = Figure(figsize=(width, BOTTOM + plot_height + legend_height + TITLE_HEIGHT))
    axes = add_axes(figure, left, BOTTOM, plot_width, plot_height)
    for row, dot in enumerate(panel.dots):
        axes.plot(dot.interval, [row, row], color=dot.colour, linewidth=1.0)
        if dot.inner_interval:
            axes.plot(dot.inner_interval, [row, row], color=dot.colour, lw=3, solid_capstyle="butt")
        axes.add_line(_marker(dot, row))
    axes.autoscale(axis="x")
    if panel.legend:
        handles = [_marker(dot, 0) for dot in panel.legend]
        axes.legend(handles=handles, loc="lower left", bbox_to_anchor=(0, 1), ncols=len(handles))
    if panel.log_values:
        axes.set_xscale("log")
        low, high = np.log10(axes.get_xlim())
        axes.set_xlim(10 ** math.floor(low), 10 ** math.ceil(high))
        plain_log_ticks(axes.xaxis, decades=math.ceil(high) - math.floor(low))
    else:
        axes.axvline(0, color=BLACK, linewidth=0.6, zorder=1)
    axes.set_yticks(range(len(labels)), labels)
    axes.tick_params(axis="y", length=0)
    axes.grid()
    axes.set(xlabel=panel.x_label, ylim=(len(labels) - 0.5, -0.5))
    axes.set_title(fitted(panel.title, plot_width, TITLE_SIZE), pad=6 + 72 * legend_height)
    return figure


def _marker(dot: Dot, row: int) -> Line2D:
    face = dot.colour if dot.filled else "white"
    return Line2D([dot.value], [row], color=dot.colour, label=dot.label, marker="o", ms=4, mfc=face)


def _legend_columns(panels: list[CurvePanel], room: float) -> int:
    """As many columns, up to three, as every panel's legend can have in `room` inches."""
    labels = [[text_width(line.label) + HANDLE_WIDTH for line in panel.lines] for panel in panels]
    for n_columns in (3, 2):
        legends = [np.array_split(widths, n_columns) for widths in labels]
        if all(sum(column.max(initial=0) for column in legend) <= room for legend in legends):
            return n_columns
    return 1


def _letter(index: int) -> str:
    return chr(ord("a") + index % 26) * (index // 26 + 1)
