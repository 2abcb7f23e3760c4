import numpy as np
import pytest

import mfe
from mfe.engine.settings import EliminationSettings, scheduled_sizes
from tests.engine.elimination.data import awkward
from tests.engine.elimination.reference import Reference


@pytest.mark.parametrize(
    ("step", "single_below", "sizes"),
    [
        (7, 1, [13, 6, 1]),
        (7, 4, [13, 6, 4, 3, 2, 1]),
        (0.5, 1, [10, 5, 3, 2, 1]),
        (0.5, 6, [10, 6, 5, 4, 3, 2, 1]),
        (0.01, 1, [*range(19, 0, -1)]),
        (100, 1, [1]),
    ],
)
def test_schedules(step, single_below, sizes):
    settings = EliminationSettings(step=step, single_below=single_below)
    assert list(scheduled_sizes(20, settings)) == sizes


@pytest.mark.parametrize("method", mfe.METHODS)
@pytest.mark.parametrize("svm", [{}, {"kernel": "rbf", "gamma": 0.05}], ids=["linear", "rbf"])
def test_a_block_is_the_least_weights_and_then_a_new_svm(method, svm):
    X, y = awkward("imbalanced", 1)
    path = mfe.eliminate(X, y, method, C=2.0, step=0.3, single_below=4, constant_first=False, **svm)
    slow = Reference(X, y, method, path.initial)
    assert path.sizes.tolist() == [19, 14, 10, 7, 5, 4, 3, 2, 1]
    for step, block in enumerate(np.split(path.order, 19 - path.sizes[1:])[:-1], start=1):
        criterion, scores = slow.scores()
        if len(block) > 1 and method != "f-test":
            criterion, scores = "weight", {m: slow.score("weight", m) for m in slow.retained}
        assert path.decided_by[step] == criterion
        best = sorted(scores.values())[: len(block)]
        assert [scores[column] for column in block] == pytest.approx(best, rel=1e-4, abs=1e-7)
        slow.drop(block, criterion)
        assert path.C[step] == pytest.approx(slow.C, rel=1e-9, abs=0)
        assert path.decision_functions(X)[step] == pytest.approx(slow.decision(X), abs=2e-4)


@pytest.mark.parametrize("method", mfe.METHODS)
def test_blocks_spare_the_features_that_matter(method):
    y = np.arange(40) % 2
    X = np.random.default_rng(0).normal(size=(40, 3000))
    X[:, :20] += 1.5 * y[:, None]
    path = mfe.eliminate(X, y, method, C=1.0, step=0.2, single_below=100)
    assert path.support(100)[:20].sum() >= 18
