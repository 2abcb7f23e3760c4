"""The figure of `mfe rank --plot`."""

import io
import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter, StrMethodFormatter

from mfe.output.palette import BLUE, GREEN, ORANGE
from mfe.output.theme import shortened
from mfe.selection.paper_methods import Estimate

_MOST_BARS = 20
_LONGEST_NAME = 30


def draw_estimate(
    result: Estimate, names: list[str], top: int | None, title: str, kind: str
) -> bytes:
    """The error curve beside the selection frequencies, as a file of the given kind."""
    figure = Figure(figsize=(11, 5.5), dpi=150, layout="constrained")
    curve, bars = figure.subplots(1, 2, width_ratios=(2, 1))
    figure.suptitle(shortened(title, 100), parse_math=False)
    _draw_curve(curve, result)
    _draw_frequencies(bars, result, names, top or result.n_features)
    for axes in (curve, bars):
        axes.spines[["top", "right"]].set_visible(False)
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # one for each such character
        figure.savefig(file, format=kind)
    return file.getvalue()


def _draw_curve(axes: Axes, result: Estimate) -> None:
    axes.plot(result.sizes, result.error_curve, ".-", color=BLUE, label="Error", clip_on=False)
    axes.plot(result.sizes, result.balanced_error_curve, "--", color=ORANGE, label="Balanced error")
    axes.axhline(result.error, color=GREEN, label=f"Nested error, {result.error:.1%}")
    axes.axhspan(*result.interval, color=GREEN, alpha=0.1, lw=0, label="Its 95% interval")
    axes.axhline(result.majority_error, color="grey", ls="-.", label="Majority class")
    axes.axvline(
        result.n_features, color="black", ls=":", label=f"Recommended, {result.n_features}"
    )
    axes.set(xscale="log", xlabel="Number of features", ylabel="Cross-validated error")
    axes.set_title("The curve's lowest point is optimistic: report the nested error", size="medium")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=3, frameon=False)


def _draw_frequencies(axes: Axes, result: Estimate, names: list[str], size: int) -> None:
    best = np.argsort(result.ranking)[:_MOST_BARS]
    positions = np.arange(len(best))
    colours = np.where(positions < size, BLUE, "lightgrey").tolist()
    axes.barh(positions, result.frequencies(size)[best], color=colours)
    labels = [shortened(names[column], _LONGEST_NAME) for column in best]
    axes.set_yticks(positions, labels, parse_math=False, size="small")
    axes.set(xlim=(0, 1), ylim=(len(best) - 0.5, -0.5))
    axes.set_xlabel(f"Training sets with it in the top {size}")
    axes.set_title("The best features on all samples", size="medium")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
