"""The figures of a signature's page. Each is drawn inside `mfe.output.theme.themed`."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator, PercentFormatter

from mfe.arrays import Floats, Ints
from mfe.output.palette import BLACK, BLUE, COLOURS, GREY, SKY, VERMILLION
from mfe.output.theme import shortened
from mfe.selection.checks.chance import Chance
from mfe.selection.discovery import Discovery
from mfe.selection.outcomes.agreement import Agreement
from mfe.selection.outcomes.performance import Performance, roc_points

HALF_WIDTH, FULL_WIDTH = 3.6, 7.6  # inches
MOST_IN_HEAT_MAP, MOST_PANELS = 50, 12
MANY_DOTS = 300  # more are drawn as a picture, to keep the file small
_CLASS_COLOURS = list(dict.fromkeys([BLUE, VERMILLION, *COLOURS.values()]))
_FEW_CLASSES = 4
_LONGEST_NAME = 24


def error_curve(found: Discovery) -> Figure:
    assert isinstance(found.performance, Performance)
    errors, chance = found.errors_by_size, found.performance.chance
    figure, axes = _by_size(found, errors, chance, "Balanced error")
    axes.set_ylim(0, max(errors.max(), chance) * 1.08)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return figure


def fit_curve(found: Discovery, measure: str) -> Figure:
    assert isinstance(found.performance, Agreement)
    title = measure[0].upper() + measure[1:]
    return _by_size(found, 1 - found.errors_by_size, found.performance.chance, title)[0]


def _by_size(found: Discovery, values: Floats, chance: float, title: str) -> tuple[Figure, Axes]:
    figure, axes = single(2.6)
    sizes, chosen = found.validation.sizes, found.signature.size
    axes.plot(sizes, values, "o-", color=BLUE, ms=3, lw=1.2, clip_on=False)
    axes.axhline(chance, color=GREY, ls="--", lw=0.8, label="Guessing")
    if found.has_signal and len(good := found.good_sizes) > 1:
        axes.axvspan(good[0], good[-1], color=SKY, alpha=0.15, lw=0, label="About as good")
    axes.axvline(chosen, color=BLACK, ls=":", lw=0.8, label=f"This list, {chosen}")
    axes.set(xscale="log", xlabel="Number of features", ylabel=title)
    ticks = [size for size in sizes if f"{size}".rstrip("0") in ("1", "2", "5")]
    axes.set_xticks(ticks, map(str, ticks))
    axes.xaxis.set_minor_locator(NullLocator())
    figure.legend(loc="outside upper right", ncols=3)
    return figure, axes


def roc_curves(performance: Performance, classes: list[str]) -> Figure:
    shown = list(zip(performance.classes.tolist(), performance.aucs, strict=True))
    shown = shown[1:] if len(classes) == 2 else shown
    figure, axes = single(2.6 + 0.14 * (len(shown) // 2))
    truth = np.tile(performance.y, len(performance.probabilities))
    for code, auc in shown:
        false, true = roc_points(truth == code, performance.probabilities[..., code].ravel())
        dashes = "-" if code < len(_CLASS_COLOURS) else "--"
        label = f"{shortened(classes[code], 18)}, AUC {auc:.2f}"
        # The space keeps matplotlib from hiding a label that starts with an underscore.
        axes.plot(
            false, true, dashes, color=class_colour(code), lw=1.2, label=f" {label}", clip_on=False
        )
    axes.plot([0, 1], [0, 1], color=GREY, ls="--", lw=0.8)
    axes.set(xlim=(0, 1), ylim=(0, 1), xlabel="False alarms (1 - specificity)")
    axes.set_ylabel("Found (sensitivity)")
    axes.spines[["left", "bottom"]].set_position(("outward", 3))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def confusion_matrix(performance: Performance, classes: list[str]) -> Figure:
    counts = performance.confusion[performance.classes]
    side = 0.27 * len(classes) + 1.5
    figure, axes = single(max(side, 2.2), max(side, HALF_WIDTH))
    shares = counts / counts.sum(axis=1, keepdims=True)
    axes.pcolormesh(shares, cmap="Blues", vmin=0, vmax=1.15, edgecolors="white")
    for (row, column), count in np.ndenumerate(counts):
        if count or len(classes) <= _FEW_CLASSES:
            colour = "white" if shares[row, column] > 0.6 else BLACK
            text = f"{round(count, 1):g}"
            axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=colour)
    name_classes(axes, classes, offset=0.5)
    names = [shortened(classes[code], _LONGEST_NAME) for code in performance.classes]
    axes.set_yticks(np.arange(len(names)) + 0.5, names)
    axes.set(xlabel="Predicted class", ylabel="True class", ylim=(len(names), 0))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    return figure


def calibration(performance: Performance, classes: list[str]) -> Figure:
    """Stated probabilities against observed shares, with each class counting equally."""
    figure, axes = single(2.6)
    stated, observed, sizes = performance.reliability
    axes.plot([0, 1], [0, 1], color=GREY, ls="--", lw=0.8)
    axes.plot(stated, observed, color=BLUE, lw=1)
    axes.scatter(stated, observed, 8 + 90 * sizes, BLUE, lw=0, clip_on=False, zorder=3)
    what = shortened(classes[1], 18) if len(classes) == 2 else "a class"
    axes.set(xlim=(0, 1), ylim=(0, 1), xlabel=f"Stated probability of {what}")
    axes.set_ylabel("Observed share")
    axes.spines[["left", "bottom"]].set_position(("outward", 3))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1))
    return figure


def shuffles(chance: Chance, title: str, is_rate: bool) -> Figure:
    figure, axes = single(2.2)
    bins = np.linspace(0, 1, 41).tolist() if is_rate else 20
    axes.hist(chance.shuffled, bins, color=SKY, label="Shuffled labels")
    axes.axvline(chance.observed, color=VERMILLION, label="True labels", clip_on=False)
    axes.set(xlabel=title, ylabel="Shuffles")
    if is_rate:
        axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def heat_map(Z: Floats, y: Ints, features: list[str], classes: list[str]) -> Figure:
    """Samples go by class, and features by the class in which they are highest."""
    Z, present = Z[:, :MOST_IN_HEAT_MAP], np.unique(y)
    highest = np.argmax([Z[y == code].mean(axis=0) for code in present], axis=0)
    rows, columns = np.argsort(highest, kind="stable"), np.argsort(y, kind="stable")
    height = max(0.125 * len(rows), 0.8)
    figure = Figure(figsize=(FULL_WIDTH, height + 1.1), layout="constrained")
    axes, strip = figure.subplots(2, sharex=True, height_ratios=(height, 0.1))
    drawing = {"aspect": "auto", "interpolation": "none"}
    image = axes.imshow(Z[columns][:, rows].T, cmap="RdBu_r", vmin=-3, vmax=3, **drawing)
    colours = ListedColormap([class_colour(code) for code in range(len(classes))])
    strip.imshow(y[None, columns], cmap=colours, vmin=-0.5, vmax=len(classes) - 0.5, **drawing)
    sizes = np.bincount(y)[present]
    for edge in np.cumsum(sizes)[:-1]:
        axes.axvline(edge - 0.5, color=BLACK, lw=0.6)
    axes.set_yticks(range(len(rows)), [shortened(features[row], 32) for row in rows])
    names = [shortened(classes[code], _LONGEST_NAME) for code in present]
    strip.set_xticks(np.cumsum(sizes) - sizes / 2 - 0.5, names, **_slant(names, 60))
    strip.set_yticks([])
    for each in (axes, strip):
        each.tick_params(length=0)
        each.spines[:].set_visible(False)
    bar: dict = {"shrink": min(1, 1.2 / height), "aspect": 12, "pad": 0.015, "ticks": [-3, 0, 3]}
    figure.colorbar(image, ax=axes, label="SD from mean", **bar)
    return figure


def values_by_class(
    values: Floats, y: Ints, features: list[str], classes: list[str], unit: str
) -> Figure:
    figure, panels = _panels(features, classes, unit)
    for axes, column in zip(panels, values.T, strict=False):
        dots_by_class(axes, column, y)
    return figure


def dots_by_class(axes: Axes, values: Floats, y: Ints) -> None:
    """A dot for each sample, and a bar at each class's median."""
    places, codes = y + np.random.default_rng(0).uniform(-0.25, 0.25, len(y)), np.unique(y)
    dots: dict = {"ms": 6**0.5, "mew": 0, "alpha": 0.7, "rasterized": len(y) > MANY_DOTS}
    for code in codes:  # `scatter` would draw each dot anew
        axes.plot(places[y == code], values[y == code], "o", color=class_colour(code), **dots)
    medians = [np.median(values[y == code]) for code in codes]
    axes.hlines(medians, codes - 0.35, codes + 0.35, color=BLACK, lw=1, zorder=3)


def values_by_pair(paired: Floats, features: list[str], classes: list[str], unit: str) -> Figure:
    """`paired` is per class, group and feature."""
    figure, panels = _panels(features, classes, unit)
    for at, axes in enumerate(panels):
        pairs = paired[:, :, at]
        rises = pairs[1] > pairs[0]
        for lines, code in ((pairs[:, rises], 1), (pairs[:, ~rises], 0)):
            if lines.size:
                axes.plot([0, 1], lines, color=class_colour(code), lw=0.7, alpha=0.6)
        axes.set(xlim=(-0.3, 1.3), xlabel=f"Rises in {rises.sum()} of {len(rises)}")
    return figure


def single(height: float, width: float = HALF_WIDTH) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.subplots()


def feature_panels(
    features: list[str], unit: str, across: int = 4, height: float = 1.5
) -> tuple[Figure, list[Axes]]:
    """One for each of the best features."""
    features = features[:MOST_PANELS]
    down, across_used = math.ceil(len(features) / across), min(across, len(features))
    size = FULL_WIDTH * across_used / across, height * down + 0.1
    figure = Figure(figsize=size, layout="constrained")
    panels = [figure.add_subplot(down, across_used, at + 1) for at in range(len(features))]
    for axes, name in zip(panels, features, strict=True):
        axes.set_title(shortened(name, _LONGEST_NAME), size="medium")
        axes.yaxis.set_major_locator(MaxNLocator(4))
    figure.supylabel(unit, size="medium")
    return figure, panels


def _panels(features: list[str], classes: list[str], unit: str) -> tuple[Figure, list[Axes]]:
    """As `feature_panels`, with the classes along the bottom."""
    across, height = 4 if len(classes) <= _FEW_CLASSES else 3, 1.5 if len(classes) == 2 else 1.9
    figure, panels = feature_panels(features, unit, across, height)
    for axes in panels:
        name_classes(axes, classes)
    return figure, panels


def name_classes(axes: Axes, classes: list[str], offset: float = 0, room: int = 24) -> None:
    names = [shortened(name, 16) for name in classes]
    axes.set_xticks(np.arange(len(names)) + offset, names, **_slant(names, room))


def _slant(names: list[str], room: int) -> dict:
    """For labels that would overlap in so many characters."""
    if len(names) * max(map(len, names)) <= room:
        return {}
    return {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}


def class_colour(code: int) -> str:
    return _CLASS_COLOURS[code % len(_CLASS_COLOURS)]
