"""The lower bound that screens the soft-margin criteria.

MFE-Slack and QP1 both minimise ``w^2/2 + C sum max(0, gain - w d)`` over w. For MFE-Slack, each d
is a sample's margin and the gain is 1. For QP1, each d is the difference within a pair of samples
of opposite classes, and the gain is 2. By weak duality, any shares t in [0, 1] give

    minimum / C  >=  gain sum t  -  C (sum t d)^2 / 2.

The terms that are violated now get the share 1. Of the rest, the candidate's own worst gets the
share that makes the bound greatest. So the bound is exact unless the drop changes the violators.
"""

from typing import NamedTuple

import numpy as np

from mfe.engine.compiled import inlined
from mfe.engine.elimination.spaces.space import ROUNDING
from mfe.engine.lanes import Lanes, maximum, minimum, multiply_add, where
from mfe.engine.qp1.closed_form import Measure


@inlined
def is_violated(total: float, d: float, norm: float, C: float, gain: float) -> bool:
    """Whether a term has slack at the optimum, given the sum up to it in ascending order.

    Here and below, terms come unscaled: they are ``d sqrt(norm)``.
    """
    return d <= 0 or C * total * d < gain * norm


@inlined
def free_share(held: Lanes, worst: Lanes, norm: Lanes, C: float, gain: float) -> Lanes:
    """The best share for the term `worst`, when the terms with the share 1 sum to `held`."""
    return minimum(maximum((gain / C * norm - held * worst) / (worst * worst), 0.0), 1.0)


@inlined
def quadratic_term(pull: Lanes, norm: Lanes, C: float) -> Lanes:
    """``C (sum t d)^2 / 2``, rounded up."""
    return (0.5 * C * (1 + ROUNDING)) * pull * pull / norm


@inlined
def qp1_bound(
    shares: Lanes, n_pairs: int, pull: Lanes, norm: Lanes, radius: Lanes, C: float, measure: Measure
) -> Lanes:
    """A lower bound on the measure ``2 R^2 F + hinge (F / C - 2 K)``, for the objective F."""
    quadratic = quadratic_term(pull, norm, C)
    objective = maximum(2 * (1 - ROUNDING) * shares - quadratic, 0.0)
    excess = 2.0 * (shares - n_pairs) - quadratic
    excess = excess - where(shares < n_pairs, 2 * n_pairs * ROUNDING, 0.0)
    return maximum(2 * C * radius * objective + measure.hinge * excess, -np.inf)


class Expanded(NamedTuple):
    """`qp1_bound` for shares that all candidates have in common, multiplied out.

    It is ``(gain_slope R^2 + gain) - (loss_slope R^2 + loss) pull^2 / norm``.
    """

    gain_slope: float
    gain: float
    loss_slope: float
    loss: float


@inlined
def expand(shares: float, n_pairs: int, factor: float, C: float, measure: Measure) -> Expanded:
    """The bound for pulls that are yet to be multiplied by `factor`."""
    quadratic = 0.5 * C * (1 + ROUNDING) * factor * factor
    excess = 2.0 * (shares - n_pairs) - (shares < n_pairs) * 2 * n_pairs * ROUNDING
    return Expanded(
        4 * C * (1 - ROUNDING) * shares,
        measure.hinge * excess,
        2 * C * quadratic,
        measure.hinge * quadratic,
    )


@inlined
def expanded_bound(terms: Expanded, pull: Lanes, norm: Lanes, radius: Lanes) -> Lanes:
    gain = multiply_add(radius, terms.gain_slope, terms.gain)
    loss = multiply_add(radius, -terms.loss_slope, -terms.loss)
    return maximum(multiply_add(loss, pull * pull / norm, gain), -np.inf)
