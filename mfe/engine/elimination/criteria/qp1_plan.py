"""What the bounds on QP1 share in one step: the samples' order, the values of C, and sums."""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled, inlined
from mfe.engine.elimination.criteria.duality import free_share, is_violated, qp1_bound
from mfe.engine.elimination.criteria.sample_order import resort_by_class
from mfe.engine.elimination.spaces.space import ROUNDING, Candidates
from mfe.engine.lanes import WIDTH, broadcast, lane, least_lane, load, minimum, store
from mfe.engine.qp1.closed_form import Measure, best_fit

_MOST_UPDATES = 5000  # so that their rounding stays far below the plan's allowance


class Present(NamedTuple):
    """The classifier before the drop.

    `order` is by class, so that equal places in the two classes form the pairs of the closed form.
    """

    outputs: Floats
    norm: float
    radius: float
    order: Ints
    reach: Floats  # as `Space.reach`; needed only with several values of C
    largest_term: float


class Plan(NamedTuple):
    """The ascending values of C that can win, and the present dual solution at each."""

    costs: Floats
    n_held: Ints  # the pairs with the share 1; a greater C holds no more
    shares: Floats  # of the next pair
    rounding: float  # more than the order of summation can change in a gap


@compiled
def plan_step(
    candidates: Candidates,
    count: int,
    closed: Floats,
    least_radius: float,
    present: Present,
    costs: Floats,
    measure: Measure,
    guess: float,
) -> Plan:
    """Renew the order, and leave out each C at which no candidate can match a score that one has.

    The bound is that of an imagined candidate with the least norm and radius of any, whose every
    output moves by its whole reach in the helpful direction. A finite `guess` saves finding such a
    score. The plan then holds only if the best score that it leads to is at most the guess.
    """
    gaps = _pair_gaps(present.outputs, candidates.n_positive, present.order)
    remaining, shares = np.empty(len(costs)), np.empty(len(costs))
    n_held, size, last = np.empty(len(costs), np.int64), 0, len(gaps) - 1
    held, leeway = np.zeros(len(gaps)), np.zeros(len(gaps))
    for place in range(last):
        held[place + 1] = held[place] + gaps[place]
        leeway[place + 1] = leeway[place] + _pair_reach(present, candidates.n_positive, place)
    limit, norm, radius = np.inf, broadcast(0.0), broadcast(0.0)
    if len(costs) > 1:
        limit = guess
        if guess == np.inf:
            limit = _some_score(candidates, count, closed, costs, measure, present.radius)
        norm, radius = broadcast(_least(candidates.norms, count)), broadcast(least_radius)
    for C in costs:
        while last and not is_violated(held[last], gaps[last - 1], present.norm, C, 2.0):
            last -= 1
        share = free_share(
            broadcast(held[last]), broadcast(gaps[last]), broadcast(present.norm), C, 2.0
        )
        last_reach = _pair_reach(present, candidates.n_positive, last)
        pull = abs(held[last] + lane(share, 0) * gaps[last]) + leeway[last] + share * last_reach
        bound = lane(qp1_bound(last + share, len(gaps), pull, norm, radius, C, measure), 0)
        if not bound > limit or (size == 0 and costs[-1] == C):  # a low guess may leave no other
            remaining[size], n_held[size], shares[size] = C, last, lane(share, 0)
            size += 1
    largest = present.largest_term
    for output in candidates.outputs:
        largest = max(abs(output), largest)
    return Plan(remaining[:size], n_held[:size], shares[:size], ROUNDING * largest)


@compiled
def _pair_gaps(outputs: Floats, n_positive: int, order: Ints) -> Floats:
    """Bring `order` up to date, and return the difference within each pair."""
    resort_by_class(order, outputs, n_positive)
    gaps = np.empty(min(n_positive, len(outputs) - n_positive))
    for place in range(len(gaps)):
        gaps[place] = outputs[order[place]] - outputs[order[n_positive + place]]
    return gaps


@inlined
def _pair_reach(present: Present, n_positive: int, place: int) -> float:
    positive, negative = present.order[np.uintp(place)], present.order[np.uintp(n_positive + place)]
    return present.reach[np.uintp(positive)] + present.reach[np.uintp(negative)]


@inlined
def _least(values: Floats, count: int) -> float:
    lanes = broadcast(np.inf)
    for tile in range(count // WIDTH):
        lanes = minimum(load(values, tile * WIDTH), lanes)
    least = least_lane(lanes)
    for slot in range(count // WIDTH * WIDTH, count):
        least = min(least, values[slot])
    return least


@compiled
def _some_score(
    candidates: Candidates,
    count: int,
    closed: Floats,
    costs: Floats,
    measure: Measure,
    current_radius: float,
) -> float:
    """A limit on the best score: the first eligible candidate's, at the present radius."""
    outputs, radius = np.empty(len(candidates.outputs)), current_radius * (1 + ROUNDING)
    for slot in range(count):
        norm = candidates.norms[slot]
        if closed[slot] == 0 and norm > 0:
            for sample in range(len(outputs)):
                value = candidates.tiles[slot // WIDTH, sample, slot % WIDTH]
                outputs[sample] = candidates.outputs[sample] - candidates.weights[slot] * value
            return best_fit(outputs, candidates.n_positive, norm, costs, measure, radius)[2]
    return np.inf


class HeldSums(NamedTuple):
    """Each feature's sum over the violated pairs, kept from step to step (linear kernel).

    At a small C nearly all samples are violated, and from one step to the next the same ones. With
    these sums, a candidate's rough bound needs no pass over its samples.
    """

    sums: Floats  # per slot, of `signs` times the feature
    signs: Floats  # per sample, its class if it is held, else 0
    updates: Ints  # their number since the sums were zero

    @classmethod
    def empty(cls, zeros: Floats, n_samples: int) -> "HeldSums":
        """Sums over no samples. With no slots, they are never used."""
        return cls(zeros, np.zeros(n_samples), np.zeros(1, np.int64))


@compiled
def renewed_sums(
    held: HeldSums, candidates: Candidates, count: int, order: Ints, plan: Plan
) -> Floats:
    """The sums for this step, or none if the plan is not one of whole shares at a single C."""
    sums, signs, tiles = held.sums, held.signs, candidates.tiles
    if not len(sums) or len(plan.costs) != 1 or plan.shares[0] < 1 or plan.n_held[0] < 1:
        return sums[:0]
    if held.updates[0] > _MOST_UPDATES:
        sums.fill(0.0)
        signs.fill(0.0)
        held.updates[0] = 0
    for place in range(len(order)):
        sample, side, rank = order[place], 1.0, place
        if place >= candidates.n_positive:
            side, rank = -1.0, place - candidates.n_positive
        sign = side * (rank <= plan.n_held[0])
        change = sign - signs[sample]
        if change != 0:
            for start in range(0, count, WIDTH):
                values = load(tiles, (start // WIDTH, sample))
                store(sums, start, load(sums, start) + change * values)
            signs[sample] = sign
            held.updates[0] += 1
    return sums
