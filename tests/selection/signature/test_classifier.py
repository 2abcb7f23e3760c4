import doctest
import inspect

import numpy as np
import pytest
from sklearn.preprocessing import scale
from sklearn.svm import SVC
from sklearn.utils import estimator_checks
from sklearn.utils.estimator_checks import parametrize_with_checks

from mfe import MFEError, SignatureClassifier
from mfe.selection.outcomes.classifier import PairwiseSVM, cost
from tests.cohorts import counts, frame, logs
from tests.selection.signature import reference


@parametrize_with_checks([SignatureClassifier(), SignatureClassifier("auto", impute="median")])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
def test_data_frame_checks():
    for check in (
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
        estimator_checks.check_set_output_transform_pandas,
    ):
        check("SignatureClassifier", SignatureClassifier(2))


def test_docstring_example():
    assert doctest.testmod(inspect.getmodule(SignatureClassifier)) == (0, 9)


@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_the_plain_procedure(seed):
    random = np.random.default_rng(seed)
    X, y = logs(random.integers(4, 15, 2 + seed % 3), 90, shift=2, seed=seed)
    X = 8 + (X - 8) * random.uniform(0.2, 2, 90)
    model = SignatureClassifier(6).fit(X, y)
    assert model.order_.tolist() == reference.best_first(X, y)

    Z = scale(X[:, model.order_[:6]])
    C = (0.25 if y.max() == 1 else 1) / 6
    svm = SVC(kernel="linear", C=C, class_weight="balanced").fit(Z, y)
    scores = model.decision_function(X)
    if y.max() == 1:
        np.testing.assert_allclose(scores, svm.decision_function(Z), atol=1e-6)
    else:
        wins_all = scores.max(axis=1) > 0
        assert wins_all.mean() > 0.8
        assert (model.predict(X) == svm.predict(Z))[wins_all].all()


@pytest.mark.parametrize("sizes", [(5, 5), (185, 15), (12, 12, 12), (30, 6, 6, 6)])
def test_auto_finds_the_markers_and_predicts_every_class(sizes):
    X, y = logs(sizes, shift=6)
    model = SignatureClassifier("auto").fit(X, y)
    assert set(model.order_[: len(sizes)]) == set(range(len(sizes)))
    assert model.n_features_ <= 5
    X_new, y_new = logs([40] * len(sizes), shift=6, seed=1)
    assert min(np.bincount(y_new, model.predict(X_new) == y_new)) >= 36


def test_auto_takes_more_features_where_each_is_weak():
    X, y = logs((60, 60), 200, shift=0)
    X[y == 1, :40] += 0.6
    assert SignatureClassifier("auto").fit(X, y).n_features_ >= 20
    assert SignatureClassifier("auto", max_features=8).fit(X, y).n_features_ <= 8


def test_probabilities_are_calibrated():
    X, y = logs((150, 50), 10, shift=1)
    model = SignatureClassifier(2).fit(X, y)
    X_new, y_new = logs((2000, 2000), 10, shift=1, seed=1)
    probability = model.predict_proba(X_new)[:, 1]
    for low in (0, 0.25, 0.5, 0.75):
        inside = (low <= probability) & (probability < low + 0.25)
        assert y_new[inside].mean() == pytest.approx(probability[inside].mean(), abs=0.08)


def test_noise_gives_no_confidence():
    X, y = logs((20, 20), 500, shift=0)
    assert SignatureClassifier().fit(X, y).predict_proba(logs((50, 50), 500, 0, 1)[0]).std() < 0.15


def test_a_sample_is_predicted_alone_and_at_any_depth():
    X, y = counts()
    model = SignatureClassifier(5).fit(X, y)
    assert model.scale_ == "counts"
    assert "normalised by library size" in model.notes_[0]
    np.testing.assert_allclose(model.predict_proba(9 * X[3:4]), model.predict_proba(X)[3:4])
    np.testing.assert_array_equal(model.transform(X), X[:, model.support_])
    assert SignatureClassifier(5, scale="none").fit(X, y).scale_ == "none"


def test_scarce_and_constant_genes_rank_last():
    X, y = counts((4, 4), shift=0, depth=np.repeat([1, 3], 4))
    X[:, 10], X[:, 11], X[:, 12], X[:, 13] = 0, 500, y, 2 * (1 - y)
    model = SignatureClassifier(5).fit(X, y)
    assert model.order_[-4:].tolist() == [12, 13, 10, 11]
    assert "Constant features rank last: x10, x11." in model.notes_


def test_a_constant_count_has_no_weight_even_in_the_list():
    X, y = counts(n_features=40, depth=np.repeat([1, 3], 15))
    X[:, 9] = 500
    model = SignatureClassifier(3, keep=[9]).fit(X, y)
    assert model.order_[0] == 9
    assert model.signature_.svm.weights[0, 0] == 0


def test_kept_features_lead_and_count_towards_the_size():
    X, y = logs()
    model = SignatureClassifier(3, keep=["g50"]).fit(frame(X), y)
    assert model.get_feature_names_out().tolist() == ["g0", "g1", "g50"]
    assert np.sort(model.ranking_).tolist() == [1, 1, *range(1, 59)]


def test_gaps_are_refused_by_name_or_imputed():
    X, y = logs()
    X[3, 0] = X[4, 7] = X[:, 9] = np.nan
    with pytest.raises(MFEError, match="'g9'"):
        SignatureClassifier(2).fit(frame(X), y)
    model = SignatureClassifier(2, impute="median").fit(X, y)
    assert (model.get_support(indices=True).tolist(), model.order_[-1]) == ([0, 1], 9)
    assert np.isfinite(model.predict_proba(X)).all()


def test_mixed_scales_are_named_and_repaired():
    X, y = logs(n_features=200)
    X[::3] = np.exp2(X[::3])
    with pytest.warns(UserWarning, match=r"10 of 30 samples .*: S0, S3, S6"):
        SignatureClassifier(2).fit(frame(X), y)
    assert set(SignatureClassifier(2, scale="ranks").fit(X, y).order_[:2]) == {0, 1}


def test_neither_threads_nor_the_names_of_classes_change_the_result(monkeypatch):
    X, y = logs((8, 9, 10), shift=2)
    plain = SignatureClassifier("auto").fit(X, y)
    monkeypatch.setattr("mfe.selection.signature.procedure.FEWEST_VALUES_FOR_THREADS", 0)
    other = SignatureClassifier("auto", n_jobs=2).fit(X, np.array(["1", "10", "2"])[y])
    np.testing.assert_array_equal(plain.predict_proba(X), other.predict_proba(X))


@pytest.mark.parametrize("sizes", [(1, 1), (1, 9), (3, 3), (1, 2, 10)])
def test_tiny_classes_still_rank(sizes):
    X, y = logs(sizes, shift=15)
    model = SignatureClassifier("auto").fit(X, y)
    assert model.order_[0] < len(sizes)
    np.testing.assert_allclose(model.predict_proba(X).sum(axis=1), 1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"n_features": 0}, "n_features"),
        ({"n_features": "all"}, "n_features"),
        ({"scale": "log"}, "no scale 'log'"),
        ({"n_features": 1, "keep": [2, 3]}, "2 features are to be kept"),
        ({"keep": [60]}, "from 0 to 59"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(MFEError, match=message):
        SignatureClassifier(**settings).fit(*logs())


@pytest.mark.parametrize("seed", range(12))
def test_the_svms_are_those_of_scikit_learn(seed):
    random = np.random.default_rng(seed)
    y = random.permutation(np.repeat(np.arange(2 + seed % 3), random.integers(3, 30, 2 + seed % 3)))
    Z = random.normal(y[:, None] / 2, size=(len(y), random.choice([1, 5, 50])))
    peer = SVC(kernel="linear", C=cost(Z.shape[1], y.max() + 1), class_weight="balanced").fit(Z, y)
    svm, sign = PairwiseSVM.fit(Z, y), 1 if y.max() == 1 else -1
    np.testing.assert_allclose(svm.weights, sign * peer.coef_, atol=1e-6)
    np.testing.assert_allclose(svm.intercepts, sign * peer.intercept_, atol=1e-6)
