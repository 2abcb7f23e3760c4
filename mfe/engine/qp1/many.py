"""`best_fit` and `best_intercept` for many problems on the same samples, eight at a time."""

import numpy as np

from mfe.arrays import Floats
from mfe.engine.compiled import any_int, compiled
from mfe.engine.lanes import WIDTH, broadcast, load, sort_rows, store, where
from mfe.engine.qp1.closed_form import Measure, best_weight, pair_up, score_at

_C, _SCALE, _INTERCEPT, _NORM, _RADIUS = range(5)


@compiled
def fill_fits(
    outputs: Floats, n_positive: int, radii: Floats, costs: Floats, measure: Measure, fits: Floats
) -> None:
    """Fill in the C, scale and intercept in each row of `fits`, whose fourth value is the norm.

    `outputs` has a row for each problem, with the positive samples first.
    """
    n_problems, n_samples = outputs.shape
    given, rows = np.empty((n_samples, WIDTH)), np.empty((n_samples, WIDTH))
    pairs = np.empty((min(n_positive, n_samples - n_positive), 3, WIDTH))
    scalars = np.empty((5, WIDTH))
    for start in range(0, n_problems, WIDTH):
        for lane in range(WIDTH):
            problem = min(start + lane, n_problems - 1)
            scalars[_NORM, lane], scalars[_RADIUS, lane] = fits[problem, _NORM], radii[problem]
            for sample in range(n_samples):
                given[sample, lane] = rows[sample, lane] = outputs[problem, sample]
        factor = pair_up(rows, n_positive, load(scalars, _NORM), pairs)
        best_C, least = broadcast(costs[0]), broadcast(np.inf)
        for C in costs:
            score = score_at(pairs, C, measure, load(scalars, _RADIUS))
            best_C, least = where(score < least, C, best_C), where(score < least, score, least)
        scale = factor * best_weight(pairs, best_C)
        for sample in range(n_samples):
            store(
                rows, sample, (1.0 if sample < n_positive else -1.0) - scale * load(given, sample)
            )
        sort_rows(rows, any_int(0), n_samples)
        store(scalars, _C, best_C)
        store(scalars, _SCALE, scale)
        store(scalars, _INTERCEPT, (load(rows, n_positive - 1) + load(rows, n_positive)) / 2)
        for lane in range(min(WIDTH, n_problems - start)):
            for index in range(_NORM):
                fits[start + lane, index] = scalars[index, lane]
