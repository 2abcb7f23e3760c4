import numpy as np
import pytest
from scipy import stats

from mfe.engine.folds import stratified_folds
from mfe.study.tables.verdicts import ALPHA, PairedDifference, holm

DIFFERENCES = np.array([-0.03, -0.01, -0.04, 0.0, -0.02, -0.02])


def test_correction_by_hand():
    # The variance is 0.0002, so the squared error is 0.0002 (1/6 + 1/2). t(5) is 2.570582.
    paired = PairedDifference.corrected(DIFFERENCES, test_to_train=0.5)
    assert paired.standard_error == pytest.approx(0.01154701)
    assert paired.interval() == pytest.approx((-0.04968253, 0.00968253))
    assert paired.p_value() == pytest.approx(2 * stats.t.sf(3**0.5, 5))


def test_without_the_correction_it_is_the_paired_t_test():
    paired = PairedDifference.corrected(DIFFERENCES, test_to_train=0.0)
    expected = stats.ttest_1samp(DIFFERENCES, 0)
    assert paired.p_value() == pytest.approx(expected.pvalue)
    assert paired.interval() == pytest.approx(tuple(expected.confidence_interval()))


def test_equivalence_is_two_one_sided_tests():
    above = stats.ttest_1samp(DIFFERENCES, -0.05, alternative="greater").pvalue
    below = stats.ttest_1samp(DIFFERENCES, 0.05, alternative="less").pvalue
    paired = PairedDifference.corrected(DIFFERENCES, test_to_train=0.0)
    assert paired.p_value(margin=0.05) == pytest.approx(2 * max(above, below))


def test_zero_variance_gives_the_sign_test():
    constant = np.array([0.3, 0.4, 0.5, 0.6]) - np.array([0.2, 0.3, 0.4, 0.5])
    assert np.ptp(constant) > 0  # rounding alone must not pass for a tiny variance
    paired = PairedDifference.corrected(constant, 1.0)
    assert paired.p_value() == pytest.approx(stats.binomtest(4, 4).pvalue)
    assert PairedDifference.corrected(constant - 0.1, 1.0).p_value() == 1


def test_holm_by_hand():
    adjusted = holm(np.array([0.04, np.nan, 0.01, 0.6, 0.011, 0.7]))
    np.testing.assert_allclose(adjusted, [0.12, np.nan, 0.05, 1.0, 0.05, 1.0])
    assert len(holm(np.array([]))) == 0


def differences_of_equally_good_methods(rng, halves):
    """Test errors of two nearest-mean classifiers, each on its own ten of twenty like features.

    Neither is better on new data, but one fits any given sample better, in all of its splits.
    """
    y = np.repeat([-1.0, 1.0], halves.shape[1] // 2)
    X = rng.normal(size=(len(y), 20)) + 0.3 * y[:, None]
    class_means = [(half := halves * (y == c)) @ X / half.sum(1)[:, None] for c in (-1, 1)]
    direction, centre = class_means[1] - class_means[0], (class_means[1] + class_means[0]) / 2
    errors = []
    for own in (slice(0, 10), slice(10, 20)):
        decision = direction[:, own] @ X[:, own].T - (direction * centre)[:, own].sum(1)[:, None]
        errors.append(np.mean(np.sign(decision) != y, axis=1, where=~halves))
    return errors[0] - errors[1]


@pytest.fixture(scope="module", params=[2, 10], ids=["2 trials", "10 trials"])
def null_studies(request):
    """2000 studies of 60 samples each, split as the workflow splits them."""
    rng, y = np.random.default_rng(1), np.repeat([-1.0, 1.0], 30)
    folds = [stratified_folds(y, 2, seed) for seed in range(request.param)]
    halves = np.array([fold == half for fold in folds for half in (0, 1)])
    return [differences_of_equally_good_methods(rng, halves) for _ in range(2000)]


def rejection_rate(studies, test_to_train):
    tests = [PairedDifference.corrected(each, test_to_train) for each in studies]
    return np.mean([test.p_value() < ALPHA for test in tests])


def test_false_positive_rate_is_nominal_only_with_the_correction(null_studies):
    assert rejection_rate(null_studies, test_to_train=1.0) <= ALPHA
    assert rejection_rate(null_studies, test_to_train=0.0) > 2 * ALPHA


def test_a_difference_on_the_margin_is_seldom_judged_either_way(null_studies):
    tests = [PairedDifference.corrected(each + 0.2, 1.0) for each in null_studies]
    assert np.mean([test.p_value(margin=0.2) < ALPHA for test in tests]) <= ALPHA


def test_a_large_true_difference_is_found(null_studies):
    assert rejection_rate([each + 0.4 for each in null_studies], test_to_train=1.0) > 0.8


def trial_rejections(studies):
    trials = np.arange(len(studies[0])) // 2
    return np.mean([PairedDifference.of_trials(each, trials).p_value() < ALPHA for each in studies])


def test_with_many_trials_their_test_says_nothing_of_new_samples(null_studies):
    assert (trial_rejections(null_studies) > 0.5) == (len(null_studies[0]) == 20)


@pytest.fixture(scope="module")
def level_data_sets():
    """Per data set, 200 trials' differences, less their mean: the methods are level on each."""
    rng, y = np.random.default_rng(2), np.repeat([-1.0, 1.0], 30)
    folds = [stratified_folds(y, 2, seed) for seed in range(200)]
    halves = np.array([fold == half for fold in folds for half in (0, 1)])
    pools = np.array([differences_of_equally_good_methods(rng, halves) for _ in range(200)])
    return (pools - pools.mean(axis=1, keepdims=True)).reshape(200, 200, 2)


@pytest.mark.parametrize("n_trials", [2, 10])
def test_the_test_on_trials_keeps_its_error_rate_on_one_data_set(level_data_sets, n_trials):
    rng = np.random.default_rng(3)
    studies = [rng.choice(pool, n_trials).ravel() for pool in level_data_sets for _ in range(10)]
    assert 0 < trial_rejections(studies) < ALPHA + 0.015  # three standard errors
    assert n_trials < 10 or trial_rejections([each + 0.06 for each in studies]) > 0.7
