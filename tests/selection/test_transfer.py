import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from mfe import SignatureClassifier
from mfe.selection.transfer.mixture import two_bumps
from mfe.selection.transfer.names import match_names

pytestmark = pytest.mark.filterwarnings("ignore:These samples differ")
LEVELS = np.random.default_rng(0).normal(8, 2, 300)


def cohort(sizes, seed, n_features=300, shift=1.0):
    """Eight markers rise in each class but the first."""
    y = np.repeat(np.arange(len(sizes)), sizes)
    X = LEVELS + np.random.default_rng(seed).normal(0, 0.5, (len(y), 300))
    X += shift * (np.arange(300) // 8 == y[:, None] - 1)
    return X[:, :n_features], y


def on_another_platform(X):
    return np.exp2(0.7 * X + np.random.default_rng(9).normal(1, 1, X.shape[1]))


def error(predicted, y):
    return np.mean([np.mean(predicted[y == code] != code) for code in np.unique(y)])


@pytest.fixture(scope="module")
def model():
    return SignatureClassifier(8).fit(*cohort((40, 40), 1))


@pytest.fixture(scope="module")
def as_in_format_1(model):
    old, signature = SignatureClassifier(8).fit(*cohort((40, 40), 1)), model.signature_
    marks = replace(signature.landmarks, class_range=None, quantiles=None)
    old.signature_ = replace(signature, landmarks=marks, summary=None)
    return old


@pytest.mark.parametrize("seed", range(2, 8))
@pytest.mark.parametrize("sizes", [(20, 20), (0, 30), (30, 0), (5, 200), (0, 1), (2, 1)])
def test_any_mix_from_the_same_source_is_predicted_as_it_is(model, as_in_format_1, sizes, seed):
    X, _ = cohort(sizes, seed)
    for each in (model, as_in_format_1):
        with warnings.catch_warnings(action="error"):
            np.testing.assert_array_equal(
                each.predict_proba(X, align="auto"), each.predict_proba(X)
            )


@pytest.mark.parametrize("sizes", [(40, 40), (8, 60), (60, 8)])
def test_another_platform_with_any_mix(model, as_in_format_1, sizes):
    X, y = cohort(sizes, 2)
    assert error(model.predict(on_another_platform(X)), y) > 0.4
    for each in (model, as_in_format_1):
        assert error(each.predict(on_another_platform(X), align="auto"), y) < 0.08


def test_a_known_prevalence_places_the_cut(model):
    X, _ = cohort((50, 50), 2, shift=0.2)
    calls = [model.predict(X, align="cohort", prevalence=share).sum() for share in (0.1, 0.5, 0.9)]
    assert calls[0] + 10 < calls[1] < calls[2] - 10


def test_three_classes_with_a_skewed_mix():
    model = SignatureClassifier(16, align="cohort").fit(*cohort((30, 30, 30), 1))
    X, y = cohort((8, 70, 8), 2)
    assert error(model.predict(on_another_platform(X)), y) < 0.08
    assert error(model.predict(on_another_platform(X), prevalence=[0.1, 0.8, 0.1]), y) < 0.08


def test_a_shifted_cohort_of_cases_is_not_split_in_two(model, as_in_format_1):
    X, _ = cohort((0, 30), 2)
    for each in (model, as_in_format_1):
        assert each.predict(X - 1).mean() < 0.2
        assert each.predict(X - 1, align="auto").mean() > 0.9


def test_each_sample_is_aligned_alone_and_onto_the_training_quantiles(model):
    X, _ = cohort((5, 5), 2)
    together = model.decision_function(np.exp(X), align="sample")
    np.testing.assert_allclose(model.decision_function(3 * X[4:5], align="sample"), together[4:5])
    reference = np.sort(cohort((40, 40), 1)[0], axis=1).mean(axis=0)
    slowly = model.decision_function(reference[X.argsort(axis=1).argsort(axis=1)])
    np.testing.assert_allclose(together, slowly, atol=0.02)


@pytest.mark.parametrize("n_features", [8, 15])
def test_a_small_panel_that_reads_too_high(n_features):
    model = SignatureClassifier(8).fit(*cohort((40, 40), 1, n_features))
    X, y = cohort((40, 40), 2, n_features)
    with pytest.warns(UserWarning, match="shifted"):
        assert error(model.predict(X + 1, align="auto"), y) < 0.05


def test_the_cut_is_the_posterior_mean_of_a_plain_mixture():
    scores = np.random.default_rng(0).normal(np.repeat([0, 3], (40, 10)))
    scores -= scores.mean()
    weights, cuts = [], []
    for share in np.linspace(0.03, 0.97, 48):
        for gap in 4 * np.array([0.4, 0.52, 0.64, 0.8, 0.96]):
            sd = scores.std() / np.sqrt(1 + share * (1 - share) * gap**2)
            centres = np.array([-share, 1 - share]) * gap * sd
            bumps = [stats.t(10, centre, sd / stats.t(10).std()).pdf(scores) for centre in centres]
            weights.append(
                np.prod([1 - share, share] @ np.array(bumps)) * stats.beta(4, 4).pdf(share)
            )
            cuts.append(centres.mean())
    assert two_bumps(scores, 4)[0] == pytest.approx(np.average(cuts, weights=weights))


@pytest.mark.parametrize(
    ("wanted", "present", "positions"),
    [
        (["Tp53", "TP53"], ["tp53"], [-1, -1]),
        (["HLA-A"], ["HLA.A", "HLA:A"], [-1]),
        (["HLA-A", "HLA.A"], ["HLA.A"], [-1, 0]),
        (["AC004.1", "NM_000546.5"], ["AC004.2", "NM_000546.6"], [-1, 1]),
        (["ENSG00000182378.14_PAR_Y"], ["ENSG00000182378.9", "ENSG00000182378.9_PAR_Y"], [1]),
    ],
)
def test_names_are_never_matched_ambiguously(wanted, present, positions):
    assert match_names(wanted, present)[0].tolist() == positions


def test_an_aligned_cohort_is_scored_by_diagonal_discriminant_analysis():
    (X, y), (new, _) = cohort((40, 40), 1, 8, shift=0.5), cohort((30, 30), 2, 8, shift=0.5)
    X[:, 1] += X[:, 0]
    Z = stats.zscore(X)
    within = (Z[y == 0].var(axis=0) + Z[y == 1].var(axis=0)) / 2
    expected = stats.zscore(new) @ ((Z[y == 1].mean(axis=0) - Z[y == 0].mean(axis=0)) / within)
    found = SignatureClassifier(8).fit(X, y).decision_function(new, align="cohort")
    assert np.corrcoef(found, expected)[0, 1] > 0.9999
