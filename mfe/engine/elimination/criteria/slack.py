"""MFE-Slack: the least soft-margin objective when the classifier is rescaled to an anchor."""

from collections.abc import Sequence

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.elimination.criteria.criterion import Criterion, Stage
from mfe.engine.elimination.criteria.duality import free_share, is_violated, quadratic_term, resort
from mfe.engine.elimination.spaces.space import (
    ROUNDING,
    Candidates,
    gather,
    gather_outputs,
    output_without,
)
from mfe.engine.elimination.state import State
from mfe.engine.lanes import WIDTH, broadcast, load, maximum, minimum, sort_rows, store, where


class Slack(Criterion):
    """Least ``a^2 W rho^2 / 2 + C sum max(0, 1 - rho g_n)``, where ``1 / rho`` is any g_n > 0."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._order = np.arange(len(state.space.y))

    def survey(self) -> Floats:
        space = self.space
        problem = self._problem()
        n_held = _count_held(*problem[1:], space.outputs, space.norm, self._order)
        space.over_tiles(_fill_bounds, len(space.y), *problem, self._order, n_held, self.surveyed)
        return self.surveyed

    def stages(self) -> Sequence[Stage]:
        return (lambda slots: _scores(*self._problem(), slots),)

    def _problem(self) -> tuple[Candidates, Floats, float, float, float]:
        state = self.state
        return self.space.candidates(), self.space.y, state.scale, state.intercept, state.initial_C


@compiled
def _scores(
    candidates: Candidates, y: Floats, scale: float, intercept: float, C: float, slots: Ints
) -> Floats:
    rows, scratch = np.empty((len(y), WIDTH)), np.empty(WIDTH)
    scores = np.empty(len(slots) + WIDTH)
    for start in range(0, len(slots), WIDTH):
        gather_outputs(candidates, slots, start, rows)
        for sample in range(len(y)):
            store(rows, sample, y[sample] * (scale * load(rows, sample) + intercept))
        sort_rows(rows, 0, len(y))
        half_norm = 0.5 * scale * scale * gather(candidates.norms, slots, start, scratch)
        least, shortfall, previous = broadcast(np.inf), broadcast(0.0), load(rows, 0)
        for rank in range(len(y)):
            anchor = load(rows, rank)
            shortfall += rank * (anchor - previous)  # of all the margins below the anchor
            objective = (half_norm + C * shortfall * anchor) / (anchor * anchor)
            least, previous = where(anchor > 0.0, minimum(objective, least), least), anchor
        store(scores, start, least)
    return scores[: len(slots)]


@compiled
def _count_held(
    y: Floats,
    scale: float,
    intercept: float,
    C: float,
    outputs: Floats,
    current_norm: float,
    order: Ints,
) -> int:
    """Bring `order` up to date, and count the samples that are violated now."""
    margins = np.empty(len(y))
    for sample in range(len(y)):
        margins[sample] = y[sample] * (scale * outputs[sample] + intercept)
    resort(order, margins, 0, len(y))
    n_held, total = 0, margins[order[0]]
    while n_held < len(y) - 1 and is_violated(
        total, margins[order[n_held]], scale * scale * current_norm, C, 1.0
    ):
        n_held += 1
        total += margins[order[n_held]]
    return n_held


@compiled
def _fill_bounds(
    first_tile: int,
    stop_tile: int,
    candidates: Candidates,
    y: Floats,
    scale: float,
    intercept: float,
    C: float,
    order: Ints,
    n_held: int,
    out: Floats,
) -> None:
    for tile in range(first_tile, stop_tile):
        held, worst = broadcast(0.0), broadcast(np.inf)
        for rank in range(len(y)):
            output = output_without(candidates, tile, order[rank])
            margin = y[np.uintp(order[rank])] * (scale * output + intercept)
            if rank < n_held:
                held += margin
            else:
                worst = minimum(margin, worst)
        norm = scale * scale * load(candidates.norms, tile * WIDTH)
        share = free_share(held, worst, norm, C, 1.0)
        bound = (1 - ROUNDING) * (n_held + share) - quadratic_term(held + share * worst, norm, C)
        store(out, tile * WIDTH, maximum(C * bound, 0.0))
