"""The pages of `mfe select` and `mfe predict`."""

import io
import warnings
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from matplotlib.figure import Figure

from mfe.output.pages import PIXELS_PER_INCH, Picture, data_url, templates
from mfe.output.theme import themed
from mfe.selection.checks.effects import paired_values
from mfe.selection.discovery import Discovery
from mfe.selection.outcomes.performance import Performance
from mfe.selection.prediction import Prediction
from mfe.selection.report import figures, quality, transfer, words
from mfe.selection.report.methods_text import methods_paragraph, versions

_CAPTIONS = yaml.safe_load(files(__package__).joinpath("captions.yaml").read_text())
FIGURE_FILES = {name: f"figures/{name}.svg" for name in _CAPTIONS}

Drawn = Iterator[tuple[str, Figure]]


def discovery_page(found: Discovery, source: str, command: str) -> dict[str, bytes]:
    """report.html and its figures, by their paths."""
    svgs, pictures = _render(_discovery_figures(found), with_files=True)
    notes, read_warnings = words.reading_notes(found.cohort)
    page = _page(
        "discovery.html",
        source,
        command,
        found=found,
        cohort=found.cohort,
        pictures=pictures,
        warnings=[*found.warnings, *read_warnings],
        notes=[*notes, *found.notes],
        features=list(_feature_rows(found)),
        missed=_missed(found.performance, found.cohort.sample_names),
        methods=methods_paragraph(found),
    )
    return {"report.html": page, **svgs}


def prediction_page(prediction: Prediction, source: str, command: str) -> bytes:
    """The page of a new cohort, with or without labels."""
    _, pictures = _render(_prediction_figures(prediction), with_files=False)
    cohort = prediction.cohort
    notes, read_warnings = words.reading_notes(cohort)
    names = [cohort.sample_names[row] for row in np.flatnonzero(prediction.labelled)]
    return _page(
        "prediction.html",
        source,
        command,
        signature=prediction.signature,
        performance=prediction.performance,
        calls=np.bincount(
            prediction.probabilities.argmax(axis=1), minlength=len(cohort.class_names)
        ),
        alignment=prediction.aligned.method,
        cohort=cohort,
        pictures=pictures,
        warnings=[*prediction.warnings, *read_warnings],
        notes=[*notes, *prediction.notes],
        missed=_missed(prediction.performance, names),
    )


def _page(template: str, source: str, command: str, **context: Any) -> bytes:
    context |= {"source": Path(source).name, "command": command, "versions": versions()}
    text = templates(__package__).get_template(template).render(context, words=words)
    return text.encode(errors="replace")  # a file's name need not be valid Unicode


def _discovery_figures(found: Discovery) -> Drawn:
    cohort, signature = found.cohort, found.signature
    classes, unit = cohort.class_names, signature.scale.formula
    if found.performance:
        yield "error_by_size", figures.error_curve(found)
        yield from _performance_figures(found.performance, classes)
    if found.chance:
        yield "shuffles", figures.shuffles(found.chance, bool(found.gain))
    if found.evidence.profiles.shape[1] > 2:
        suspects = [each.column for each in found.findings] + list(found.evidence.handled)
        columns = [name for name in dict.fromkeys(suspects) if name and name in cohort.annotations]
        yield "components", quality.components(found.evidence, columns)
        yield "totals", quality.totals(found.evidence)
    if found.has_signal is False:  # the best of many noise features would look convincing
        return
    names = signature.chosen_names
    Z = found.values if found.pool else signature.scaler.apply(found.values)
    if found.pool:
        unit = "SD from the mean of its cohort"
        yield "by_cohort", transfer.effects_by_cohort(found)
    yield "heat_map", figures.heat_map(Z, cohort.y, names, classes)
    yield "top_features", figures.values_by_class(found.values, cohort.y, names, classes, unit)
    if (paired := paired_values(found.values, cohort.y, cohort.groups)) is not None:
        yield "pairs", figures.values_by_pair(paired, names, classes, unit)


def _prediction_figures(prediction: Prediction) -> Drawn:
    performance, classes = prediction.performance, prediction.cohort.class_names
    names = prediction.signature.chosen_names
    yield "scores", transfer.scores_by_cohort(prediction)
    if performance is None:
        calls = prediction.probabilities.argmax(axis=1)
        called = [f"called {name}" for name in classes]
        yield "heat_map", figures.heat_map(prediction.aligned.Z, calls, names, called)
        return
    yield from _performance_figures(performance, classes)
    Z = prediction.aligned.Z[prediction.labelled]
    yield "heat_map", figures.heat_map(Z, performance.y, names, classes)


def _performance_figures(performance: Performance, classes: list[str]) -> Drawn:
    if len(performance.classes) > 1:
        yield "roc", figures.roc_curves(performance, classes)
        yield "calibration", figures.calibration(performance, classes)
    yield "confusion", figures.confusion_matrix(performance, classes)


def _render(drawn: Drawn, with_files: bool) -> tuple[dict[str, bytes], dict[str, Picture]]:
    svgs, pictures = {}, {}
    with themed(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the viewer's fonts will draw it
        for name, figure in drawn:
            file, path, caption = io.BytesIO(), FIGURE_FILES[name], _CAPTIONS[name]
            figure.savefig(file, format="svg", dpi=300, metadata={"Date": None})
            svgs[path] = file.getvalue()
            width, height = (round(side * PIXELS_PER_INCH) for side in figure.get_size_inches())
            source = data_url(svgs[path], "image/svg+xml")
            pictures[name] = Picture(
                path if with_files else "", caption["title"], caption["text"], source, width, height
            )
    return svgs, pictures


def _feature_rows(found: Discovery) -> Iterator[dict[str, Any]]:
    names, effects = found.cohort.feature_names, found.effects
    frequencies, weights = found.frequencies, found.weights
    descriptions = found.cohort.descriptions
    has_ratios = not np.isnan(effects.log2_fold_change).all()
    for at, column in enumerate(found.signature.columns):
        yield {
            "name": names[column],
            "frequency": frequencies[column],
            "higher_in": found.cohort.class_names[effects.highest[column]],
            "change": (effects.log2_fold_change if has_ratios else effects.difference)[column],
            "change_name": "log2 fold change" if has_ratios else "Difference",
            "weight": weights[at],
            "description": descriptions[column] if descriptions else "",
            "q_value": effects.q_value[column],
            "auc": effects.auc[column],
            "substitutes": [(names[other], r) for other, r in found.substitutes[at]],
        }


def _missed(performance: Performance | None, names: list[str]) -> list[tuple[str, int, int, float]]:
    """The samples that every repeat got wrong, the surest mistakes first: each with its class,
    the class that it was taken for, and the probability of its own.
    """
    if performance is None:
        return []
    means, y = performance.probabilities.mean(axis=0), performance.y
    is_own = np.eye(means.shape[1], dtype=bool)[y]
    own, rivals = means[is_own], np.where(is_own, -1, means).argmax(axis=1)
    rows = sorted(np.flatnonzero(performance.share_wrong == 1), key=own.__getitem__)
    return [(names[row], y[row], rivals[row], own[row]) for row in rows]
