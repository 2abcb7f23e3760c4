"""Whether raw values do as well as values that an analyst put on a log scale beforehand."""

import numpy as np

from benchmarks.labelled_sets import (
    labelled_sets,
    on_every_split,
    percent_wrong,
    with_standard_error,
)
from benchmarks.measuring import print_table
from mfe.arrays import Bools, Floats, Ints
from mfe.data.transforms.scale import Scale
from mfe.selection.outcomes.classes import Classes
from mfe.selection.signature.procedure import SignatureProcedure
from mfe.selection.signature.settings import Settings

N_SPLITS, SIZES = 20, (5, 20, 100)


def report() -> None:
    sets = labelled_sets()
    errors = np.mean(on_every_split(_split, sets, N_SPLITS), axis=1)
    rows = []
    for (name, (X, _)), (raw, logged) in zip(sets.items(), errors, strict=True):
        scale = Scale.fit(X)
        rows.append([name, scale.kind, scale.normalisation, f"{raw:.1f}", f"{logged:.1f}", ""])
    means = (f"{error:.1f}" for error in errors.mean(axis=0))
    rows.append(["Mean", "", "", *means, with_standard_error(errors[:, 0] - errors[:, 1])])
    header = ["Set", "Scale", "Normalisation", "Raw", "Logged beforehand", "Difference"]
    print_table("Balanced error at 5, 20 and 100 features", header, rows)


def _split(X: Floats, y: Ints, test: Bools) -> tuple[float, float]:
    return _error(X, y, test, "auto"), _error(_plain_logarithm(X, ~test), y, test, "none")


def _error(X: Floats, y: Ints, test: Bools, scale: str) -> float:
    procedure = SignatureProcedure(Settings(scale=scale, impute="median"), X.shape, SIZES)
    outcome = Classes.of(y)
    _, scores = procedure.fit(X, test, outcome.subset(~test), outcome.covariates)
    return float(np.mean([percent_wrong(each.argmax(axis=1), y[test]) for each in scores]))


def _plain_logarithm(X: Floats, train: Bools) -> Floats:
    """log2(1 + counts per million), or log2(x + half the least positive value), or X itself."""
    kind = Scale.fit(X[train]).kind
    if kind == "counts":
        return np.log2(1 + 1e6 * X / np.nansum(X, axis=1, keepdims=True))
    if kind in ("intensities", "proportions"):
        return np.log2(np.maximum(X, 0) + X[train][X[train] > 0].min() / 2)
    return X
