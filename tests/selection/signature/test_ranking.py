import numpy as np
import pytest

from mfe.selection.outcomes.classes import Classes
from mfe.selection.signature.ranking import rank_features
from mfe.selection.signature.settings import Settings
from tests.cohorts import counts, logs
from tests.selection.signature import reference


@pytest.mark.parametrize("table", [counts, logs])
def test_training_samples_are_ranked_alone_and_the_table_stays(table):
    X, y = table()[:2]
    X, y = X[:, :200].copy(), np.unique(y, return_inverse=True)[1]
    train, given = np.arange(len(y)) % 5 > 0, X.copy()
    X[~train] = given[~train] = np.nan
    ranking = rank_features(X, Classes.of(y[train]), Settings(), train)
    usable = np.flatnonzero(ranking.usable)
    expected = usable[reference.best_first(ranking.scale.apply(X[train], usable), y[train])]
    np.testing.assert_array_equal(ranking.order[: len(usable)], expected)
    np.testing.assert_array_equal(X, given)


def test_a_feature_that_only_the_transform_makes_constant_ranks_last():
    X = np.random.default_rng(0).poisson(50.0, (12, 40)).astype(float)
    X[:, 3] = 0
    X[:, 3] = X.sum(axis=1) / 4
    ranking = rank_features(X, Classes.of(np.arange(12) % 2), Settings(scale="counts"))
    assert (ranking.order[-1], np.flatnonzero(ranking.constant).tolist()) == (3, [3])
