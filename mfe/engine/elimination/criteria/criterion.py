"""What a criterion offers, and screening, which finds its best candidate without scoring all.

Screening scores the candidate with the least lower bound. Any candidate whose bound exceeds that
score can neither win nor tie, so only the others go on to a tighter bound or the exact score.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled, inlined
from mfe.engine.elimination.spaces.space import Space, tiles_for
from mfe.engine.elimination.state import State
from mfe.engine.lanes import WIDTH, broadcast, least_lane, load, mask_bits, minimum, store, where

Stage = Callable[[Ints], Floats]


class Criterion(ABC):
    """A score for each candidate of a state. A new criterion needs only `survey`.

    The least score is best, and infinity marks an ineligible candidate. A costly score may come in
    stages, each at least the one before.
    """

    needs_norm = True  # whether a candidate that leaves no weight is ineligible
    ranks_blocks = False  # whether features that each score well may go together

    def __init__(self, state: State) -> None:
        self.state, self.space = state, state.space
        self.surveyed = state.space.per_slot()

    @abstractmethod
    def survey(self) -> Floats:
        """The score of every slot, or a lower bound on it if there are `stages`.

        The caller may overwrite the array.
        """

    def stages(self) -> Sequence[Stage]:
        """Functions that give tighter bounds for some slots. The last gives the exact score."""
        return ()

    def as_published(self, score: float) -> float:
        """The quantity that the score stands for."""
        return score

    def is_degenerate(self, score: float) -> bool:
        """Whether even the best candidate scores no better than a classifier without weights."""
        return False


def best_candidate(criterion: Criterion, space: Space, screening: bool) -> tuple[int, float]:
    """The slot with the least score, and that score. Equal scores go to the lowest column.

    The score is infinite if no candidate is eligible.
    """
    stages = criterion.stages()
    if stages and not screening:
        slots, scores = all_scores(criterion, space)
    else:
        bounds = criterion.survey()
        floor = norm_floor(criterion, space)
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


def all_scores(criterion: Criterion, space: Space) -> tuple[Ints, Floats]:
    """The slots that are open to a drop, and the exact score of each."""
    surveyed, stages = criterion.survey(), criterion.stages()
    slots = np.flatnonzero((space.closed == 0) & (space.norms > norm_floor(criterion, space)))
    return slots, stages[-1](slots) if stages else surveyed[slots]


def norm_floor(criterion: Criterion, space: Space) -> float:
    """The squared norm that a candidate must exceed to be eligible; none if no weight is left."""
    return 0.0 if criterion.needs_norm and space.norm > 0 else -np.inf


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
