"""Many routine steps of a linear QP1 method in one compiled call.

On the paper's sets, Python's part of a step takes longer than the arithmetic. This code calls the
functions that the loop would, in the same order, and leaves every unusual step to the loop.
It keeps to one thread, since sharing steps this short costs more than it saves.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.elimination.criteria.criterion import Criterion, best_open
from mfe.engine.elimination.criteria.qp1 import QP1Problem, ScreenedQP1
from mfe.engine.elimination.criteria.qp1_bounds import fill_bounds
from mfe.engine.elimination.criteria.qp1_plan import HeldSums, Present, plan_step, renewed_sums
from mfe.engine.elimination.recorder import StepSeries
from mfe.engine.elimination.spaces.far_pairs import Pairs, fill_diameters, rank_pairs
from mfe.engine.elimination.spaces.linear import (
    Floors,
    LinearSpace,
    Sums,
    needs_no_rebuild,
    take_out,
)
from mfe.engine.elimination.spaces.space import tiles_for
from mfe.engine.methods import Method
from mfe.engine.qp1.closed_form import OBJECTIVE_RADIUS, Measure, best_fit
from mfe.engine.svm.dual import best_intercept

_REFITS_WITH_RADIUS = {
    ("qp1", "qp1"): False,
    ("radius-qp1", "qp1"): False,
    ("radius-qp1", "qp1-best-c"): True,
}
_MOST_WORK = 100_000_000  # values to pass over in a call; progress and Ctrl-C wait for its end
_NO_PAIRS = np.empty((0, 2), np.uint32), np.empty(0)


class _Problem(NamedTuple):
    """The parts of a `QP1Problem` that compiled code needs."""

    costs: Floats
    measure: Measure
    with_radius: bool

    @classmethod
    def of(cls, problem: QP1Problem) -> "_Problem":
        return cls(problem.costs, problem.measure, problem.with_radius)


def compiled_stepper(criterion: Criterion, method: Method) -> Callable[[], StepSeries | None]:
    """A function that takes the next single steps, if there are any that it can take."""
    state, space = criterion.state, criterion.space
    if not (
        isinstance(criterion, ScreenedQP1)
        and criterion.radii_are_exact
        and isinstance(space, LinearSpace)
        and (method.criterion, method.retraining) in _REFITS_WITH_RADIUS
    ):
        return lambda: None
    choice = _Problem.of(criterion.problem)
    refit = _Problem.of(QP1Problem(state, _REFITS_WITH_RADIUS[method.criterion, method.retraining]))
    n_samples = len(space.y)

    def take_steps() -> StepSeries | None:
        floors = space.floors()
        most = _MOST_WORK // (n_samples * (space.count + n_samples)) + 1
        most = min(most, space.count - 1 - floors.n_features)
        if most < 1 or space.norm <= 0:
            return None
        pairs, distances = space.ranked_pairs() if choice.with_radius else _NO_PAIRS
        present = criterion.present()
        radii, bounds = space.per_slot() + OBJECTIVE_RADIUS, criterion.surveyed
        room = StepSeries.empty(most, n_samples, method.criterion)
        rows = room.columns, room.scores, room.classifiers, room.outputs
        given = space.sums(), space.floors(), space.count, space.y, present, criterion.held
        n_taken = _take_steps(*given, choice, refit, pairs, distances, radii, bounds, rows)
        if not n_taken:
            return None
        series = room.first(n_taken)
        space.count -= n_taken
        state.C, state.scale, state.intercept, space.norm = series.classifiers[-1].tolist()
        series.degenerate[:] = criterion.is_degenerate(series.scores)
        series.scores[:] = criterion.as_published(series.scores)
        return series

    return take_steps


@compiled
def _take_steps(
    sums: Sums,
    floors: Floors,
    count: int,
    y: Floats,
    present: Present,
    held: HeldSums,
    choice: _Problem,
    refit: _Problem,
    pairs: Pairs,
    distances: Floats,
    radii: Floats,
    bounds: Floats,
    rows: tuple[Ints, Floats, Floats, Floats],
) -> int:
    """Fill a row of a `StepSeries` for each step. Returns the number of steps taken."""
    columns, scores, classifiers, history = rows
    candidates, closed, slots = sums.candidates, sums.closed, np.empty(1, np.int64)
    outputs, norm, radius, order, reach, largest = present
    first, floor = count - count, 0.0  # a literal 0 would have the callees compiled anew
    for step in range(len(columns)):
        stop = tiles_for(count)
        if choice.with_radius:
            fill_diameters(first, stop, sums.gram, pairs, distances, candidates.tiles, radii)
        now = Present(outputs, norm, radius, order, reach, largest)
        plan = plan_step(candidates, count, closed, radii, now, choice.costs, choice.measure)
        held_sums = renewed_sums(held, candidates, sums.columns, count, order, plan)
        given = candidates, closed, floor, radii, order, choice.measure
        fill_bounds(first, stop, *given, plan, held_sums, bounds)
        slot, score = best_open(bounds, closed, candidates.norms, floor, sums.columns, count)
        if slot < 0 or not needs_no_rebuild(sums, floors, norm, slot, count):
            return step
        columns[step], scores[step], slots[0] = sums.columns[slot], score, slot
        count -= 1
        norm, _ = take_out(sums, norm, slots, count)
        rank_pairs(sums.gram, pairs, distances)
        if choice.with_radius:
            radius = distances[0]
        refit_radius = distances[0] if refit.with_radius else OBJECTIVE_RADIUS
        C, scale, _ = best_fit(
            outputs, candidates.n_positive, norm, refit.costs, refit.measure, refit_radius
        )
        for index, value in enumerate((C, scale, best_intercept(outputs, y, scale), norm)):
            classifiers[step, index] = value
        for sample in range(len(outputs)):
            history[step, sample] = outputs[sample]
    return len(columns)
