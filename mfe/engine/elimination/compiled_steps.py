"""Many routine steps under the linear kernel in one compiled call.

On the paper's sets, Python's part of a step would take longer than the arithmetic. This code calls
the functions of the criteria, the space and the retrainings, and leaves every unusual step to the
loop. It keeps to one thread, since sharing steps this short costs more than it saves.

It is compiled twice, with QP1 and without, so that no method waits for the other half to compile.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import any_int, compiled, inlined
from mfe.engine.elimination.borrowing import borrowed
from mfe.engine.elimination.criteria.baselines import Anova
from mfe.engine.elimination.criteria.criterion import Criterion, OpenSlots, best_open, norm_floor
from mfe.engine.elimination.criteria.hard_margin import best_by_margin
from mfe.engine.elimination.criteria.qp1 import QP1Problem, ScreenedQP1
from mfe.engine.elimination.criteria.qp1_bounds import fill_bounds
from mfe.engine.elimination.criteria.qp1_plan import HeldSums, Present, plan_step, renewed_sums
from mfe.engine.elimination.criteria.slack import SlackProblem, best_by_slack
from mfe.engine.elimination.recorder import Choice, StepSeries
from mfe.engine.elimination.retraining import widest_margin
from mfe.engine.elimination.spaces.far_pairs import NO_PAIRS, FarPairs, fill_diameters, rank_pairs
from mfe.engine.elimination.spaces.linear import (
    Floors,
    LinearSpace,
    Sums,
    needs_no_rebuild,
    reweigh,
    take_out,
)
from mfe.engine.elimination.spaces.sketch import (
    NO_SKETCH,
    Sketch,
    fill_rough_diameters,
    fill_rough_gaps,
)
from mfe.engine.elimination.spaces.space import tiles_for
from mfe.engine.methods import Method
from mfe.engine.qp1.closed_form import OBJECTIVE_RADIUS, Measure
from mfe.engine.qp1.many import fill_fits
from mfe.engine.svm.box_qp import solve_box_qp
from mfe.engine.svm.dual import ACCEPTABLE, TOLERANCE, DualProblem, best_intercept

_CRITERIA = ("weight", "anova", "slack", "margin", "gap", "radius-gap")
_WEIGHT, _ANOVA, _SLACK, _MARGIN, _GAP, _RADIUS_GAP = range(len(_CRITERIA))
_RETRAININGS = ("none", "lo", "full")
_NONE, _LO, _FULL = range(len(_RETRAININGS))
_MOST_WORK = 100_000_000  # values to pass over in a call; progress and Ctrl-C wait for its end
_MOST_RISE = 2.0  # of the best score in a usual step, as a multiple of one feature's share in it

Taken = tuple[StepSeries | None, Choice | None]


class _QP1(NamedTuple):
    """A method that chooses by QP1. No choice depends on its retraining, which comes afterwards."""

    present: Present
    held: HeldSums
    values: Sketch
    terms: Sketch
    costs: Floats
    measure: Measure
    diameters: Floats  # after each step


class _Other(NamedTuple):
    """Any other method."""

    criterion: int
    falls_back: bool  # on the criterion "slack"
    retraining: int
    svm: DualProblem
    statistics: Floats  # per column, for "anova"
    by_class: Ints
    by_margin: Ints


def compiled_stepper(criterion: Criterion, method: Method) -> Callable[[], Taken | None]:
    """A function that takes the next single steps, if there are any that it can take.

    If it stops at a drop that needs a rebuild, it also returns that choice.
    """
    state, space = criterion.state, criterion.space
    if not isinstance(space, LinearSpace) or method.radius == "tr":
        return lambda: None
    n_samples, renews = len(space.y), method.retraining == "full"
    other = _other_method(criterion, method)
    if not (other or isinstance(criterion, ScreenedQP1)):
        return lambda: None
    refit = QP1Problem(state, with_radius=method.retraining == "qp1-best-c")
    radii = space.per_slot() + (1.0 if other else OBJECTIVE_RADIUS)

    def take_steps() -> Taken | None:
        most = _MOST_WORK // (n_samples * (space.count + n_samples)) + 1
        most = min(most, space.count - space.floors().n_features)
        if space.norm <= 0 or (renews and not len(space.sums().gram)):
            return None
        qp1 = _qp1_method(criterion, method, space, most)  # anew, as a rebuild changes its bounds
        if not (qp1 or other):
            return None
        far = space.ranked_pairs() if method.radius else NO_PAIRS
        room = StepSeries.empty(most, n_samples, renews)
        room.classifiers[0] = state.C, state.scale, state.intercept, space.norm
        given = space.sums(), space.floors(), space.count, norm_floor(criterion, space), space.y
        n_taken, converged, slot = _take_steps(
            *given, far, radii, criterion.surveyed, state.dual, qp1, other, room
        )
        choice = None
        if slot >= 0:
            name = method.fallback if room.fell_back[n_taken] else None
            choice = [slot], float(room.scores[n_taken]), name or method.criterion
        if not n_taken:
            return None, choice
        series = room.first(n_taken)
        if qp1:
            radius = qp1.diameters if refit.with_radius else np.full(n_taken, OBJECTIVE_RADIUS)
            problems = series.outputs, space.n_positive, radius, refit.costs, refit.measure
            fill_fits(*problems, series.classifiers)
        space.count -= n_taken
        state.C, state.scale, state.intercept, space.norm = series.classifiers[-1].tolist()
        state.dual = series.duals[-1] if renews else state.dual
        state.converged &= converged
        return series, choice

    return take_steps


def _qp1_method(criterion: Criterion, method: Method, space: LinearSpace, most: int) -> _QP1 | None:
    refits = ("qp1", "qp1-best-c") if method.radius else ("qp1",)
    if not isinstance(criterion, ScreenedQP1) or method.retraining not in refits:
        return None
    choice = criterion.problem
    present = criterion.present()
    values = space.sketch_of_values() if method.radius else NO_SKETCH
    shared = present, criterion.held, values, space.sketch_of_terms()
    return _QP1(*shared, choice.costs, choice.measure, np.empty(most))


def _other_method(criterion: Criterion, method: Method) -> _Other | None:
    state, y = criterion.state, criterion.space.y
    if not (
        state.settings.screening
        and method.criterion in _CRITERIA
        and method.fallback in (None, "slack")
        and method.retraining in _RETRAININGS
        and (method.retraining != "full" or state.data.weights is None)
    ):
        return None
    return _Other(
        _CRITERIA.index(method.criterion),
        method.fallback is not None,
        _RETRAININGS.index(method.retraining),
        DualProblem.of(y, state.initial_C),
        criterion.statistics if isinstance(criterion, Anova) else np.empty(0),
        np.arange(len(y)),
        np.arange(len(y)),
    )


@compiled
def _take_steps(
    sums: Sums,
    floors: Floors,
    count: int,
    floor: float,
    y: Floats,
    far: FarPairs,
    radii: Floats,
    bounds: Floats,
    dual: Floats,
    qp1: _QP1 | None,
    other: _Other | None,
    series: StepSeries,
) -> tuple[int, bool, int]:
    """Fill the series, whose first row holds the present classifier until then.

    Returns the number of steps taken, whether each new SVM converged, and a slot that is chosen
    but not yet dropped, or -1. The series has that choice in its next row.
    """
    sums, far, series = borrowed((sums, far, series))
    y, radii, bounds = borrowed((y, radii, bounds))
    if qp1 is not None:
        of_qp1 = borrowed(qp1)
    if other is not None:
        of_other = borrowed(other)
    candidates, gone, converged = sums.candidates, np.empty(1, np.int64), True
    outputs, n_positive, first = candidates.outputs, candidates.n_positive, any_int(0)
    (C, scale, intercept, norm), guess = series.classifiers[0], np.inf
    for step in range(len(series.columns)):
        slots = OpenSlots(sums.closed, candidates.norms, floor, sums.columns, count)
        slot, score, fell_back, stop = any_int(-1), np.inf, False, tiles_for(count)
        if qp1 is not None:
            _, _, _, order, reach, largest = of_qp1.present
            radius = least = OBJECTIVE_RADIUS
            if len(far.pairs):
                radius = far.distances[0]
                least = fill_rough_diameters(of_qp1.values, far, count, radii)
            now = Present(outputs, norm, radius, order, reach, largest)
            costs, measure = of_qp1.costs, of_qp1.measure
            while True:
                plan = plan_step(candidates, count, sums.closed, least, now, costs, measure, guess)
                held = renewed_sums(of_qp1.held, candidates, count, order, plan)
                has_gaps = plan.n_held[0] == 0
                if has_gaps:
                    fill_rough_gaps(of_qp1.terms, candidates, count, order, plan.rounding, bounds)
                given = candidates, slots, radii, far, order, measure
                slot, score = fill_bounds(first, stop, *given, plan, held, has_gaps, bounds)
                if score <= guess or len(plan.costs) == len(costs):
                    break
                guess = np.inf  # it was too low, so the plan may lack the best C
            guess = score + _MOST_RISE * abs(score) / count
        if other is not None:
            if len(far.pairs):
                fill_diameters(first, stop, far, candidates.tiles, radii)
            if of_other.criterion in (_WEIGHT, _ANOVA):
                _fill_baseline(of_other, sums, count, bounds)
                slot, score = best_open(bounds, slots)
            elif of_other.criterion != _SLACK:
                classifier = scale, intercept, of_other.criterion != _MARGIN
                slot, score = best_by_margin(
                    candidates, classifier, radii, of_other.by_class, slots
                )
            fell_back = of_other.falls_back and slot < 0
            if of_other.criterion == _SLACK or fell_back:
                problem = SlackProblem(candidates, y, scale, intercept, C)
                slot, score = best_by_slack(problem, norm, of_other.by_margin, slots, bounds)
        if not (norm > 0 and score < np.inf):
            return step, converged, -1
        series.columns[step], series.scores[step] = sums.columns[slot], score
        series.fell_back[step], gone[0] = fell_back, slot
        if not needs_no_rebuild(sums, floors, norm, slot, count):
            return step, converged, slot

        count -= 1
        norm, _ = take_out(sums, norm, gone, count)
        if len(far.pairs):
            rank_pairs(far)
            if qp1 is not None:
                of_qp1.diameters[step] = far.distances[0]

        if other is not None:
            if of_other.retraining == _LO and not fell_back:
                scale, intercept = widest_margin(outputs, n_positive, scale, intercept)
            elif of_other.retraining == _FULL:
                _copy(dual, series.duals[step])
                dual = series.duals[step]
                _, lower, upper = of_other.svm
                converged &= solve_box_qp(sums.gram, y, lower, upper, dual, TOLERANCE) <= ACCEPTABLE
                norm = reweigh(candidates, sums.centres, dual, count)
                scale, intercept = 1.0, best_intercept(outputs, y, 1.0)
        for index, value in enumerate((C, scale, intercept, norm)):
            series.classifiers[step, index] = value
        _copy(outputs, series.outputs[step])
    return len(series.columns), converged, -1


@inlined
def _fill_baseline(other: _Other, sums: Sums, count: int, out: Floats) -> None:
    if other.criterion == _WEIGHT:
        for slot in range(np.uintp(count)):
            out[slot] = sums.candidates.weights[slot] ** 2
    else:
        for slot in range(np.uintp(count)):
            out[slot] = other.statistics[np.uintp(sums.columns[slot])]


@inlined
def _copy(values: Floats, out: Floats) -> None:
    for index in range(len(values)):
        out[index] = values[index]
