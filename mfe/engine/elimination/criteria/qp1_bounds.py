"""Lower bounds on QP1's objective and on bound 3, each only as tight as it needs to be.

All tiles get a rough bound. Then, from the most promising one on, a tile's bound is tightened until
its candidates are worse than the least score so far: by more samples, by sorting those near the
margin, and at last by the exact score. So the least of the values is exact, and is the least score.
"""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import any_int, compiled, inlined
from mfe.engine.elimination.criteria.criterion import LARGEST, OpenSlots, challenge
from mfe.engine.elimination.criteria.duality import expand, expanded_bound, free_share, qp1_bound
from mfe.engine.elimination.criteria.qp1_plan import Plan
from mfe.engine.elimination.criteria.sample_order import (
    GROWTH,
    NEAREST,
    extremes,
    nearest_extremes,
    nearest_samples,
    ranked_output,
)
from mfe.engine.elimination.spaces.far_pairs import FarPairs, fill_diameters
from mfe.engine.elimination.spaces.space import Candidates, output_without
from mfe.engine.lanes import (
    WIDTH,
    Lanes,
    absolute,
    broadcast,
    least_lane,
    load,
    mask_bits,
    maximum,
    minimum,
    sort_rows,
    store,
    where,
)
from mfe.engine.qp1.closed_form import Measure, pair_up, score_at

# In places of the order, beyond those that are held.
_FIRST_DEPTH, _FIRST_WINDOW = GROWTH * NEAREST, 12


class _Problem(NamedTuple):
    """The eight candidates of a tile at one C."""

    tile: int
    C: float
    n_held: int
    norm: Lanes
    radius: Lanes
    limit: Lanes  # a lane whose bound is above its limit has lost


class _Shared(NamedTuple):
    candidates: Candidates
    order: Ints
    measure: Measure
    n_pairs: int
    totals: Floats  # the sums of the first 0, 1, ... gaps
    rows: Floats  # scratch
    pairs: Floats  # scratch


@compiled
def fill_bounds(
    first_tile: int,
    stop_tile: int,
    candidates: Candidates,
    slots: OpenSlots,
    radii: Floats,
    far: FarPairs,
    order: Ints,
    measure: Measure,
    plan: Plan,
    held_sums: Floats,
    has_gaps: bool,
    out: Floats,
) -> tuple[int, float]:
    """For each slot, a bound on its least score over the plan's values of C.

    `held_sums` is from `renewed_sums`, and may be empty. `has_gaps` says that no pair is held, and
    `fill_rough_gaps` has filled `out`. Given `far` pairs, the `radii` are lower bounds, which are
    made exact where that matters. Returns the same as `best_open` would.
    """
    n_samples, n_positive = len(candidates.outputs), candidates.n_positive
    n_pairs = min(n_positive, n_samples - n_positive)
    totals, rows = np.empty((plan.n_held[0] + 1, WIDTH)), np.empty((n_samples, WIDTH))
    pairs = np.empty((n_pairs, 3, WIDTH))
    shared = _Shared(candidates, order, measure, n_pairs, totals, rows, pairs)
    if len(held_sums):
        _fill_by_sums(first_tile, stop_tile, shared, plan, held_sums, radii, out)
    elif has_gaps:
        _fill_by_gaps(first_tile, stop_tile, shared, plan, radii, out)
    else:
        nearest = nearest_samples(order, n_positive, plan.n_held[0])
        _fill_by_nearest(first_tile, stop_tile, shared, plan, nearest, radii, out)
    best, least, tile = first_tile, np.inf, first_tile
    while tile < stop_tile:
        bound = load(out, tile * WIDTH)
        if not len(held_sums) and mask_bits(bound < least):  # a few samples are a poor guide
            bound = _by_all_samples(shared, plan, tile, load(radii, tile * WIDTH), least)
            store(out, tile * WIDTH, bound)
        bound += load(slots.closed, tile * WIDTH)
        if mask_bits(bound < least):
            best, least = tile, least_lane(minimum(bound, np.inf))
        tile = _next_within(out, tile + 1, stop_tile, least)
    limit, slot, score, tile, rest = np.inf, any_int(-1), LARGEST, best, first_tile
    while tile < stop_tile:
        if len(far.pairs):
            fill_diameters(tile, tile + 1, far, candidates.tiles, radii)
        norm, radius = load(candidates.norms, tile * WIDTH), load(radii, tile * WIDTH)
        barred = where(norm > slots.norm_floor, load(slots.closed, tile * WIDTH), np.inf)
        bound, limit = _tight_bound(shared, plan, tile, radius, barred, limit)
        store(out, tile * WIDTH, bound)
        if mask_bits(bound <= limit):
            slot, score = challenge(bound, slots, tile, slot, score)
        tile = _next_within(out, rest, stop_tile, limit)
        if tile == best:
            tile = _next_within(out, best + 1, stop_tile, limit)
        rest = tile + 1
    return slot, score if slot >= 0 else np.inf


@inlined
def _next_within(bounds: Floats, tile: int, stop_tile: int, limit: float) -> int:
    """The first tile from this one on that has a bound of at most the limit, or `stop_tile`."""
    while tile + 4 <= stop_tile:
        first = minimum(load(bounds, tile * WIDTH), load(bounds, (tile + 1) * WIDTH))
        second = minimum(load(bounds, (tile + 2) * WIDTH), load(bounds, (tile + 3) * WIDTH))
        if mask_bits(minimum(first, second) <= limit):
            break
        tile += 4
    while tile < stop_tile and not mask_bits(load(bounds, tile * WIDTH) <= limit):
        tile += 1
    return tile


@inlined
def _fill_by_sums(
    first_tile: int,
    stop_tile: int,
    shared: _Shared,
    plan: Plan,
    sums: Floats,
    radii: Floats,
    out: Floats,
) -> None:
    """Fill `out` with rough bounds by the present shares, which are all 1 or 0."""
    outputs, weights, _, norms, n_positive = shared.candidates
    C, size, present = plan.costs[0], plan.n_held[0] + 1, 0.0
    for place in range(size):
        present += outputs[shared.order[place]] - outputs[shared.order[n_positive + place]]
    rounding, terms = (
        size * plan.rounding,
        expand(float(size), shared.n_pairs, 1.0, C, shared.measure),
    )
    for start in range(first_tile * WIDTH, stop_tile * WIDTH, WIDTH):
        pull = absolute(present - load(weights, start) * load(sums, start)) + rounding
        store(out, start, expanded_bound(terms, pull, load(norms, start), load(radii, start)))


@inlined
def _fill_by_gaps(
    first_tile: int,
    stop_tile: int,
    shared: _Shared,
    plan: Plan,
    radii: Floats,
    out: Floats,
) -> None:
    """Turn each gap in `out` into a rough bound for a hard margin, by the present share."""
    norms, n_pairs, measure = shared.candidates.norms, shared.n_pairs, shared.measure
    first = expand(plan.shares[0], n_pairs, plan.shares[0], plan.costs[0], measure)
    for start in range(first_tile * WIDTH, stop_tile * WIDTH, WIDTH):
        gap, norm, radius = load(out, start), load(norms, start), load(radii, start)
        least = expanded_bound(first, gap, norm, radius)
        for index in range(1, len(plan.costs)):
            share = plan.shares[index]
            terms = expand(share, n_pairs, share, plan.costs[index], measure)
            least = minimum(expanded_bound(terms, gap, norm, radius), least)
        store(out, start, least)


@inlined
def _fill_by_nearest(
    first_tile: int,
    stop_tile: int,
    shared: _Shared,
    plan: Plan,
    nearest: Ints,
    radii: Floats,
    out: Floats,
) -> None:
    """Fill `out` with rough bounds by the present shares, with the last on the worst near pair."""
    candidates, n_pairs, measure = shared.candidates, shared.n_pairs, shared.measure
    for tile in range(first_tile, stop_tile):
        norm, radius = load(candidates.norms, tile * WIDTH), load(radii, tile * WIDTH)
        _fill_totals(shared, tile)
        least, stop = broadcast(np.inf), plan.n_held[0]
        low, high = nearest_extremes(candidates, nearest, tile)
        for index in range(len(plan.costs)):
            C, n_held, share = plan.costs[index], plan.n_held[index], plan.shares[index]
            low, high = extremes(candidates, shared.order, tile, n_held, stop, low, high)
            shares, pull = (
                broadcast(n_held + share),
                load(shared.totals, n_held) + share * (low - high),
            )
            bound = qp1_bound(shares, n_pairs, pull, norm, radius, C, measure)
            least, stop = minimum(bound, least), n_held
        store(out, tile * WIDTH, least)


@inlined
def _by_all_samples(shared: _Shared, plan: Plan, tile: int, radius: Lanes, limit: float) -> Lanes:
    """A tile's bounds by `_by_worst_samples`, each at its best C."""
    norm, least = load(shared.candidates.norms, tile * WIDTH), broadcast(np.inf)
    _fill_totals(shared, tile)
    for index in range(len(plan.costs)):
        problem = _Problem(
            tile, plan.costs[index], plan.n_held[index], norm, radius, broadcast(limit)
        )
        least = minimum(_by_worst_samples(shared, problem), least)
    return least


@inlined
def _tight_bound(
    shared: _Shared, plan: Plan, tile: int, radius: Lanes, barred: Lanes, limit: float
) -> tuple[Lanes, float]:
    """A tile's bounds, exact wherever not above the limit; and the limit, which may fall."""
    candidates, norm = shared.candidates, load(shared.candidates.norms, tile * WIDTH)
    _fill_totals(shared, tile)
    least, paired = broadcast(np.inf), False
    for index in range(len(plan.costs) - 1, -1, -1):
        limits = where(barred > 0.0, np.nan, limit)
        problem = _Problem(tile, plan.costs[index], plan.n_held[index], norm, radius, limits)
        value = _by_worst_samples(shared, problem)
        if not paired:
            value = _by_own_order(shared, problem, value)
        if mask_bits(value <= limits):
            if not paired:
                for sample in range(len(shared.rows)):
                    store(shared.rows, sample, output_without(candidates, tile, sample))
                pair_up(shared.rows, candidates.n_positive, norm, shared.pairs)
            value, paired = score_at(shared.pairs, problem.C, shared.measure, radius), True
            limit = min(least_lane(minimum(value + barred, np.inf)), limit)
        least = minimum(value, least)
    return least, limit


@inlined
def _fill_totals(shared: _Shared, tile: int) -> None:
    held, n_positive = broadcast(0.0), shared.candidates.n_positive
    store(shared.totals, 0, held)
    for place in range(len(shared.totals) - 1):
        held += _ranked(shared, tile, place) - _ranked(shared, tile, n_positive + place)
        store(shared.totals, place + 1, held)


@inlined
def _by_worst_samples(shared: _Shared, problem: _Problem) -> Lanes:
    """Bounds by the pairs that are violated now, and each candidate's own worst other pair."""
    held, low, high = load(shared.totals, problem.n_held), broadcast(np.inf), broadcast(-np.inf)
    start, stop = problem.n_held, problem.n_held + _FIRST_DEPTH
    while True:
        low, high = extremes(shared.candidates, shared.order, problem.tile, start, stop, low, high)
        share = free_share(held, low - high, problem.norm, problem.C, 2.0)
        bound = _bound(shared, problem, problem.n_held + share, held + share * (low - high))
        if not mask_bits(bound <= problem.limit) or stop >= len(shared.order) - shared.n_pairs:
            return bound
        start, stop = stop, stop + (GROWTH - 1) * (stop - problem.n_held)


@inlined
def _by_own_order(shared: _Shared, problem: _Problem, bound: Lanes) -> Lanes:
    """Tighten `bound` by the best shares for the samples in growing windows around the margin."""
    rows, n_positive, window = shared.rows, shared.candidates.n_positive, _FIRST_WINDOW
    while 4 * window <= shared.n_pairs and mask_bits(bound <= problem.limit):
        first = max(problem.n_held - window, 0)
        size = min(problem.n_held + window, shared.n_pairs) - first
        for index in range(size):
            store(rows, index, _ranked(shared, problem.tile, first + index))
            store(rows, size + index, _ranked(shared, problem.tile, n_positive + first + index))
        for start in range(0, 2 * size, size):
            sort_rows(rows, start, start + size)
        shares, pull = broadcast(first), load(shared.totals, first)
        for index in range(size):
            gap = load(rows, index) - load(rows, 2 * size - 1 - index)
            share = where(gap > 0.0, free_share(pull, gap, problem.norm, problem.C, 2.0), 1.0)
            if not mask_bits(share > 0.0):
                break
            shares, pull = shares + share, pull + share * gap
        bound = maximum(_bound(shared, problem, shares, pull), bound)
        window *= GROWTH
    return bound


@inlined
def _bound(shared: _Shared, problem: _Problem, shares: Lanes, pull: Lanes) -> Lanes:
    norm, radius = problem.norm, problem.radius
    return qp1_bound(shares, shared.n_pairs, pull, norm, radius, problem.C, shared.measure)


@inlined
def _ranked(shared: _Shared, tile: int, place: int) -> Lanes:
    return ranked_output(shared.candidates, shared.order, tile, place)
