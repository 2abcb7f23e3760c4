import numpy as np
import pytest
from scipy.spatial.distance import pdist

from mfe.engine.elimination.spaces.linear import LinearSpace
from mfe.engine.elimination.state import EnclosingBall, LargestDistance, smallest_ball
from mfe.engine.inputs import TrainingSet
from tests.engine.elimination.data import random_problems
from tests.engine.general_qp import enclosing_ball


def test_the_ball_equals_a_general_solver_from_any_start():
    rng = np.random.default_rng(0)
    for X, _, _ in random_problems(100, seed=5):
        centred = (X - X.mean(axis=0)) / max(X.std(axis=0).max(), 1e-9)
        gram = centred @ centred.T
        shares = rng.dirichlet(np.ones(len(X)))
        radius = smallest_ball(gram, shares)
        assert radius == pytest.approx(enclosing_ball(gram), rel=1e-8, abs=1e-9)
        farthest = ((centred - shares @ centred) ** 2).sum(axis=1).max()
        assert farthest == pytest.approx(radius, rel=1e-9, abs=1e-12)


def test_the_ball_of_a_known_shape():
    square_and_centre = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1], [0, 0]]) + 5
    gram = square_and_centre @ square_and_centre.T
    assert smallest_ball(gram, np.eye(5)[4]) == pytest.approx(2)


def test_radii_without_each_feature_along_random_drops():
    rng = np.random.default_rng(1)
    for X, y, _ in random_problems(40, seed=6):
        space = LinearSpace(TrainingSet.of(X, y), np.ones(X.shape[1]))
        distance, ball = LargestDistance(space), EnclosingBall(space)
        while space.count > 1:
            columns, slots = space.columns[: space.count], np.arange(space.count)
            squares = pdist(X[:, columns], "sqeuclidean")
            assert distance.current() == pytest.approx(squares.max())
            for slot in slots[:: 1 + space.count // 4]:
                expected = pdist(X[:, np.delete(columns, slot)], "sqeuclidean").max()
                assert distance.survey()[slot] == pytest.approx(expected, abs=1e-11 * squares.max())
            assert (ball.survey()[slots] <= ball.exact(slots)).all()
            space.drop(rng.integers(space.count, size=1))
