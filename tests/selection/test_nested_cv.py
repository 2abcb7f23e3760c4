import doctest
import warnings

import numpy as np
import pytest
from scipy.stats import binomtest
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import mfe
from mfe.engine.folds import derive_seed, stratified_folds
from mfe.selection.outcomes.performance import wilson_interval
from mfe.selection.paper_methods import estimation, procedure
from mfe.selection.paper_methods.procedure import best_position, candidate_sizes


def planted(n_samples=40, n_features=30, shift=1.5, seed=0):
    """Columns 0 to 2 carry the signal, and two samples in five are positive."""
    y = np.where(np.arange(n_samples) % 5 < 2, 1.0, -1.0)
    X = np.random.default_rng(seed).normal(size=(n_samples, n_features))
    X[y > 0, :3] += shift
    return X, y


def outer_folds(y, groups=None):
    return stratified_folds(y, 5, derive_seed(0, "outer", 0), groups)


def test_equals_a_plain_nested_loop():
    X, y = planted(shift=1.0)
    X[::7, 1] = np.nan
    sizes, fold_of = [1, 2, 4, 8, 30], outer_folds(y)

    def mistakes(train, test):
        prepare = make_pipeline(SimpleImputer(strategy="median"), StandardScaler()).fit(X[train])
        known, new = prepare.transform(X[train]), prepare.transform(X[test])
        path = mfe.eliminate(known, y[train], "rfe", C=0.5)
        svm = SVC(kernel="linear", C=0.5, tol=1e-9)
        return np.array(
            [
                svm.fit(known[:, best], y[train]).predict(new[:, best]) != y[test]
                for best in map(path.support, sizes)
            ]
        )

    wrong, by_size, chosen = np.zeros(40), np.zeros((5, 40)), []
    for outer in range(5):
        test = fold_of == outer
        inner = [mistakes(~test & (fold_of != k), fold_of == k) for k in {*range(5)} - {outer}]
        best = np.hstack(inner).sum(axis=1).argmin()
        by_size[:, test] = mistakes(~test, test)
        wrong[test] = by_size[best, test]
        chosen.append(sizes[best])

    result = mfe.estimate(X, y, "rfe", C=0.5, sizes=sizes, impute="median")
    assert result.chosen_sizes.tolist() == chosen
    assert len(set(chosen)) > 1
    assert result.error == wrong.mean() > 0
    assert result.balanced_error == pytest.approx((wrong[y > 0].mean() + wrong[y < 0].mean()) / 2)
    assert result.error_curve == pytest.approx(by_size.mean(axis=1))
    by_class = [by_size[:, y == sign].mean(axis=1) for sign in (-1, 1)]
    assert result.balanced_error_curve == pytest.approx(sum(by_class) / 2)
    assert result.initial.C == 0.5
    assert result.n_features == sizes[by_size.sum(axis=1).argmin()]
    assert result.majority_error == 0.4


def test_finds_planted_features():
    X, y = planted(60, shift=2.5)
    result = mfe.estimate(X, np.where(y > 0, "tumour", "normal"))
    assert result.interval[0] <= result.error <= result.interval[1] < result.majority_error
    assert set(np.argsort(result.ranking)[:3]) == {0, 1, 2}
    assert result.frequencies(3)[:3].min() >= 0.8
    assert result.frequencies().sum() == pytest.approx(result.n_features)
    assert result.support.sum() == result.n_features


def test_permuted_labels_are_at_chance_where_selecting_first_is_not():
    X, y = planted(40, 300)
    honest, leaky = [], []
    for seed in range(8):
        labels = np.random.default_rng(seed).permutation(y)
        settings = {"C": 1.0, "sizes": [1, 3, 10]}
        result = mfe.estimate(X, labels, **settings)
        honest.append(result.balanced_error)
        leaky.append(mfe.estimate(X[:, result.ranking <= 10], labels, **settings).balanced_error)
    assert np.mean(honest) == pytest.approx(0.5, abs=0.1)  # three standard errors
    assert np.mean(leaky) < 0.3


@pytest.mark.parametrize("at", range(6))
def test_nothing_fitted_depends_on_the_test_fold(at):
    X, y = planted(shift=1.0)
    X[::3, 0] = np.nan
    repeat, fold = divmod(at, 3)
    held_out = stratified_folds(y, 3, derive_seed(0, "outer", repeat)) == fold
    changed = X.copy()
    changed[held_out] = np.random.default_rng(1).normal(50, 100, size=X[held_out].shape)
    settings = {"impute": "median", "folds": 3, "repeats": 2, "sizes": [1, 2, 4, 8, 30]}
    before, after = (mfe.estimate(each, y, **settings) for each in (X, changed))
    assert before.chosen_sizes[at] == after.chosen_sizes[at]
    moved = (before.fold_rankings != after.fold_rankings).any(axis=1)
    assert moved.tolist() == [each != at for each in range(6)]


def test_repeats_are_averaged_over_other_folds(monkeypatch):
    X, y = planted(shift=0.8)
    settings = {"method": "rfe", "C": 0.5, "sizes": [1, 3, 30]}
    both, first = (mfe.estimate(X, y, repeats=repeats, **settings) for repeats in (2, 1))
    monkeypatch.setattr(estimation, "derive_seed", lambda *parts: derive_seed(*parts[:-1], 1))
    second = mfe.estimate(X, y, **settings)
    assert first.fold_rankings.tolist() != second.fold_rankings.tolist()
    assert both.fold_rankings.tolist() == [
        *first.fold_rankings.tolist(),
        *second.fold_rankings.tolist(),
    ]
    for name in ("error", "balanced_error", "error_curve", "balanced_error_curve"):
        assert getattr(both, name) == pytest.approx(
            (getattr(first, name) + getattr(second, name)) / 2
        )
    assert both.error > 0


def test_one_perfect_marker_is_enough():
    X, y = planted(30, 200, shift=0)
    y[:10] = -1
    X[y > 0, 7] += 10
    result = mfe.estimate(X, y, "f-test", sizes=[1, 2, 5, 20])
    assert (result.error, result.n_features) == (0, 1)
    assert mfe.estimate(X, y, "f-test", sizes=[1], C=result.initial.C).error > 0
    selector = mfe.MFESelectorCV("f-test", sizes=[1, 2, 5, 20]).fit(X / X.std(axis=0), y)
    assert selector.n_features_ == 1
    assert selector.estimator_.C > selector.path_.initial.C


def test_no_training_set_parts_a_group(monkeypatch):
    X, y = planted(20)
    X, y, patients = np.tile(X, (2, 1)), np.tile(y, 2), np.tile(np.arange(20), 2)
    seen = []

    def spy(*arguments, groups, **settings):
        seen.append(groups)
        return mfe.eliminate(*arguments, groups=groups, **settings)

    monkeypatch.setattr(procedure, "eliminate", spy)
    result = mfe.estimate(X, y, groups=[f"P{number}" for number in patients], sizes=[1, 5])
    assert len(seen) == 5 * 6 // 2 + 1
    assert all(set(np.bincount(groups)) <= {0, 2} for groups in seen)
    assert result.interval == (
        wilson_interval(result.error, 5)[0],
        wilson_interval(result.error, 10)[1],
    )


def test_kept_features_are_in_every_subset():
    result = mfe.estimate(*planted(), keep=[20, 21], C=1.0, repeats=2)
    assert result.sizes[0] == 2
    assert result.fold_rankings.shape == (10, 30)
    assert result.frequencies(2)[[20, 21]].tolist() == [1, 1]


def test_result_depends_on_the_seed_but_not_on_the_processes():
    X, y = planted(shift=0.5)
    one, two, other = (
        mfe.estimate(X, y, "rfe", sizes=[1, 5, 30], **settings)
        for settings in ({}, {"n_jobs": 2}, {"seed": 1})
    )
    assert one.fold_rankings.tolist() == two.fold_rankings.tolist() != other.fold_rankings.tolist()
    assert (one.error, one.error_curve.tolist()) == (two.error, two.error_curve.tolist())


def test_a_class_as_small_as_the_folds_suffices():
    X, _ = planted(15)
    assert len(mfe.estimate(X, np.arange(15) < 5, sizes=[2]).chosen_sizes) == 5


def test_a_warning_of_many_fits_comes_once(monkeypatch):
    def unconverged(*arguments, **settings):
        warnings.warn("approximate", mfe.ConvergenceWarning, stacklevel=1)
        return mfe.eliminate(*arguments, **settings)

    monkeypatch.setattr(procedure, "eliminate", unconverged)
    with pytest.warns(mfe.ConvergenceWarning) as caught:
        mfe.estimate(*planted(), C=1.0, sizes=[1])
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"folds": 2}, "at least 3"),
        ({"folds": 17}, "16 samples, too few for 17 folds"),
        ({"y": np.arange(40) < 3, "folds": 3}, "too few for nested"),
        ({"X": np.full((40, 3), np.nan)}, "is NaN"),
        ({"X": np.full((40, 3), np.inf), "impute": "median"}, "is inf"),
        ({"groups": [1, 2]}, "one entry for each"),
        ({"sizes": [31]}, "from 1 to 30"),
        ({"method": "best"}, "no method"),
    ],
)
def test_bad_input(settings, message):
    X, y = planted()
    with pytest.raises(mfe.MFEError, match=message):
        mfe.estimate(**{"X": X, "y": y, **settings})


def test_candidate_sizes():
    assert candidate_sizes(1).tolist() == [1]
    assert candidate_sizes(7, least=3).tolist() == [3, 4, 5, 6, 7]
    assert candidate_sizes(150).tolist() == [*range(1, 51), 63, 79, 100, 130, 150]
    assert candidate_sizes(9, least=2, sizes=[5, 1, 3, 5]).tolist() == [3, 5]


def test_ties_go_to_the_smaller_size_despite_rounding_and_nan():
    assert best_position(np.array([np.nan, 0.1, 0.3, 0.1 + 0.2])) == 2


@pytest.mark.parametrize("wrong", [0, 7, 30])
def test_interval_is_wilsons(wrong):
    expected = binomtest(wrong, 30).proportion_ci(method="wilson")
    assert wilson_interval(wrong / 30, 30) == pytest.approx(tuple(expected))


def test_docstring_example():
    assert doctest.testmod(estimation) == (0, 7)
