from dataclasses import replace

import numpy as np
import pytest

import mfe
from mfe.data.sources import fetch
from mfe.engine.elimination import compiled_steps, loop
from mfe.engine.elimination.criteria import qp1
from mfe.engine.elimination.criteria.criterion import all_scores, best_candidate
from mfe.engine.elimination.criteria.qp1_plan import renewed_sums
from mfe.engine.elimination.recorder import Recorder
from mfe.engine.folds import stratified_folds
from mfe.engine.methods import METHODS
from tests.engine.elimination.data import assert_same_path, badly_scaled_problems, random_problems

pytestmark = pytest.mark.filterwarnings("ignore::mfe.ConvergenceWarning")
SCREENED = [
    "mfe-slack",
    "mfeh",
    "hbmfe-lo-tr",
    "qp1",
    "qp1-er",
    "qp1-tr",
    "qp1-er-cinit",
    "mfe-slack-fr",
]
COMPILED = [name for name, row in METHODS.items() if row.radius != "tr" and not row.has_own_svm]


def assert_screening_changes_nothing(X, y, method, **options):
    fast = mfe.eliminate(X, y, method, **options)
    slow = mfe.eliminate(X, y, method, screening=False, **options)
    assert_same_path(fast, slow)
    return fast, slow


def crowded_problems(count, seed):
    """So many samples that those near the margin are sorted apart from the others."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        n_samples, n_features = rng.integers(120, 450), rng.integers(40, 200)
        y = np.where(np.arange(n_samples) < rng.uniform(0.4, 0.6) * n_samples, 1.0, -1.0)
        X = rng.normal(size=(n_samples, n_features)) + y[:, None] * rng.choice([0, 0.1, 0.3])
        yield np.round(X) if rng.random() < 0.3 else X, y, 2.0 ** rng.integers(-10, 1)


def separable_problems():
    """Classes with more samples than a rough bound reads, and than its first tightening does."""
    for n_samples, n_positive in ((40, 20), (70, 8)):
        X = np.random.default_rng(n_samples).normal(size=(n_samples, 150))
        yield X, np.arange(n_samples) < n_positive, 1.0


def assert_each_stage_bounds_the_next(monkeypatch, problems, method, **options):
    """Equal orders could be luck; this checks the bounds of candidates that lose, too."""
    checked, loose = [], []

    def checking(scorer, space, screening):
        surveyed = scorer.survey().copy()
        slots, _ = all_scores(scorer, space)
        values = np.array([surveyed[slots], *(stage(slots) for stage in scorer.stages())])
        checked.append((values[:-1] <= values[-1]).all())
        loose.append((values[0] < values[-1]).any())
        return best_candidate(scorer, space, screening)

    monkeypatch.setattr(loop, "best_candidate", checking)
    monkeypatch.setattr(loop, "compiled_stepper", lambda *_: lambda: None)
    for X, y, C in problems:
        mfe.eliminate(X, y, method, C=C, **options)
    assert sum(loose) > 100
    assert all(checked)


@pytest.mark.parametrize("method", SCREENED)
def test_same_order_on_generated_data_with_ties(method):
    for X, y, C in random_problems(60 if method.endswith("tr") else 200, seed=1):
        assert_screening_changes_nothing(X, y, method, C=C)


@pytest.mark.parametrize("method", ["mfe-slack", "hbmfe-lo-tr", "qp1-er", "qp1-tr"])
@pytest.mark.parametrize(
    "options",
    [
        {"kernel": "rbf", "gamma": 0.02},
        {"kernel": "poly", "gamma": 0.02, "degree": 2},
        {"bound": 1},
        {"delta": 5.0, "qp1_grid": [2.0**power for power in range(-15, 6)]},
        {"keep": [0]},
        {"step": 0.2, "single_below": 20},
    ],
    ids=lambda options: str(*list(options.items())[:1]),
)
def test_same_order_with_options(method, options):
    for X, y, C in random_problems(12, seed=2):
        assert_screening_changes_nothing(X, y, method, C=C, **options)


@pytest.mark.parametrize("method", ["mfe-slack", "hbmfe-lo-tr", "qp1", "qp1-tr"])
def test_each_stage_bounds_the_next(method, monkeypatch):
    assert_each_stage_bounds_the_next(monkeypatch, random_problems(25, seed=3), method)


@pytest.mark.parametrize("method", ["mfe-slack", "qp1", "qp1-er"])
def test_with_many_samples_near_the_margin(method, monkeypatch):
    for X, y, C in crowded_problems(6, seed=4):
        assert_screening_changes_nothing(X, y, method, C=C)
    assert_each_stage_bounds_the_next(monkeypatch, crowded_problems(4, seed=5), method)


@pytest.mark.parametrize("method", ["qp1", "qp1-er"])
def test_on_badly_scaled_data(method, monkeypatch):
    for X, y, C in badly_scaled_problems(seed=9):
        assert_screening_changes_nothing(X, y, method, C=C)
    assert_each_stage_bounds_the_next(monkeypatch, badly_scaled_problems(seed=10), method)


@pytest.mark.parametrize("method", ["mfe-lo", "mfeh", "mfeh-fr"])
@pytest.mark.parametrize("gamma", [1e-7, 0.003, 0.02])
def test_rbf_estimates_rule_out_only_losers(method, gamma, monkeypatch):
    options = {"kernel": "rbf", "gamma": gamma}
    problems = [(X, y, 10 / gamma) for X, y, _ in random_problems(25, seed=6)]
    for X, y, C in problems:
        assert_screening_changes_nothing(X, y, method, C=C, **options)
    monkeypatch.setitem(METHODS, method, replace(METHODS[method], fallback=None))
    assert_each_stage_bounds_the_next(monkeypatch, problems, method, **options)


@pytest.mark.parametrize("method", COMPILED)
def test_compiled_steps_equal_those_of_the_loop(method):
    """Without screening, the loop takes every step."""
    for X, y, C in [*random_problems(25, seed=8), *separable_problems()]:
        fast, slow = assert_screening_changes_nothing(X, y, method, C=C, keep=[0])
        np.testing.assert_array_equal(fast.decision_functions(X), slow.decision_functions(X))


@pytest.mark.parametrize("method", COMPILED)
def test_most_steps_are_compiled_and_ctrl_c_need_not_wait_for_all(method, monkeypatch):
    X, y = np.random.default_rng(0).normal(size=(20, 500)), np.arange(20) % 2
    lengths, record = [], Recorder.record
    monkeypatch.setattr(compiled_steps, "_MOST_WORK", 20 * 500 * 10)
    monkeypatch.setattr(
        Recorder,
        "record",
        lambda self, taken: (lengths.append(len(taken.columns)), record(self, taken)),
    )
    mfe.eliminate(X, y, method, C=1.0)
    assert (sum(lengths), max(lengths[:2])) == (499, 10)
    assert len(lengths) < 70


@pytest.mark.parametrize("method", ["qp1-er", "mfe-lo", "rfe"])
def test_the_loop_does_not_repeat_the_choice_before_a_rebuild(method, monkeypatch):
    X, y = np.random.default_rng(0).normal(size=(20, 500)), np.arange(20) % 2
    counts, choose = [], loop._choose
    monkeypatch.setattr(
        loop, "_choose", lambda state, by: (counts.append(state.space.count), choose(state, by))[1]
    )
    mfe.eliminate(X, y, method, C=1.0)
    assert set(counts) <= {500}  # there is no Gram matrix before the first step


@pytest.mark.parametrize("name", ["colon", "duke", "leukemia", "splice", "ionosphere"])
@pytest.mark.slow
def test_same_order_on_whole_real_paths(name, mirror, tmp_path):
    data = fetch(name, mirror=mirror, cache=tmp_path)
    half = stratified_folds(data.y, 2, seed=0) == 0
    for method in ["mfe-slack", "mfeh", "hbmfe-lo-er", "qp1", "qp1-er"]:
        assert_screening_changes_nothing(data.X[half], data.y[half], method, C=2**-5)
    assert_screening_changes_nothing(
        data.X[half, :1000], data.y[half], "mfe-lo", C=2.0, kernel="rbf", gamma=1 / data.X.shape[1]
    )


def test_the_held_sums_follow_drops_and_swaps_and_start_anew(monkeypatch):
    used = []

    def checking(held, candidates, count, order, plan):
        held.updates[0] += 1000
        sums = renewed_sums(held, candidates, count, order, plan)
        if len(sums):
            rows = candidates.tiles.swapaxes(0, 1).reshape(len(order), -1)[order, :count]
            pairs = np.arange(plan.n_held[0] + 1)
            expected = (rows[pairs] - rows[candidates.n_positive + pairs]).sum(axis=0)
            np.testing.assert_allclose(sums[:count], expected, atol=1e-12)
            used.append(
                (frozenset(order[np.r_[pairs, candidates.n_positive + pairs]]), held.updates[0])
            )
        return sums

    monkeypatch.setattr(qp1, "renewed_sums", checking)
    monkeypatch.setattr(loop, "compiled_stepper", lambda *_: lambda: None)
    X, y = np.random.default_rng(0).normal(size=(30, 200)), np.arange(30) < 20
    mfe.eliminate(X, y, "qp1-er", C=1.0, qp1_grid=[1e-8])
    sets, updates = zip(*used, strict=True)
    assert len(sets) == 199 and len(set(sets)) > 5 and max(updates) <= 5100
