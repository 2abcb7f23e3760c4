"""Finding the best candidates without scoring them all.

The rule: score the candidate with the least lower bound. Any candidate whose bound exceeds that
score can neither win nor tie, so only the others go on to a tighter bound or the exact score.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled, inlined
from mfe.engine.elimination.spaces.space import Space, tiles_for
from mfe.engine.lanes import WIDTH, broadcast, least_lane, load, mask_bits, minimum, store, where

Stage = Callable[[Ints], Floats]


class Scorer(Protocol):
    """A criterion that scores in stages, each at least the one before.

    The least score is best, and infinity marks an ineligible candidate.
    """

    needs_norm: bool  # whether a candidate that leaves no weight is ineligible

    def survey(self) -> Floats:
        """The first stage, for every slot, in an array that the caller may overwrite."""

    def stages(self) -> Sequence[Stage]:
        """The later stages, for given slots. The last, or else the survey, is the exact score."""


def best_candidate(scorer: Scorer, space: Space, screening: bool) -> tuple[int, float]:
    """The slot with the least score, and that score. Equal scores go to the lowest column.

    The score is infinite if no candidate is eligible.
    """
    stages = scorer.stages()
    if stages and not screening:
        slots, scores = all_scores(scorer, space)
    else:
        bounds = scorer.survey()
        floor = norm_floor(scorer, space)
        best, least = best_open(
            bounds, space.closed, space.norms, floor, space.columns, space.count
        )
        if not stages or best < 0:
            return best, least
        *tighter_bounds, exact = stages
        limit = exact(np.array([best]))[0]
        slots = _within(bounds, limit, space.count)
        if len(slots) == 1:
            return best, limit
        for stage in tighter_bounds:
            bounds = stage(slots)
            limit = min(limit, exact(slots[[bounds.argmin()]])[0])
            slots = slots[bounds <= limit]
        scores = exact(slots)
    return _best_of(slots, scores, space.columns)


def all_scores(scorer: Scorer, space: Space) -> tuple[Ints, Floats]:
    """The slots that are open to a drop, and the exact score of each."""
    surveyed, stages = scorer.survey(), scorer.stages()
    slots = np.flatnonzero((space.closed == 0) & (space.norms > norm_floor(scorer, space)))
    return slots, stages[-1](slots) if stages else surveyed[slots]


def norm_floor(scorer: Scorer, space: Space) -> float:
    """The squared norm that a candidate must exceed to be eligible; none if no weight is left."""
    return 0.0 if scorer.needs_norm and space.norm > 0 else -np.inf


@compiled
def best_open(
    values: Floats, closed: Floats, norms: Floats, floor: float, columns: Ints, count: int
) -> tuple[int, float]:
    """Make the values of barred slots infinite, and find the least of the others."""
    lanes = broadcast(np.inf)
    for tile in range(tiles_for(count)):
        start = tile * WIDTH
        value = where(load(norms, start) > floor, load(values, start) + load(closed, start), np.inf)
        store(values, start, value)
        lanes = minimum(value, lanes)
    best, least = -1, least_lane(lanes)
    for tile in range(tiles_for(count) if least < np.inf else 0):
        if mask_bits(load(values, tile * WIDTH) <= least):
            for slot in range(tile * WIDTH, (tile + 1) * WIDTH):
                if values[slot] == least and _precedes(slot, best, columns):
                    best = slot
    return best, least


@compiled
def _within(bounds: Floats, limit: float, count: int) -> Ints:
    slots, found = np.empty(count + WIDTH, np.int64), 0
    limit = min(limit, np.finfo(np.float64).max)
    for tile in range(tiles_for(count)):
        bits = mask_bits(load(bounds, tile * WIDTH) <= limit)
        if bits:
            for lane in range(WIDTH):
                slots[found] = tile * WIDTH + lane
                found += (bits >> lane) & 1
    return slots[:found]


@compiled
def _best_of(slots: Ints, scores: Floats, columns: Ints) -> tuple[int, float]:
    best, least = -1, np.inf
    for index in range(len(slots)):
        tied = scores[index] == least and _precedes(slots[index], best, columns)
        if scores[index] < least or tied:
            best, least = slots[index], scores[index]
    return best, least


@inlined
def _precedes(slot: int, other: int, columns: Ints) -> bool:
    return other < 0 or columns[slot] < columns[other]
