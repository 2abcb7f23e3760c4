"""QP1 and its radius bounds: the best one-dimensional SVM along the weight vector."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.elimination.criteria.criterion import Criterion, OpenSlots, Stage
from mfe.engine.elimination.criteria.qp1_bounds import fill_bounds
from mfe.engine.elimination.criteria.qp1_plan import (
    HeldSums,
    Present,
    plan_step,
    renewed_sums,
)
from mfe.engine.elimination.spaces.far_pairs import NO_PAIRS
from mfe.engine.elimination.spaces.linear import LinearSpace
from mfe.engine.elimination.spaces.sketch import fill_rough_gaps
from mfe.engine.elimination.spaces.space import Candidates, gather, gather_outputs
from mfe.engine.elimination.state import State
from mfe.engine.lanes import WIDTH, broadcast, load, minimum, store
from mfe.engine.qp1.closed_form import (
    OBJECTIVE,
    OBJECTIVE_RADIUS,
    Measure,
    best_fit,
    pair_up,
    score_at,
)
from mfe.engine.qp1.solve import solve_unchecked
from mfe.engine.svm.dual import best_intercept


@dataclass(frozen=True)
class ScoredClassifier:
    """The classifier ``scale * outputs + intercept`` that QP1 gives at one C, with its score."""

    score: float
    C: float
    scale: float
    intercept: float


class QP1Problem:
    """What a step minimises: with the radius the paper's bound over C, else QP1's objective."""

    def __init__(self, state: State, with_radius: bool) -> None:
        self.state, self.with_radius, settings = state, with_radius, state.settings
        self.costs = state.initial_C * np.array(settings.qp1_grid if with_radius else [1.0])
        self.measure = (
            Measure.of_bound(settings.bound, settings.delta) if with_radius else OBJECTIVE
        )
        self.n_pairs = min(state.space.n_positive, len(state.space.y) - state.space.n_positive)

    def current_radius(self) -> float:
        return self.state.radius.current() if self.with_radius else OBJECTIVE_RADIUS

    def retrain(self) -> None:
        """Make the best solution on the retained features the current classifier."""
        state, space, radius = self.state, self.state.space, self.current_radius()
        if state.settings.solver == "exact":
            state.C, state.scale, _ = best_fit(
                space.outputs, space.n_positive, space.norm, self.costs, self.measure, radius
            )
            state.intercept = best_intercept(space.outputs, space.y, state.scale)
        else:
            fit = self.fit_by_solver(space.outputs, space.norm, radius)
            state.C, state.scale, state.intercept = fit.C, fit.scale, fit.intercept

    def fit_by_solver(self, outputs: Floats, norm: float, radius: float) -> ScoredClassifier:
        """Call the solver of the settings once for each C, as the paper does."""
        state, y, measure = self.state, self.state.space.y, self.measure
        length = np.sqrt(norm) if norm > 0 else np.inf
        z, fits = outputs / length, []
        start = (state.scale * np.sqrt(norm), state.intercept)
        for C in self.costs:
            w, b = solve_unchecked(z, y, C, state.settings.solver, start)
            slack, covered = self._slack(z, w, b)
            excess = measure.norm * w * w / C - measure.hinge * covered
            fits.append(
                ScoredClassifier(
                    radius * (w * w + measure.slack * C * slack) + excess, C, w / length, b
                )
            )
        return min(fits, key=lambda fit: fit.score)

    def _slack(self, z: Floats, w: float, b: float) -> tuple[float, float]:
        """The total slack, and its distance below 2 K without the cancellation of a subtraction."""
        y, n_pairs = self.state.space.y, self.n_pairs
        if self.state.settings.solver == "two-point":  # its b need not be the best for its w
            slack = np.maximum(0.0, 1 - y * (w * z + b)).sum()
            return slack, 2 * n_pairs - slack
        reach = np.sort(w * z[y > 0])[:n_pairs] + np.sort(-w * z[y < 0])[:n_pairs]
        return np.maximum(2 - reach, 0.0).sum(), np.minimum(reach, 2.0).sum()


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

    def as_published(self, scores: Floats) -> Floats:
        return scores + 2 * self.problem.n_pairs * self.problem.measure.hinge

    def is_degenerate(self, scores: Floats) -> Bools:
        return self.problem.with_radius & (scores >= 0)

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
        sums = space.carried if isinstance(space, LinearSpace) else np.empty(0)
        self.held = HeldSums.empty(sums, len(space.y))

    def present(self) -> Present:
        space, problem = self.space, self.problem
        radius, largest = problem.current_radius(), space.largest_term()
        reach = space.reach() if len(problem.costs) > 1 else space.outputs
        return Present(space.outputs, space.norm, radius, self.order, reach, largest)

    def survey(self) -> Floats:
        space, costs, measure = self.space, self.problem.costs, self.problem.measure
        self.survey_radii()
        candidates, count, order = space.candidates(), space.count, self.order
        least, present = self.radii[self.radii[:count].argmin()], self.present()
        plan = plan_step(candidates, count, space.closed, least, present, costs, measure, np.inf)
        self.costs = plan.costs
        sums = renewed_sums(self.held, candidates, count, order, plan)
        has_gaps = False
        if plan.n_held[0] == 0 and isinstance(space, LinearSpace):
            has_gaps, terms = True, space.sketch_of_terms()
            fill_rough_gaps(terms, candidates, count, order, plan.rounding, self.surveyed)
        nanoseconds = 10 if len(sums) or has_gaps else 20 + len(order)
        given = candidates, OpenSlots.of(self), self.radii, NO_PAIRS, order, measure
        space.over_tiles(fill_bounds, nanoseconds, *given, plan, sums, has_gaps, self.surveyed)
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
