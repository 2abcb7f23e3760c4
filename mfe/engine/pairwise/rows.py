"""Compiled passes over a table that has a contiguous row for each feature.

Every row is treated alike, wherever it lies, so equal features get equal results. BLAS does not
promise that.
"""

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.compiled import compiled, inlined
from mfe.engine.constants import is_constant
from mfe.engine.lanes import (
    WIDTH,
    broadcast,
    lane_sum,
    load,
    maximum,
    minimum,
    multiply_add,
    prefetch,
    store,
)

_AHEAD, _CHUNK = 4, 64  # rows


class ColumnRanges:
    """The least and the greatest value of each column, among the samples that it was shown."""

    def __init__(self, n_columns: int) -> None:
        self._ranges = np.repeat([[np.inf], [-np.inf]], n_columns, axis=1)

    def widen(self, samples: Floats) -> bool:
        """Take in these samples, and say whether they have a gap."""
        return _widen(samples, self._ranges)

    @property
    def constant(self) -> Bools:
        return is_constant(*self._ranges)


@compiled
def write_samples(X: Floats, samples: Ints, columns: Ints, first: int, rows: Floats) -> None:
    """Copy ``X[samples][:, columns]`` into `rows`, transposed, from the place `first` on."""
    for top in range(0, len(columns), _CHUNK):
        for at, sample in enumerate(samples):
            values, place = X[sample], np.uintp(first + at)
            for row in range(top, min(top + _CHUNK, len(columns))):
                rows[np.uintp(row), place] = values[np.uintp(columns[np.uintp(row)])]


@compiled
def _widen(samples: Floats, ranges: Floats) -> bool:
    whole, gaps = samples.shape[1] - samples.shape[1] % WIDTH, broadcast(0.0)
    for top in range(0, len(samples), 4):  # so that `ranges` is read and written less often
        for at in range(0, whole, WIDTH):
            low, high = load(ranges, (0, at)), load(ranges, (1, at))
            for row in range(top, min(top + 4, len(samples))):
                values = load(samples, (row, at))
                low, high = minimum(values, low), maximum(values, high)
                gaps += values - values
            store(ranges, (0, at), low)
            store(ranges, (1, at), high)
    for row in range(len(samples)):
        for at in range(whole, samples.shape[1]):
            ranges[0, at] = np.fmin(samples[row, at], ranges[0, at])
            ranges[1, at] = np.fmax(samples[row, at], ranges[1, at])
            gaps += samples[row, at] - samples[row, at]
    return np.isnan(lane_sum(gaps))


def products_with(rows: Floats, vectors: Floats) -> Floats:
    """``rows @ vectors.T``."""
    if len(vectors) == 1:
        _multiply_by_one(rows, vectors[0], single := np.empty(len(rows)))
        return single[:, None]
    lanes = np.zeros((-(-len(vectors) // WIDTH), rows.shape[1], WIDTH))
    lanes.mT[np.divmod(np.arange(len(vectors)), WIDTH)] = vectors
    _multiply_by_many(rows, lanes, products := np.empty((len(rows), len(lanes) * WIDTH)))
    return products[:, : len(vectors)]


@compiled
def _multiply_by_many(rows: Floats, lanes: Floats, products: Floats) -> None:
    """Four rows at a time, with each block of eight vectors. The last row fills up a short four."""
    last = len(rows) - 1
    for top in range(0, len(rows), 4):
        second, third, fourth = min(top + 1, last), min(top + 2, last), min(top + 3, last)
        p, q, r, s = rows[top], rows[second], rows[third], rows[fourth]
        for block in range(len(lanes)):
            a = b = c = d = broadcast(0.0)
            for at in range(rows.shape[1]):
                values = load(lanes, (block, at))
                a, b = multiply_add(values, p[at], a), multiply_add(values, q[at], b)
                c, d = multiply_add(values, r[at], c), multiply_add(values, s[at], d)
            store(products, (top, block * WIDTH), a)
            store(products, (second, block * WIDTH), b)
            store(products, (third, block * WIDTH), c)
            store(products, (fourth, block * WIDTH), d)


@compiled
def _multiply_by_one(rows: Floats, vector: Floats, products: Floats) -> None:
    whole = len(vector) - len(vector) % WIDTH
    for row in range(len(rows)):
        prefetch(rows, row + _AHEAD)
        sums = broadcast(0.0)
        for at in range(0, whole, WIDTH):
            sums = multiply_add(load(rows, (row, at)), load(vector, at), sums)
        total = lane_sum(sums)
        for at in range(whole, len(vector)):
            total += rows[row, at] * vector[at]
        products[row] = total


@compiled
def move_to_end(rows: Floats, columns: Ints, positions: Ints) -> None:
    """Swap the rows at these positions with the last ones, and their `columns` likewise."""
    left = len(rows) - len(positions)
    stays = np.ones(len(positions), np.bool_)
    for position in positions:
        if position >= left:
            stays[position - left] = False
    other = left
    for at, position in enumerate(positions):
        prefetch(rows, positions[min(at + _AHEAD, len(positions) - 1)])
        if position < left:
            while not stays[other - left]:
                other += 1
            columns[position], columns[other] = columns[other], columns[position]
            _swap(rows[position], rows[other])
            other += 1


@inlined
def _swap(first: Floats, second: Floats) -> None:
    for at in range(len(first)):
        first[at], second[at] = second[at], first[at]
