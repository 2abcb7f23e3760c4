"""The retained features in single precision, for rough bounds under the linear kernel.

A rough bound reads a few samples of every candidate. In a sketch those values lie side by side, and
two tiles cost as much as one. Each bound allows for its rounding, and only rules candidates out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled, inlined
from mfe.engine.elimination.spaces.far_pairs import N_SORTED, FarPairs
from mfe.engine.elimination.spaces.space import ROUNDING, Candidates
from mfe.engine.lanes import (
    WIDTH,
    Lanes,
    Singles,
    absolute,
    broadcast,
    least_lane,
    load,
    maximum,
    minimum,
    multiply_add,
    narrow,
    store,
    widen,
)

_NEAREST = 7  # samples of each class in a rough gap
_EPSILON = 2.0**-24  # the most by which one rounding changes a single, as a share of it
_LEAST_UNIT = 1e-100  # so that its square is no zero
_RUN = 2 * WIDTH


class Sketch(NamedTuple):
    """A feature's centred values, times its factor, are about ``unit * rows[:, slot]``."""

    rows: NDArray[np.float32]  # from -1 to 1
    unit: float


NO_SKETCH = Sketch(np.empty((0, 0), np.float32), 1.0)


@compiled
def sketch_of(tiles: Floats, centres: Floats, factors: Floats, count: int) -> Sketch:
    n_samples, n_runs, largest = tiles.shape[1], -(-count // _RUN), broadcast(_LEAST_UNIT)
    for tile in range(2 * n_runs):
        for sample in range(n_samples):
            largest = maximum(absolute(_value(tiles, centres, factors, tile, sample)), largest)
    # With an odd number of cache lines to a row, the rows do not compete for places in the cache.
    rows, unit = np.empty((n_samples, (n_runs | 1) * _RUN), np.float32), -least_lane(0.0 - largest)
    for run in range(n_runs):
        for sample in range(n_samples):
            first = _value(tiles, centres, factors, 2 * run, sample) * (1 / unit)
            second = _value(tiles, centres, factors, 2 * run + 1, sample) * (1 / unit)
            store(rows, (sample, run * _RUN), narrow(first, second))
    return Sketch(rows, unit)


@inlined
def _value(tiles: Floats, centres: Floats, factors: Floats, tile: int, sample: int) -> Lanes:
    return (load(tiles, (tile, sample)) - load(centres, tile * WIDTH)) * load(factors, tile * WIDTH)


@inlined
def vacate_sketch(sketch: Sketch, slot: int, last: int) -> None:
    for sample in range(len(sketch.rows)):
        sketch.rows[sample, np.uintp(slot)] = sketch.rows[sample, np.uintp(last)]
        sketch.rows[sample, np.uintp(last)] = 0.0


@compiled
def fill_rough_diameters(values: Sketch, far: FarPairs, count: int, out: Floats) -> float:
    """Fill `out` with lower bounds on what `fill_diameters` gives, and return the least of them.

    A drop takes from the diameter the least, over the pairs, of the pair's lag behind the longest
    plus the feature's term in it. That loss is at most 4 squared units, and rounding lowers it by
    less than 32 `_EPSILON` of one.
    """
    square, distances = values.unit**2, far.distances
    losses, greatest = np.full(count + _RUN, 4.0, np.float32), 4.0
    for pair in range(0, min(len(distances), N_SORTED), 4):
        if distances[0] - distances[pair] >= greatest * square:
            break
        a, b = _lagging(far, pair, square), _lagging(far, pair + 1, square)
        c, d = _lagging(far, pair + 2, square), _lagging(far, pair + 3, square)
        most = narrow(0.0, 0.0)
        for start in range(0, count, _RUN):
            loss = load(losses, start)
            loss = minimum(minimum(_loss(values, a, start), _loss(values, b, start)), loss)
            loss = minimum(minimum(_loss(values, c, start), _loss(values, d, start)), loss)
            store(losses, start, loss)
            most = maximum(loss, most)
        greatest = -least_lane(0.0 - maximum(widen(most)[0], widen(most)[1]))
    diameter = distances[0] * (1 - ROUNDING) - 32 * _EPSILON * square
    for start in range(0, count, _RUN):
        first, second = widen(load(losses, start))
        store(out, start, maximum(multiply_add(first, -square, diameter), 0.0))
        store(out, start + WIDTH, maximum(multiply_add(second, -square, diameter), 0.0))
    return max(diameter - square * greatest, 0.0)


@inlined
def _lagging(far: FarPairs, pair: int, square: float) -> tuple[int, int, float]:
    """A pair's samples and its lag, in squared units. The last pair stands in for later ones."""
    pair = min(pair, len(far.pairs) - 1)
    return far.pairs[pair, 0], far.pairs[pair, 1], (far.distances[0] - far.distances[pair]) / square


@inlined
def _loss(values: Sketch, pair: tuple[int, int, float], start: int) -> Singles:
    difference = load(values.rows, (pair[0], start)) - load(values.rows, (pair[1], start))
    return multiply_add(difference, difference, pair[2])


@compiled
def fill_rough_gaps(
    terms: Sketch, candidates: Candidates, count: int, order: Ints, rounding: float, out: Floats
) -> None:
    """For each slot, bound the size of the gap in its worst pair of the `_NEAREST` samples.

    A gap is a positive output less a negative one. `terms` has the weights as its factors, `order`
    is by class, and `rounding` is that of an exact gap. In singles, an output is off by less than 2
    `_EPSILON` of its present value and its term, and a gap by 6.
    """
    samples, outputs = np.empty(2 * _NEAREST, np.uintp), np.empty(2 * _NEAREST, np.float32)
    n_positive, origin, largest = candidates.n_positive, candidates.outputs[order[0]], 0.0
    for place in range(_NEAREST):  # a small class repeats its last
        samples[place] = order[min(place, n_positive - 1)]
        samples[_NEAREST + place] = order[min(n_positive + place, len(order) - 1)]
    for place in range(2 * _NEAREST):
        output = (candidates.outputs[samples[place]] - origin) / terms.unit
        outputs[place], largest = output, max(abs(output), largest)
    error = 8 * _EPSILON * (largest + 1) * terms.unit + rounding
    for start in range(0, count, _RUN):
        low, high = narrow(np.inf, np.inf), narrow(-np.inf, -np.inf)
        for place in range(_NEAREST):
            low = minimum(low, outputs[place] - load(terms.rows, (samples[place], start)))
        for place in range(_NEAREST, 2 * _NEAREST):
            high = maximum(high, outputs[place] - load(terms.rows, (samples[place], start)))
        first, second = widen(low - high)
        store(out, start, multiply_add(absolute(first), terms.unit, error))
        store(out, start + WIDTH, multiply_add(absolute(second), terms.unit, error))
