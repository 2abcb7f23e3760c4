"""Prepare features for the signature's ranking, so that outliers and noise do not decide it."""

import numpy as np

from mfe.arrays import Floats
from mfe.engine.compiled import compiled, inlined
from mfe.engine.lanes import WIDTH, Lanes, broadcast, lane, load, maximum, minimum, sqrt, store
from mfe.engine.medians import median_of_positive


def winsorise_and_shrink(rows: Floats, clip: float) -> None:
    """In place: standardise each row, winsorise it at `clip`, and standardise it again.

    Rows of low variance are then shrunk, by their standard deviation over that plus the median one.
    """
    sds, factors = np.empty((2, len(rows)))
    _winsorise(rows, clip, sds, factors)
    if sds.any():
        factors *= sds / (sds + median_of_positive(sds.copy()))
    _multiply(rows, factors)


@compiled
def _multiply(rows: Floats, factors: Floats) -> None:
    for row in range(len(rows)):
        values, factor = rows[row], factors[row]
        for sample in range(len(values)):
            values[sample] *= factor


@compiled
def _winsorise(rows: Floats, clip: float, sds: Floats, factors: Floats) -> None:
    """Leave each row centred, with its former standard deviation and what standardises it."""
    tile = np.zeros((rows.shape[1], WIDTH))  # a lane for each of eight rows
    for top in range(0, len(rows), WIDTH):
        count = min(WIDTH, len(rows) - top)
        for row in range(count):
            values = rows[top + row]
            for sample in range(len(tile)):
                tile[sample, row] = values[sample]
        first_sd = _centre(tile)
        high, low = clip * first_sd, -clip * first_sd
        for sample in range(len(tile)):
            store(tile, sample, maximum(low, minimum(load(tile, sample), high)))
        sd = _centre(tile)
        for row in range(count):
            values, sds[top + row] = rows[top + row], lane(first_sd, row)
            factors[top + row] = 1 / lane(sd, row) if lane(sd, row) > 0 else 0.0
            for sample in range(len(tile)):
                values[sample] = tile[sample, row]


@inlined
def _centre(tile: Floats) -> Lanes:
    """Centre each lane, and return its standard deviation."""
    total = squares = broadcast(0.0)
    for sample in range(len(tile)):
        total += load(tile, sample)
    mean = total / broadcast(len(tile))
    for sample in range(len(tile)):
        deviations = load(tile, sample) - mean
        store(tile, sample, deviations)
        squares += deviations * deviations
    return sqrt(squares / broadcast(len(tile)))
