"""The linear kernel, under which each feature adds its own part to the outputs and the norm."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled, inlined
from mfe.engine.elimination.spaces.far_pairs import (
    FarPairs,
    Pairs,
    all_pairs,
    fill_diameters,
    rank_pairs,
)
from mfe.engine.elimination.spaces.sketch import NO_SKETCH, Sketch, sketch_of, vacate_sketch
from mfe.engine.elimination.spaces.space import Candidates, Space, tiles_for, vacate
from mfe.engine.inputs import TrainingSet
from mfe.engine.lanes import (
    WIDTH,
    broadcast,
    lane_sum,
    least_lane,
    load,
    mask_bits,
    maximum,
    minimum,
    prefetch,
    store,
)
from mfe.engine.svm.model import column_centres
from mfe.engine.threads import Team


class Sums(NamedTuple):
    """All that a drop changes, apart from the count and the norm."""

    candidates: Candidates
    columns: Ints
    closed: Floats
    centres: Floats
    carried: Floats
    gram: Floats  # empty until it is asked for
    sketches: tuple[Sketch, Sketch]  # of the values and of the terms; likewise


class Floors(NamedTuple):
    """The values below which the running sums are rebuilt."""

    n_features: int
    norm: float
    trace: float


class LinearSpace(Space):
    """The space of the linear kernel, whose outputs, norm and Gram matrix are running sums.

    Running sums lose digits, so each is rebuilt when it or the feature count has halved.

    Attributes
    ----------
    carried : per slot, a number for the criterion's use, which moves with its feature.
    """

    def __init__(self, data: TrainingSet, weights: Floats, team: Team | None = None) -> None:
        super().__init__(data, team)
        self._weights, self._centres, self._result = (self.per_slot() for _ in range(3))
        self.carried = self.per_slot()
        self._weights[: self.count] = weights
        self._centres[: self.count] = column_centres(data.X)
        self._candidates = Candidates(
            self.outputs, self._weights, self.tiles, self.norms, self.n_positive
        )
        self._gram, self._rebuild_trace = np.empty((0, 0)), 0.0
        self._largest_value = float(max(data.X.max(), -data.X.min()))
        self._reach: Floats | None = None
        self._values = self._terms = NO_SKETCH
        self._rebuild_count, self._ranked_at = self.count // 2, 0
        self._rebuild_outputs()

    def candidates(self) -> Candidates:
        return self._candidates

    def sums(self) -> Sums:
        per_slot = self.columns, self.closed, self._centres, self.carried
        return Sums(self._candidates, *per_slot, self._gram, (self._values, self._terms))

    def floors(self) -> Floors:
        return Floors(self._rebuild_count, self._rebuild_norm, self._rebuild_trace)

    def drop(self, slots: Ints) -> None:
        self.count -= len(slots)
        self.norm, trace = take_out(self.sums(), self.norm, slots, self.count)
        halved = self.count <= self._rebuild_count
        if halved:
            self._rebuild_count = self.count // 2
        if halved or self.norm < self._rebuild_norm:
            self._rebuild_outputs()
        if len(self._gram) and (halved or trace < self._rebuild_trace):
            self._rebuild_gram()

    def set_dual(self, dual: Floats) -> None:
        self._note_norm(reweigh(self._candidates, self._centres, dual, self.count))

    def gram(self) -> Floats:
        if not len(self._gram):
            self._rebuild_gram()
        return self._gram

    def sketch_of_values(self) -> Sketch:
        """It is made anew with the Gram matrix, so that its unit follows the retained features."""
        if self._values is NO_SKETCH:
            self._values = sketch_of(self.tiles, self._centres, np.ones(self.n_slots), self.count)
        return self._values

    def sketch_of_terms(self) -> Sketch:
        """What each feature adds to each output, beyond a shift common to all."""
        if self._terms is NO_SKETCH:
            self._terms = sketch_of(self.tiles, self._centres, self._weights, self.count)
        return self._terms

    def gram_without(self, slot: int) -> Floats:
        return _gram_without(self.gram(), self.tiles, self._centres[slot], slot)

    def norm_changes(self) -> Floats:
        np.square(self._weights[: self.count], out=self._result[: self.count])
        return self._result

    def reach(self) -> Floats:
        if self._reach is None:
            self._reach = _reach(self._candidates, self._centres, self.count)
        return self._reach

    def largest_term(self) -> float:
        return self._largest_value * math.sqrt(2 * self._rebuild_norm)

    def diameter(self) -> float:
        return float(self.ranked_pairs().distances[0])

    def diameters_without(self) -> Floats:
        self.over_tiles(fill_diameters, 30, self.ranked_pairs(), self.tiles, self._result)
        return self._result

    def variances_without(self, shares: Floats) -> Floats:
        _fill_variances(self.gram(), shares, self.tiles, self.count, self._result)
        return self._result

    @cached_property
    def _pairs(self) -> tuple[Pairs, Floats]:
        return all_pairs(len(self.y))

    def ranked_pairs(self) -> FarPairs:
        far = FarPairs(self.gram(), *self._pairs)
        if self._ranked_at != self.count:
            rank_pairs(far)
            self._ranked_at = self.count
        return far

    def _rebuild_outputs(self) -> None:
        self._note_norm(reweigh(self._candidates, self._centres, np.empty(0), self.count))

    def _note_norm(self, norm: float) -> None:
        self.norm, self._rebuild_norm = norm, norm / 2
        self._reach, self._terms = None, NO_SKETCH

    def _rebuild_gram(self) -> None:
        centred = _centred_features(self.tiles, self._centres, self.count).T
        self._gram = np.ascontiguousarray(centred @ centred.T)
        self._rebuild_trace, self._values = self._gram.trace() / 2, NO_SKETCH


@inlined
def needs_no_rebuild(sums: Sums, floors: Floors, norm: float, slot: int, count: int) -> bool:
    """Whether `take_out` is sure to be all that the drop of this slot takes."""
    weight, trace = sums.candidates.weights[slot], 0.0
    for n in range(len(sums.gram)):
        value = sums.candidates.tiles[slot // WIDTH, n, slot % WIDTH] - sums.centres[slot]
        trace += sums.gram[n, n] - value * value
    return (
        count - 1 > floors.n_features
        and norm - weight * weight >= floors.norm
        and trace >= floors.trace
    )


@compiled
def take_out(sums: Sums, norm: float, slots: Ints, count: int) -> tuple[float, float]:
    """Take the features' parts out of each sum. Returns the norm and the Gram matrix's trace."""
    candidates, columns, closed, centres, carried, gram, sketches = sums
    outputs, weights = candidates.outputs, candidates.weights
    feature = np.empty(len(outputs))
    for index in range(len(slots) - 1, -1, -1):
        slot, last = slots[index], count + index
        for n in range(len(outputs)):
            value = candidates.tiles[slot // WIDTH, n, slot % WIDTH]
            outputs[n] -= weights[slot] * value
            feature[n] = value - centres[slot]
        for i in range(len(gram)):
            for j in range(len(gram)):
                gram[i, j] -= feature[i] * feature[j]
        norm -= weights[slot] * weights[slot]
        vacate(candidates.tiles, columns, closed, slot, last)
        for sketch in sketches:
            vacate_sketch(sketch, slot, last)
        for values in (weights, centres, carried):
            values[slot] = values[last]
            values[last] = 0.0
    _fill_norms(candidates, norm, count)
    trace = 0.0
    for i in range(len(gram)):
        trace += gram[i, i]
    return norm, trace


@compiled
def reweigh(candidates: Candidates, centres: Floats, dual: Floats, count: int) -> float:
    """Compute the weights from `dual`, unless it is empty, and then the outputs and norms anew."""
    tiles, n_samples = candidates.tiles, len(candidates.outputs)
    sums, squares = np.zeros((n_samples, WIDTH)), broadcast(0.0)
    for tile in range(0, tiles_for(count), 2):  # the sums of one tile would wait for each other
        start, after = tile * WIDTH, (tile + 1) * WIDTH
        if len(dual):
            centre, next_centre = load(centres, start), load(centres, after)
            weight = next_weight = broadcast(0.0)
            for n in range(n_samples):
                prefetch(tiles, (tile + 2, 2 * n))
                prefetch(tiles, (tile + 2, 2 * n + 1))
                weight += dual[n] * (load(tiles, (tile, n)) - centre)
                next_weight += dual[n] * (load(tiles, (tile + 1, n)) - next_centre)
            store(candidates.weights, start, weight)
            store(candidates.weights, after, next_weight)
        weight, next_weight = load(candidates.weights, start), load(candidates.weights, after)
        squares = squares + weight * weight + next_weight * next_weight
        for n in range(n_samples):
            total = load(sums, n) + weight * load(tiles, (tile, n))
            store(sums, n, total + next_weight * load(tiles, (tile + 1, n)))
    for n in range(n_samples):
        candidates.outputs[n] = lane_sum(load(sums, n))
    _fill_norms(candidates, lane_sum(squares), count)
    return lane_sum(squares)


@compiled
def _centred_features(tiles: Floats, centres: Floats, count: int) -> Floats:
    features = np.empty((count, tiles.shape[1]))
    for slot in range(count):
        for n in range(tiles.shape[1]):
            features[slot, n] = tiles[slot // WIDTH, n, slot % WIDTH] - centres[slot]
    return features


@compiled
def _gram_without(gram: Floats, tiles: Floats, centre: float, slot: int) -> Floats:
    feature, without = np.empty(len(gram)), np.empty(gram.shape)
    for n in range(len(gram)):
        feature[n] = tiles[slot // WIDTH, n, slot % WIDTH] - centre
    for i in range(len(gram)):
        for j in range(len(gram)):
            without[i, j] = gram[i, j] - feature[i] * feature[j]
    return without


@compiled
def _reach(candidates: Candidates, centres: Floats, count: int) -> Floats:
    n_samples = len(candidates.outputs)
    negated, reach = np.zeros((n_samples, WIDTH)), np.empty(n_samples)
    for tile in range(tiles_for(count)):
        weight, centre = load(candidates.weights, tile * WIDTH), load(centres, tile * WIDTH)
        for n in range(n_samples):
            term = (load(candidates.tiles, (tile, n)) - centre) * weight
            store(negated, n, minimum(minimum(term, 0.0 - term), load(negated, n)))
    for n in range(n_samples):
        reach[n] = -least_lane(load(negated, n))
    return reach


@inlined
def _fill_norms(candidates: Candidates, norm: float, count: int) -> None:
    weights, largest = candidates.weights, broadcast(0.0)
    for tile in range(tiles_for(count)):
        square = load(weights, tile * WIDTH) * load(weights, tile * WIDTH)
        store(candidates.norms, tile * WIDTH, norm - square)
        largest = maximum(square, largest)
    if mask_bits(largest > 0.75 * norm):
        # One weight dominates. Subtracting it would leave rounding where there may be nothing.
        dominant, others = 0, 0.0
        for slot in range(count):
            if weights[slot] * weights[slot] > 0.75 * norm:
                dominant = slot
            else:
                others += weights[slot] * weights[slot]
        candidates.norms[dominant] = others


@compiled
def _fill_variances(gram: Floats, shares: Floats, tiles: Floats, count: int, out: Floats) -> None:
    support, size, variance = np.empty(len(shares), np.uintp), 0, 0.0
    for i in range(len(shares)):
        if shares[i] > 0:
            support[size] = i
            size += 1
            for j in range(len(shares)):
                variance += shares[i] * shares[j] * (gram[i, i] - gram[i, j])
    for tile in range(tiles_for(count)):
        origin, mean, square = load(tiles, (tile, support[0])), broadcast(0.0), broadcast(0.0)
        for index in range(1, size):
            offset = load(tiles, (tile, support[index])) - origin
            mean += shares[support[index]] * offset
            square += shares[support[index]] * offset * offset
        store(out, tile * WIDTH, variance - (square - mean * mean))
