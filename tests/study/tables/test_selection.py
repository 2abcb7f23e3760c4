import numpy as np
import pytest

from mfe.study.tables.measures import planted_retained, stability


def nogueira(selected):
    """Definition 4 of Nogueira, Sechidis and Brown (2018), on a table of splits by features."""
    share = selected.sum(axis=1).mean() / selected.shape[1]
    return 1 - selected.var(axis=0, ddof=1).mean() / (share * (1 - share))


def test_stability_equals_its_definition_at_every_size():
    rng = np.random.default_rng(0)
    scores = np.arange(30) + rng.normal(scale=8, size=(7, 30))
    ranks, sizes = scores.argsort().argsort() + 1, np.arange(29, 0, -1)
    assert stability(ranks, sizes) == pytest.approx([nogueira(ranks <= size) for size in sizes])


def test_stability_of_equal_and_of_disjoint_selections():
    assert stability(np.array([[1, 2, 3, 4]] * 3), np.array([3, 1])) == pytest.approx(1)
    assert stability(np.array([[1, 2, 3, 4], [4, 3, 2, 1]]), np.array([2])) == pytest.approx(-1)


def test_planted_features_retained():
    ranks = np.array([[1, 2, 3, 4], [4, 3, 2, 1]])
    assert planted_retained(ranks, [0, 1], np.array([4, 3, 2, 1])).tolist() == [2, 1.5, 1, 0.5]
