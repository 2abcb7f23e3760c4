import numpy as np
import pytest
from sklearn import metrics

from mfe.data.cohort import Cohort
from mfe.selection.checks.batches import check_batches, columns_like_the_class
from mfe.selection.checks.chance import Chance
from mfe.selection.checks.effects import paired_values, substitutes
from mfe.selection.checks.leakage import leaking_features
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.performance import Performance, wilson_interval
from mfe.selection.signature.settings import Settings
from tests.cohorts import logs


def shuffled(y, groups, seed):
    return Classes.of(y, groups).shuffled(seed).y


def cohort_of(X, y, groups=None, **annotations):
    texts = {name: list(map(str, values)) for name, values in annotations.items()}
    return Cohort(X, [], [], y, ["a", "b"], groups, texts)


def test_figures_agree_with_scikit_learn():
    y = np.repeat([0, 1, 2], (5, 10, 20))
    repeats = np.random.default_rng(0).dirichlet([1, 1, 1], (2, 35))
    result, predicted = Performance(repeats, y, None, True), repeats.argmax(axis=2)
    accuracy = np.mean([metrics.balanced_accuracy_score(y, each) for each in predicted])
    assert result.balanced_error == pytest.approx(1 - accuracy)
    assert result.recalls.mean() == pytest.approx(accuracy)
    aucs = [metrics.roc_auc_score(y, each, multi_class="ovr") for each in repeats]
    assert result.auc == pytest.approx(np.mean(aucs))
    confusions = [metrics.confusion_matrix(y, each) for each in predicted]
    np.testing.assert_allclose(result.confusion, np.mean(confusions, axis=0))


def test_the_interval_counts_what_is_independent():
    y = np.repeat([0, 1], (20, 60))
    right = np.eye(2)[y][None]
    assert Performance(right, y, None, False).interval == pytest.approx(wilson_interval(0, 60))
    assert Performance(right, y, None, True).interval == pytest.approx(wilson_interval(0, 30))
    in_twos = Performance(right, y, np.arange(80) // 2, True)
    assert in_twos.interval == pytest.approx(wilson_interval(0, 15))


def test_the_p_value_counts_ties_and_the_observation():
    assert Chance(0.3, np.array([0.2, 0.1 + 0.2, 0.5, 0.6])).p_value == 3 / 5
    assert [Chance(0, np.ones(n)).can_decide for n in (18, 19)] == [False, True]


def test_shuffles_respect_groups():
    groups = np.arange(40) // 2
    y = np.concatenate([np.tile([0, 1], 10), np.repeat([0, 1], 10)])
    shuffles = np.array([shuffled(y, groups, seed) for seed in range(30)])
    assert (shuffles[:, 0:20:2] != shuffles[:, 1:20:2]).all()
    assert (shuffles[:, 20::2] == shuffles[:, 21::2]).all()
    assert (shuffles.sum(axis=1) == 20).all()
    assert (shuffles.std(axis=0) > 0).all()
    assert shuffled(y, groups, 0).tolist() == shuffles[0].tolist()
    assert sorted(shuffled(y, None, 0)) == sorted(y) != shuffled(y, None, 0).tolist()


def test_holding_out_batches_exposes_a_batch_effect():
    X, y = logs((24, 24), shift=0)
    batch = np.repeat([0, 1, 2, 3, 4, 5], 8)
    X += np.random.default_rng(1).normal(0, 2, (6, 60))[batch]
    result = check_batches(cohort_of(X, y, run=batch), "run", Settings(10), None, None)
    assert result.is_confounded
    assert result.held_out.balanced_error > 0.25


def test_real_signal_survives_balanced_batches():
    X, y = logs()
    result = check_batches(cohort_of(X, y, run=np.arange(30) % 3), "run", Settings(2), None, None)
    assert not result.is_confounded
    assert result.counts.tolist() == [[5, 5]] * 3
    assert result.held_out.balanced_error < 0.1


def test_a_held_out_patient_is_not_trained_on_through_another_batch():
    X, y = logs()
    cohort = cohort_of(X, y, np.arange(30) // 3, run=np.arange(30) % 3)
    assert "to train on" in check_batches(cohort, "run", Settings(2), None, None).held_out


def test_columns_like_the_class():
    X, y = logs()
    nearly = np.where(np.arange(30) == 0, 1, y)
    cohort = cohort_of(X, y, site=nearly, sex=np.arange(30) % 2, patient=np.arange(30) // 3)
    assert columns_like_the_class(cohort) == ["site"]


def test_leaking_features():
    X, y = logs((30, 30), shift=1.5)
    names, noise = [f"g{column}" for column in range(60)], X[:, 59] - 8
    assert leaking_features(X, y, names, "loss") == []
    for column in (y, y + noise / 50, np.sort(noise)):
        X[:, 5] = column
        assert leaking_features(X, y, names, None) == [5]
    X[:, 5], names[5] = y + noise / 3, "Loss per day"
    assert (leaking_features(X, y, names, None), leaking_features(X, y, names, "loss")) == ([], [5])


@pytest.mark.parametrize(("sizes", "shift"), [((5, 5), 8), ((30, 30), 8)])
def test_strong_markers_are_no_leaking_features(sizes, shift):
    X, y = logs(sizes, shift=shift)
    X[y == 1, 2] += shift
    assert leaking_features(X, y, [""] * 60, None) == []


def test_substitutes_are_the_closest_left_out_features():
    X, _ = logs((50, 50), shift=0)
    X[:, 1] = X[:, 30] = X[:, 0]
    X[:, 10], X[:, 20] = X[:, 10] + X[:, 0], X[:, 20] / 9 - X[:, 0]
    found = substitutes(X.copy(), np.array([0, 1, 2]), np.arange(60) != 30)
    assert [[column for column, _ in each] for each in found] == [[20, 10], [20, 10], []]
    assert found[0][0][1] == pytest.approx(np.corrcoef(X[:, 0], X[:, 20])[0, 1])


def test_pairs_are_the_groups_with_both_classes():
    y, groups = np.array([0, 1, 1, 0, 0, 1, 1, 0]), np.array([0, 0, 1, 1, 2, 2, 2, 3])
    values = np.arange(8.0)[:, None]
    assert paired_values(values, y, groups)[:, :, 0].tolist() == [[0, 3, 4], [1, 2, 5.5]]
    assert paired_values(values, y, None) is None
