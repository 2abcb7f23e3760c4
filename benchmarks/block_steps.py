"""What dropping several features a step costs in error, under every method."""

import warnings

import numpy as np

import mfe
from benchmarks.labelled_sets import (
    labelled_sets,
    on_every_split,
    percent_wrong,
    with_standard_error,
)
from benchmarks.measuring import print_table
from mfe.arrays import Bools, Floats, Ints
from mfe.data.transforms.preprocessing import median_scaler
from mfe.data.transforms.scale import Scale
from mfe.engine.refit import refit

N_SPLITS = 4
SIZES = (20, 50, 100)
MOST_FEATURES = 4000  # the most variable ones, since single steps take quadratic time
SCHEDULES = ((1, 1), (0.05, 500), (0.1, 100))  # step and single_below


def report() -> None:
    sets = {name: data for name, data in labelled_sets().items() if data[1].max() == 1}
    # Per method, schedule, classifier and set.
    errors = np.moveaxis(np.mean(on_every_split(_split, sets, N_SPLITS), axis=1), 0, -1)
    rows = [
        [
            f"`{method}`",
            " / ".join(f"{error:.1f}" for error in single.mean(axis=1)),
            *(" / ".join(map(with_standard_error, each - single)) for each in blocks),
        ]
        for method, (single, *blocks) in zip(mfe.METHODS, errors, strict=True)
    ]
    header = ["Method", "Single steps", *(f"{step} down to {end}" for step, end in SCHEDULES[1:])]
    print_table(f"Balanced error on {len(sets)} sets: own classifier / refitted", header, rows)


def _split(X: Floats, y: Ints, test: Bools) -> Floats:
    values = Scale.fit(X[~test]).apply(X)
    values = values[:, np.argsort(-values[~test].std(axis=0))[:MOST_FEATURES]]
    Z = median_scaler(values[~test], scale=True).apply(values)
    training, errors = (Z[~test], y[~test]), np.empty((len(mfe.METHODS), len(SCHEDULES), 2))
    initial = mfe.train_initial(*training)
    with warnings.catch_warnings(action="ignore"):
        for row, method in enumerate(mfe.METHODS):
            for column, (step, end) in enumerate(SCHEDULES):
                path = mfe.eliminate(
                    *training, method, initial=initial, step=step, single_below=end, progress=False
                )
                own = [path.predict(Z[test], size) for size in SIZES]
                refitted = [refit(path, *training, size).predict(Z[test]) for size in SIZES]
                errors[row, column] = [
                    np.mean([percent_wrong(predicted, y[test]) for predicted in each])
                    for each in (own, refitted)
                ]
    return errors
