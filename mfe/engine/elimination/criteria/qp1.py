"""QP1 and its radius bounds: the best one-dimensional SVM along the weight vector."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.elimination.criteria.criterion import Criterion
from mfe.engine.elimination.criteria.qp1_bounds import fill_bounds
from mfe.engine.elimination.criteria.qp1_plan import HeldSums, Present, plan_step, renewed_sums
from mfe.engine.elimination.qp1_problem import QP1Problem
from mfe.engine.elimination.screening import Stage, norm_floor
from mfe.engine.elimination.spaces.linear import LinearSpace
from mfe.engine.elimination.spaces.space import Candidates, gather, gather_outputs
from mfe.engine.elimination.state import State
from mfe.engine.lanes import WIDTH, broadcast, load, minimum, store
from mfe.engine.qp1.closed_form import OBJECTIVE_RADIUS, Measure, pair_up, score_at

Scores = TypeVar("Scores", float, Floats)


def qp1_criterion(state: State, with_radius: bool) -> Criterion:
    """The QP1 criterion that suits the state's solver and screening."""
    problem = QP1Problem(state, with_radius)
    if state.settings.solver != "exact":
        return SolverQP1(problem)
    # Duality bounds the objective. Bound 3 is a multiple of it, and bounds 1 and 2 are not.
    screened = state.settings.screening and problem.measure.slack == 2
    return ScreenedQP1(problem) if screened else QP1(problem)


class QP1(Criterion):
    """QP1's scores by the closed form. They grow with the radius, so a bound on it bounds them."""

    def __init__(self, problem: QP1Problem) -> None:
        super().__init__(problem.state)
        self.problem, self.costs = problem, problem.costs
        self.radii = np.full(self.space.n_slots, OBJECTIVE_RADIUS)
        self.radii_are_exact = not problem.with_radius or self.state.radius.survey_is_exact

    def survey(self) -> Floats:
        self.survey_radii()
        self.surveyed[: self.space.count] = self.by_surveyed_radii(np.arange(self.space.count))
        return self.surveyed

    def stages(self) -> Sequence[Stage]:
        return () if self.radii_are_exact else (self.by_exact_radii,)

    def as_published(self, score: Scores) -> Scores:
        return score + 2 * self.problem.n_pairs * self.problem.measure.hinge

    def is_degenerate(self, score: float | Floats) -> Any:
        return self.problem.with_radius and score >= 0

    def survey_radii(self) -> None:
        if self.problem.with_radius:
            self.radii = self.state.radius.survey()

    def by_surveyed_radii(self, slots: Ints) -> Floats:
        return self.scores(slots, self.radii[slots])

    def by_exact_radii(self, slots: Ints) -> Floats:
        return self.scores(slots, self.state.radius.exact(slots))

    def scores(self, slots: Ints, radii: Floats) -> Floats:
        return _scores(self.space.candidates(), slots, radii, self.costs, self.problem.measure)


class ScreenedQP1(QP1):
    """The same criterion, which rules most candidates out by lower bounds from duality."""

    def __init__(self, problem: QP1Problem) -> None:
        super().__init__(problem)
        space = self.space
        self.order = np.arange(len(space.y))
        self.held = HeldSums.empty(space.n_slots * isinstance(space, LinearSpace), len(space.y))

    def present(self) -> Present:
        space, problem = self.space, self.problem
        reach = space.reach() if len(problem.costs) > 1 else space.outputs
        radius, largest = problem.current_radius(), space.largest_term()
        return Present(space.outputs, space.norm, radius, self.order, reach, largest)

    def survey(self) -> Floats:
        space, costs, measure = self.space, self.problem.costs, self.problem.measure
        self.survey_radii()
        candidates, closed, radii = space.candidates(), space.closed, self.radii
        plan = plan_step(candidates, space.count, closed, radii, self.present(), costs, measure)
        self.costs = plan.costs
        sums = renewed_sums(self.held, candidates, space.columns, space.count, self.order, plan)
        nanoseconds = 10 if len(sums) else 20 + len(self.order)
        given = candidates, closed, norm_floor(self, space), radii, self.order, measure
        space.over_tiles(fill_bounds, nanoseconds, *given, plan, sums, self.surveyed)
        return self.surveyed

    def stages(self) -> Sequence[Stage]:
        return (self.by_surveyed_radii, *super().stages())


class SolverQP1(QP1):
    """QP1's scores by another solver than the closed form, called for each candidate and C."""

    def scores(self, slots: Ints, radii: Floats) -> Floats:
        outputs, weights, tiles, norms, _ = self.space.candidates()
        without = outputs - weights[slots, None] * tiles[slots // WIDTH, :, slots % WIDTH]
        fits = map(self.problem.fit_by_solver, without, norms[slots], radii)
        return np.array([fit.score for fit in fits], dtype=np.float64)


@compiled
def _scores(
    candidates: Candidates, slots: Ints, radii: Floats, costs: Floats, measure: Measure
) -> Floats:
    n_samples, n_positive = len(candidates.outputs), candidates.n_positive
    rows, scratch = np.empty((n_samples, WIDTH)), np.empty(WIDTH)
    pairs = np.empty((min(n_positive, n_samples - n_positive), 3, WIDTH))
    scores = np.zeros(len(slots) + WIDTH)
    for index in range(len(slots)):
        scores[index] = radii[index]  # here they can be loaded by the tile
    for start in range(0, len(slots), WIDTH):
        gather_outputs(candidates, slots, start, rows)
        pair_up(rows, n_positive, gather(candidates.norms, slots, start, scratch), pairs)
        least = broadcast(np.inf)
        for index in range(len(costs)):
            least = minimum(score_at(pairs, costs[index], measure, load(scores, start)), least)
        store(scores, start, least)
    return scores[: len(slots)]
