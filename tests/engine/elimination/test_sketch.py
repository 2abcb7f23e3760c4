"""Each rough value in single precision is on the safe side of the exact one, and close to it."""

import numpy as np

from mfe.engine.elimination.spaces import sketch
from mfe.engine.elimination.spaces.far_pairs import N_SORTED
from mfe.engine.elimination.spaces.linear import LinearSpace
from mfe.engine.elimination.spaces.space import ROUNDING
from mfe.engine.inputs import TrainingSet
from tests.engine.elimination.data import badly_scaled_problems, random_problems


def shrinking_spaces():
    """Spaces with random weights, before and after random drops of one feature or of several."""
    rng = np.random.default_rng(0)
    for X, y, C in [*badly_scaled_problems(seed=0), *random_problems(20, seed=1)]:
        space = LinearSpace(TrainingSet.of(X, y), rng.normal(size=X.shape[1]) * np.sqrt(C))
        while space.count > 3:
            yield space
            space.drop(np.sort(rng.choice(space.count, rng.choice([1, 3]), replace=False)))
            if rng.random() < 0.05:
                space.set_dual(C * rng.normal(size=len(y)))


def test_rough_diameters_are_lower_bounds():
    for space in shrinking_spaces():
        out, count = space.per_slot(), space.count
        exact = space.diameters_without()[:count]
        given = space.sketch_of_values(), space.ranked_pairs(), count
        least = sketch.fill_rough_diameters(*given, out)
        assert 0 <= least <= exact.min()
        assert (out[:count] <= exact).all()
        _, pairs, distances = (part[:N_SORTED] for part in space.ranked_pairs())
        first, second = space.values(np.arange(count))[pairs.T]
        by_sorted = (distances[:, None] - (first - second) ** 2).max(axis=0)
        allowance = 4e-6 * space.sketch_of_values().unit ** 2 + 2 * ROUNDING * distances[0]
        assert (by_sorted <= out[:count] + allowance).all()


def test_rough_gaps_are_upper_bounds():
    for space in shrinking_spaces():
        out, count, n_positive = space.per_slot(), space.count, space.n_positive
        terms = space.candidates().weights[:count] * space.values(np.arange(count))
        without = space.outputs[:, None] - terms
        order = np.lexsort((space.y * space.outputs, -space.y))
        near = [part[: sketch._NEAREST] for part in np.split(order, [n_positive])]
        exact = np.abs(without[near[0]].min(axis=0) - without[near[1]].max(axis=0))
        rounding = ROUNDING * max(space.largest_term(), np.abs(space.outputs).max())
        held = space.sketch_of_terms()
        sketch.fill_rough_gaps(held, space.candidates(), count, order, rounding, out)
        allowance = 2e-6 * (np.ptp(space.outputs) + held.unit) + 2 * rounding
        assert (exact <= out[:count]).all() and (out[:count] <= exact + allowance).all()
