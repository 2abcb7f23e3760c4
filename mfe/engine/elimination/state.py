"""What the criteria and the retraining share: the current classifier, and the data's radius."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.elimination.spaces.space import ROUNDING, Space
from mfe.engine.inputs import TrainingSet
from mfe.engine.settings import EliminationSettings
from mfe.engine.svm.box_qp import solve_box_qp


class Radius(Protocol):
    """The squared radius of the training samples, now and without each candidate."""

    survey_is_exact: bool

    def current(self) -> float: ...

    def survey(self) -> Floats:
        """For each slot, the radius without its feature or a lower bound on it."""

    def exact(self, slots: Ints) -> Floats:
        """The radii without each of these features. `survey` has been called in this step."""


class LargestDistance:
    """ER: the largest squared distance between two samples."""

    survey_is_exact = True

    def __init__(self, space: Space) -> None:
        self._space = space

    def current(self) -> float:
        return self._space.diameter()

    def survey(self) -> Floats:
        self._surveyed = self._space.diameters_without()
        return self._surveyed

    def exact(self, slots: Ints) -> Floats:
        return self._surveyed[slots]


class EnclosingBall:
    """tR: the greatest variance of the samples under any shares that sum to 1.

    That is the squared radius of the smallest enclosing ball. The present ball's shares give each
    candidate a lower bound and a warm start.
    """

    survey_is_exact = False

    def __init__(self, space: Space) -> None:
        self._space, self._solved_at = space, 0
        self._shares = np.zeros(len(space.y))
        self._shares[0] = 1.0

    def current(self) -> float:
        if self._solved_at != self._space.count:
            self._radius = smallest_ball(self._space.gram(), self._shares)
            self._solved_at = self._space.count
        return self._radius

    def survey(self) -> Floats:
        margin = ROUNDING * self.current()
        bounds = self._space.variances_without(self._shares)
        used = bounds[: self._space.count]
        np.maximum(used - margin, 0.0, out=used)
        return bounds

    def exact(self, slots: Ints) -> Floats:
        gram_without, shares = self._space.gram_without, self._shares
        return np.array([smallest_ball(gram_without(slot), shares.copy()) for slot in slots])


@compiled
def smallest_ball(gram: Floats, shares: Floats) -> float:
    """Move `shares` to the maximum of ``sum b_i K_ii - b'K b`` on the simplex, and return that."""
    n = len(shares)
    halves = np.empty(n)
    for i in range(n):
        halves[i] = gram[i, i] / 2
    solve_box_qp(gram, halves, np.zeros(n), np.ones(n), shares, 0.0)
    variance = 0.0
    for i in range(n):
        if shares[i] > 0:
            for j in range(n):
                variance += shares[i] * shares[j] * (gram[i, i] - gram[i, j])
    return max(variance, 0.0)


RADII: dict[str, Callable[[Space], Radius]] = {"er": LargestDistance, "tr": EnclosingBall}


@dataclass
class State:
    """The data, the retained features and the classifier at one point of an elimination.

    The classifier is ``scale * space.outputs + intercept``, and was trained at `C`. Its weight
    vector stems from the SVM with the coefficients `dual`. `radius` is the method's, or ER for a
    method that never asks.
    """

    data: TrainingSet
    settings: EliminationSettings
    space: Space
    radius: Radius
    initial_C: float
    dual: Floats
    C: float
    intercept: float
    scale: float = 1.0
    converged: bool = True
