"""The figures on data quality, which look at whole samples and not at the signature."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mfe.arrays import Floats, Ints
from mfe.output.palette import GREY
from mfe.output.theme import shortened
from mfe.selection.checks.findings import Evidence
from mfe.selection.checks.sheet import levels_of
from mfe.selection.checks.technical import principal_components, sample_measures
from mfe.selection.covariates import Covariate
from mfe.selection.report.figures import (
    FULL_WIDTH,
    HALF_WIDTH,
    MANY_DOTS,
    class_colour,
    dots_by_class,
    name_classes,
)

_MOST_COLUMNS, _MOST_IN_A_LEGEND = 2, 8
_MARKERS = "os^Dv"


def components(evidence: Evidence, columns: list[str]) -> Figure:
    """The first two principal components, coloured by class and by each suspect column."""
    cohort, columns = evidence.cohort, columns[:_MOST_COLUMNS]
    places, shares = principal_components(evidence.profiles)
    figure = Figure(figsize=(FULL_WIDTH if columns else HALF_WIDTH, 2.7), layout="constrained")
    panels = figure.subplots(1, 1 + len(columns), squeeze=False, sharex=True, sharey=True)[0]
    _by_level(panels[0], places, cohort.y, cohort.class_names)
    for axes, name in zip(panels[1:], columns, strict=True):
        entries = cohort.annotations[name]
        names, codes = levels_of(entries)
        if (column := Covariate.of(name, entries)).levels or len(names) <= 2:
            _by_level(axes, places, codes, names)
        else:
            dots = axes.scatter(
                *places.T,
                10,
                column.encode(entries)[:, 0],
                lw=0,
                rasterized=len(places) > MANY_DOTS,
            )
            figure.colorbar(dots, ax=axes, aspect=30)
    for axes, title in zip(panels, [evidence.terms.noun, *columns], strict=True):
        axes.set_title(f"By {shortened(title, 28)}", size="medium")
        axes.set(xlabel=f"Component 1 ({shares[0]:.0%})", xticks=[], yticks=[])
    panels[0].set_ylabel(f"Component 2 ({shares[1]:.0%})")
    return figure


def totals(evidence: Evidence) -> Figure:
    """A panel for each measure of whole samples that varies, class by class."""
    measures, y, classes = sample_measures(evidence), evidence.cohort.y, evidence.cohort.class_names
    is_narrow = len(measures) * len(classes) <= 6
    figure = Figure(figsize=(HALF_WIDTH if is_narrow else FULL_WIDTH, 2.7), layout="constrained")
    panels = figure.subplots(1, len(measures), squeeze=False)[0]
    for axes, (title, values) in zip(panels, measures.items(), strict=True):
        dots_by_class(axes, values, y)
        axes.set_ylabel(title)
        axes.yaxis.set_major_locator(MaxNLocator(4))
        name_classes(axes, classes, room=30 // len(measures))
    return figure


def _by_level(axes: Axes, places: Floats, codes: Ints, names: list[str]) -> None:
    for code in np.unique(codes).tolist():
        axes.scatter(
            places[codes == code, 0],
            places[codes == code, 1],
            10,
            GREY if code < 0 else class_colour(code),
            marker=_MARKERS[code // _MOST_IN_A_LEGEND % len(_MARKERS)],
            lw=0,
            alpha=0.8,
            rasterized=len(codes) > MANY_DOTS,
            label=f" {shortened(names[code], 16)}" if code >= 0 else " unknown",
        )
    if len(names) <= 2 * _MOST_IN_A_LEGEND:
        axes.legend(
            loc="upper left",
            bbox_to_anchor=(0, -0.1),
            ncols=3 if len(names) > 2 else 2,
            handlelength=1,
        )
