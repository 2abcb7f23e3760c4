import pickle
from dataclasses import fields

import numpy as np
import pytest

import mfe
from mfe.engine.pairwise.ranking import eliminate_pairwise, least_first
from mfe.engine.settings import EliminationSettings, scheduled_sizes
from tests.engine.pairwise import reference


def problem(seed, n_classes, n_features=120):
    rng = np.random.default_rng(seed)
    y = rng.permutation(np.repeat(range(n_classes), rng.integers(2, 14, n_classes)))
    X = rng.normal(size=(len(y), n_features)) + rng.normal(size=(n_classes, n_features))[y] / 2
    return X * 10 ** rng.uniform(-2, 2, n_features) + 50 * (seed % 2), y


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("n_classes", [2, 3, 5])
@pytest.mark.parametrize("step", [1, 0.1])
def test_the_order_is_the_references(seed, n_classes, step):
    X, y = problem(seed, n_classes, 40 if step == 1 else 150)
    path = mfe.eliminate(X, y, "radius-rfe", step=step)
    assert path.order.tolist() == reference.order(X, y, step % 1)


def test_for_two_classes_the_pairwise_ranking_is_the_loops():
    X, y = problem(0, 2, 3000)
    sizes = scheduled_sizes(3000, EliminationSettings(step=0.1))
    taken = eliminate_pairwise((X - X.mean(axis=0)).T, y, sizes, np.array([7]))
    order = mfe.eliminate(X, y, "radius-rfe", step=0.1, keep=[7]).order
    np.testing.assert_array_equal(np.concatenate([gone for gone, _ in taken]), order[:-1])


def test_a_path_of_several_classes_predicts_by_the_votes_of_its_pairs():
    X, y = problem(1, 3)
    labels = np.array(["a", "b", "c"])[y]
    path = mfe.eliminate(X, labels, "radius-rfe", step=0.5)
    X_new = X + np.random.default_rng(0).normal(size=X.shape) * X.std(axis=0)
    kept = path.support(15)
    ab, ac, bc = (X_new[:, kept] @ w + b > 0 for w, b in reference.pair_fits(X[:, kept], y))
    wins = np.c_[1 * ~ab + ~ac, 1 * ab + ~bc, 1 * ac + bc]
    np.testing.assert_array_equal(path.decision_function(X_new, 15).round(), wins)
    assert set(path.predict(X_new, 15)) == {"a", "b", "c"}
    assert path.decision_functions(X_new).shape == (len(path.sizes), len(X), 3)


def test_constant_features_go_first_and_kept_ones_last():
    X, y = problem(2, 4)
    X[:, [3, 50]] = 0.7
    X[np.isin(y, [0, 1])] = X[0]  # a pair with nothing to tell it apart
    path = mfe.eliminate(X, y, "radius-rfe", step=0.1, keep=[8, 9])
    assert (path.order[:2].tolist(), set(path.order[-2:])) == ([3, 50], {8, 9})
    assert np.isfinite(path.decision_function(X, 100)).all()


@pytest.mark.parametrize("y", [[0, 0, 0, 1, 1, 1], [0, 1, 1, 1, 1, 1]])
def test_it_needs_no_folds(y):
    X = np.random.default_rng(0).normal(size=(6, 50))
    X[:, 7] += 20 * np.array(y)
    assert mfe.eliminate(X, y, "radius-rfe").order[-1] == 7


def test_working_in_place_gives_the_same_order():
    X, y = np.random.default_rng(0).normal(size=(18, 90)), np.arange(18) % 3
    sizes, keep, copy = range(80, -1, -10), np.array([4]), X.T.copy()
    orders = [
        np.concatenate([gone for gone, _ in eliminate_pairwise(copy, y, sizes, keep, True, each)])
        for each in (False, True)
    ]
    np.testing.assert_array_equal(*orders)
    assert (copy != X.T).any()


def test_a_path_of_three_classes_stores_nothing_of_a_single_classifier():
    X = np.random.default_rng(0).normal(size=(12, 5))
    path = pickle.loads(pickle.dumps(mfe.eliminate(X, np.arange(12) % 3, "radius-rfe")))
    of_two = {field.name for field in fields(mfe.EliminationPath) if field.name[0] != "_"}
    derived = {"initial", "C", "scale", "intercept", "margin", "separated", "degenerate"}
    assert of_two - set(vars(path)) == derived
    assert set(dir(mfe.EliminationPath)) | of_two <= set(dir(path))
    assert repr(path) == "<PairwisePath of radius-rfe: 5 features, 3 classes>"


@pytest.mark.parametrize("n_classes", [2, 4])
@pytest.mark.parametrize("n_samples", [21, 130])
def test_copies_of_a_feature_go_in_the_order_of_their_columns(n_classes, n_samples):
    random, y = np.random.default_rng(0), np.arange(n_samples) % n_classes
    originals = random.integers(0, 60, 203)
    X = random.normal(size=(60, n_samples))[originals] * random.choice([-1, 1], (203, 1))
    steps = eliminate_pairwise(X, y, range(200, -1, -5), np.array([], int))
    order = np.concatenate([gone for gone, _ in steps])
    for original in range(60):
        assert (np.diff(order[originals[order] == original]) > 0).all()


@pytest.mark.parametrize("n_levels", [6, 10**9])
def test_the_least_are_those_of_a_whole_sort(n_levels):
    random = np.random.default_rng(0)
    for _ in range(200):
        turns, columns = random.choice(3, 30, p=[0.05, 0.85, 0.1]), random.permutation(30)
        scores, count = random.integers(0, n_levels, 30) * 1.0 * (turns > 0), random.integers(1, 31)
        expected = np.lexsort((columns, scores, turns))[:count]
        np.testing.assert_array_equal(least_first(scores, turns, columns, count), expected)
        expected = np.lexsort((columns, scores))[:count]
        np.testing.assert_array_equal(least_first(scores, None, columns, count), expected)
