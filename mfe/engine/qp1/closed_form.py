"""QP1 in closed form, for eight problems at once.

Pair the k-th smallest positive z with the k-th largest negative one, and let d_k be their
difference and P_k the sum of d_1 .. d_k. For w >= 0, minimising over b leaves

    F(w) = w^2/2 + C sum_k max(0, 2 - w d_k),    least at  w = max(0, max_k min(C P_k, 2/d_k)).

One sort therefore serves every C.
"""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats
from mfe.engine.compiled import compiled, inlined
from mfe.engine.lanes import (
    WIDTH,
    Lanes,
    broadcast,
    lane,
    load,
    maximum,
    minimum,
    sort_rows,
    sqrt,
    store,
    where,
)

_GAP, _TOTAL, _KINK = range(3)


class Measure(NamedTuple):
    """A score for a QP1 solution, less the constant ``2 K hinge``, for K pairs:

        R^2 (w^2 + slack C sum xi)  +  norm w^2 / C  +  hinge (sum xi - 2 K)

    At C near 2^-35 the constant would use up most of a double's digits.
    """

    slack: float
    norm: float
    hinge: float

    @classmethod
    def of_bound(cls, bound: int, delta: float) -> "Measure":
        """The paper's bound 1, 2 or 3."""
        return [cls(1.0, 0.0, 1.0), cls(1.0, 1.0, 1.0), cls(2.0, 1.0 * delta, 2.0 * delta)][
            int(bound) - 1
        ]


OBJECTIVE = Measure(2.0, 0.0, 0.0)  # with OBJECTIVE_RADIUS for R^2, the objective itself
OBJECTIVE_RADIUS = 0.5


@inlined
def pair_up(rows: Floats, n_positive: int, norm: Lanes, pairs: Floats) -> Lanes:
    """Fill `pairs` from the outputs in `rows`, positives first. Returns the factor that gives z.

    The factor is ``1 / sqrt(norm)``, negated where the best w is negative.
    """
    n, n_pairs = len(rows), len(pairs)
    sort_rows(rows, 0, n_positive)
    sort_rows(rows, n_positive, n)
    forward = broadcast(0.0)
    for k in range(n_pairs):
        forward += load(rows, k) - load(rows, n - 1 - k)
    factor = where(norm > 0.0, where(forward > 0.0, 1.0, -1.0) / sqrt(norm), 0.0)
    total = broadcast(0.0)
    for k in range(n_pairs):
        gap = factor * where(
            forward > 0.0,
            load(rows, k) - load(rows, n - 1 - k),
            load(rows, n_positive - 1 - k) - load(rows, n_positive + k),
        )
        total += gap
        store(pairs, (k, _GAP), gap)
        store(pairs, (k, _TOTAL), total)
        store(pairs, (k, _KINK), 2.0 / gap)
    return factor


@inlined
def best_weight(pairs: Floats, C: float | Lanes) -> Lanes:
    """The optimal w for the pairs that `pair_up` filled."""
    weight = broadcast(0.0)
    for k in range(len(pairs)):
        weight = maximum(minimum(C * load(pairs, (k, _TOTAL)), load(pairs, (k, _KINK))), weight)
    return weight


@inlined
def score_at(pairs: Floats, C: float | Lanes, measure: Measure, radius: Lanes) -> Lanes:
    """The measure of the optimal solution at C."""
    weight = best_weight(pairs, C)
    slack, covered = broadcast(0.0), broadcast(0.0)  # they sum to 2 K; each is accurate when small
    for k in range(len(pairs)):
        reach = minimum(weight * load(pairs, (k, _GAP)), 2.0)
        slack += 2.0 - reach
        covered += reach
    square = weight * weight
    excess = (measure.norm / C) * square - measure.hinge * covered
    return radius * (square + (measure.slack * C) * slack) + excess


@compiled
def best_fit(
    outputs: Floats, n_positive: int, norm: float, costs: Floats, measure: Measure, radius: float
) -> tuple[float, float, float]:
    """The first of `costs` with the least score, its weight as a factor on the outputs, and that
    score. Here the lanes hold eight values of C."""
    rows, scratch = np.empty((len(outputs), WIDTH)), np.empty(WIDTH)
    pairs = np.empty((min(n_positive, len(outputs) - n_positive), 3, WIDTH))
    for n in range(len(outputs)):
        store(rows, n, broadcast(outputs[n]))
    factor = pair_up(rows, n_positive, broadcast(norm), pairs)
    best_C, least = costs[0], np.inf
    for start in range(0, len(costs), WIDTH):
        for index in range(WIDTH):
            scratch[index] = costs[min(start + index, len(costs) - 1)]
        scores = score_at(pairs, load(scratch, 0), measure, broadcast(radius))
        for index in range(WIDTH):
            if lane(scores, index) < least:
                best_C, least = scratch[index], lane(scores, index)
    return best_C, lane(factor * best_weight(pairs, best_C), 0), least
