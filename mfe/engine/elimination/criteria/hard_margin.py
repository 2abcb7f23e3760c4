"""Criteria under which a candidate is eligible only if the current classifier still separates.

They depend on the lowest positive and the highest negative output alone. Finding those is as cheap
as any bound, so the survey is exact, unless the space has cheaper, optimistic outputs: no score
gets worse when outputs move away from the other class, or when the norm shrinks.
"""

import math
from collections.abc import Sequence

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.elimination.criteria.criterion import Criterion, Stage
from mfe.engine.elimination.spaces.space import Candidates, output_without
from mfe.engine.elimination.state import State
from mfe.engine.lanes import WIDTH, broadcast, load, maximum, minimum, store, where


class Gap(Criterion):
    """MFE-LO: the least ``4 W / gap^2``, which is ``w^2`` once scale and intercept are refitted."""

    refits = True

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._estimates = state.space.estimates and state.settings.screening
        self._exact_scores = state.space.per_slot()

    def survey(self) -> Floats:
        space = self.space
        candidates = space.optimistic_candidates() if self._estimates else space.candidates()
        space.over_tiles(_fill_scores, len(space.y), candidates, *self._classifier(), self.surveyed)
        return self.surveyed

    def stages(self) -> Sequence[Stage]:
        return (self._exact,) if self._estimates else ()

    def _exact(self, slots: Ints) -> Floats:
        candidates = self.space.candidates_for(slots)
        first, last = (slots[0] // WIDTH, slots[-1] // WIDTH) if len(slots) else (0, -1)
        _fill_scores(first, last + 1, candidates, *self._classifier(), self._exact_scores)
        return self._exact_scores[slots]

    def _classifier(self) -> tuple[float, float, bool]:
        return self.state.scale, self.state.intercept, self.refits


class Margin(Gap):
    """Basic MFE: the largest ``min g / sqrt(W)``, scored by its inverse square."""

    refits = False

    def as_published(self, score: float) -> float:
        return 1 / math.sqrt(score) if score > 0 else math.inf


class RadiusGap(Gap):
    """hBMFE-LO: the least ``R^2 * 4 W / gap^2``."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._products = state.space.per_slot()
        self._estimates = False  # the radii need every candidate's whole kernel matrix anyway

    def survey(self) -> Floats:
        _multiply(super().survey(), self.state.radius.survey(), self.space.count, self._products)
        return self._products

    def stages(self) -> Sequence[Stage]:
        return () if self.state.radius.survey_is_exact else (self._scores,)

    def _scores(self, slots: Ints) -> Floats:
        scores = self.surveyed[slots]
        eligible = scores < np.inf
        scores[eligible] *= self.state.radius.exact(slots[eligible])
        return scores


@compiled
def _fill_scores(
    first_tile: int,
    stop_tile: int,
    candidates: Candidates,
    scale: float,
    intercept: float,
    refits: bool,
    out: Floats,
) -> None:
    for tile in range(first_tile, stop_tile):
        low, high = broadcast(np.inf), broadcast(-np.inf)
        for sample in range(candidates.n_positive):
            low = minimum(output_without(candidates, tile, sample), low)
        for sample in range(candidates.n_positive, len(candidates.outputs)):
            high = maximum(output_without(candidates, tile, sample), high)
        least_g = minimum(scale * low + intercept, -scale * high - intercept)
        width = 0.5 * (low - high) if refits else least_g
        score = load(candidates.norms, tile * WIDTH) / (width * width)
        store(out, tile * WIDTH, where(least_g > 0.0, score, np.inf))


@compiled
def _multiply(scores: Floats, radii: Floats, count: int, out: Floats) -> None:
    for start in range(0, count, WIDTH):
        score = load(scores, start)
        store(out, start, where(score < np.inf, score * load(radii, start), np.inf))
