"""The CSV files of `mfe select` and `mfe predict`."""

from collections.abc import Iterator

import numpy as np

from mfe.output.spreadsheet import csv_text
from mfe.selection.discovery import Discovery
from mfe.selection.prediction import Prediction
from mfe.selection.transfer.pooling import COHORT

_RANKING = (
    *("rank", "feature", "selected", "selection_frequency", "higher_in", "log2_fold_change"),
    *("weight", "difference", "stand_ins", "note", "p_value", "q_value", "auc", "description"),
)


def ranking_csv(found: Discovery) -> str:
    return csv_text(_RANKING, _ranking_rows(found))


def _ranking_rows(found: Discovery) -> Iterator[list[object]]:
    names, effects, ranking = found.cohort.feature_names, found.effects, found.validation.ranking
    frequencies, weights, size = found.frequencies, found.weights, found.signature.size
    descriptions = found.cohort.descriptions
    for at, column in enumerate(found.signature.order.tolist()):
        is_chosen, varies = at < size, not ranking.constant[column]
        yield [
            at + 1,
            names[column],
            int(is_chosen),
            _rounded(frequencies[column]),
            found.cohort.class_names[effects.highest[column]] if varies else None,
            _rounded(effects.log2_fold_change[column]) if varies else None,
            _rounded(weights[at]) if is_chosen else None,
            _rounded(effects.difference[column]) if varies else None,
            "; ".join(names[other] for other, _ in found.substitutes[at]) if is_chosen else None,
            "constant" if not varies else "few reads" if ranking.scarce[column] else None,
            _rounded(effects.p_value[column], 6),
            _rounded(effects.q_value[column], 6),
            _rounded(effects.auc[column]) if varies else None,
            descriptions[column] if descriptions else None,
        ]


def out_of_fold_csv(found: Discovery) -> str:
    """Probabilities are means over the repeats. Without an estimate, only the classes are given."""
    cohort, performance = found.cohort, found.performance
    classes = cohort.class_names
    header = ["sample", "class", "predicted", *_probability_columns(classes), "share_wrong"]
    results: list[list[object]] = [[None] * (len(header) - 2)] * len(cohort.y)
    if performance:
        means = performance.probabilities.mean(axis=0)
        results = [
            [classes[row.argmax()], *map(_probability, row), _rounded(wrong)]
            for row, wrong in zip(means, performance.share_wrong, strict=True)
        ]
    if found.pool:
        header.append(COHORT)
        results = [
            [*each, name] for each, name in zip(results, cohort.annotations[COHORT], strict=True)
        ]
    rows = zip(cohort.sample_names, cohort.y, results, strict=True)
    return csv_text(header, ([name, classes[code], *result] for name, code, result in rows))


def prediction_csv(prediction: Prediction) -> str:
    classes = prediction.cohort.class_names
    rows = zip(prediction.cohort.sample_names, prediction.probabilities, strict=True)
    return csv_text(
        ["sample", "predicted", *_probability_columns(classes)],
        ([name, classes[np.argmax(row)], *map(_probability, row)] for name, row in rows),
    )


def _probability_columns(classes: list[str]) -> list[str]:
    return [f"probability_{name}" for name in classes]


def _probability(value: float) -> float:
    return round(float(value), 8)


def _rounded(value: float, digits: int = 4) -> float:
    return float(f"{value:.{digits}g}") + 0.0  # no negative zero
