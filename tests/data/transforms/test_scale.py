import numpy as np
import pytest
from scipy.stats import norm

from mfe.data.transforms.scale import Scale
from mfe.data.transforms.scale_guess import guess_scale
from mfe.selection.checks.mixed_scales import samples_apart
from tests.cohorts import counts, logs

COUNTS, LOGS = counts()[0], logs(n_features=300)[0]
NOISE = np.random.default_rng(1).normal(size=LOGS.shape)


@pytest.mark.parametrize(
    ("X", "kind"),
    [
        (COUNTS, "counts"),
        (COUNTS + 5, "counts"),  # no zeros
        (np.random.default_rng(0).poisson(200.0, (20, 100)).astype(float), "counts"),
        (np.where(NOISE > 1, COUNTS + 0.37, COUNTS), "counts"),  # as salmon gives them
        (np.where(NOISE > 2, np.nan, COUNTS), "counts"),
        (np.exp2(LOGS), "intensities"),
        (np.rint(np.exp2(LOGS) + 200 * NOISE), "intensities"),  # background subtracted
        (np.rint(np.exp2(LOGS)).clip(150), "intensities"),  # floored
        (np.rint(np.exp2(LOGS + 15)), "intensities"),  # peak areas
        (LOGS, "log2"),
        (NOISE, "none"),
        (1000 * NOISE, "none"),
        (norm.cdf(NOISE), "none"),  # methylation
        (np.rint(NOISE + 1).clip(0, 2), "none"),  # genotypes
        (np.zeros((5, 40)), "none"),
    ],
)
def test_what_values_look_like(X, kind):
    assert guess_scale(X) == kind


def test_counts_become_log_counts_per_million():
    scale = Scale.fit(COUNTS)
    expected = np.log2(scale.offset + 1e6 * COUNTS / COUNTS.sum(axis=1, keepdims=True))
    np.testing.assert_allclose(scale.apply(COUNTS), expected)
    np.testing.assert_allclose(scale.apply(7 * COUNTS[:1], np.array([5, 2])), expected[:1, [5, 2]])


def test_a_few_counts_have_no_library_size():
    few = COUNTS[:, :10]
    np.testing.assert_allclose(Scale.fit(few).apply(few), np.log2(1 + few))


def test_the_library_size_allows_for_unknown_features():
    scale, half = Scale.fit(COUNTS), COUNTS.copy()
    half[:, 150:] = np.nan
    np.testing.assert_allclose(scale.apply(half)[:, :150], scale.apply(COUNTS)[:, :150], atol=0.1)


def test_the_offset_follows_the_background_noise():
    levels = np.exp2(np.linspace(2, 13, 300) + NOISE / 4)
    background = np.random.default_rng(2).normal(size=levels.shape)
    offsets = [Scale.fit(levels + size * background).offset for size in (0, 5, 50)]
    assert offsets[0] <= 4 < offsets[1] < offsets[2]
    spread = Scale.fit(levels + 50 * background).apply(levels + 50 * background).std(axis=0)
    assert np.median(spread[:60]) < 1.2 * np.median(spread[-60:])


def test_ranks_forget_each_samples_scale():
    np.testing.assert_allclose(Scale("ranks").apply(LOGS), Scale("ranks").apply(np.exp2(LOGS)))
    scores = Scale("ranks").apply(np.array([[5, np.nan, 1.0]]))
    np.testing.assert_allclose(scores, [[norm.ppf(0.75), np.nan, norm.ppf(0.25)]])


@pytest.mark.parametrize(
    ("scale", "transformed"),
    [
        (Scale("log2"), np.log2),
        (Scale("counts", 64.0), lambda x: np.log2(64 + x)),
        (Scale("intensities", 256.0), lambda x: np.arcsinh(x / 256)),
    ],
)
def test_fold_changes_undo_the_offset(scale, transformed):
    ratio = scale.log2_ratio(transformed(np.array([400.0])), transformed(np.array([50.0])))
    assert ratio == pytest.approx([3], abs=0.02)


@pytest.mark.parametrize("change", [np.exp2, lambda x: x - 8, lambda x: 4 * x - 24])
@pytest.mark.parametrize("n_changed", [1, 12, 22])
def test_samples_on_another_scale_are_found(change, n_changed):
    X, is_changed = LOGS.copy(), np.arange(30) < n_changed
    X[is_changed] = change(X[is_changed])
    smaller_side = is_changed if n_changed < 15 else ~is_changed
    assert samples_apart(X, Scale.fit(X)).tolist() == smaller_side.tolist()


def test_depth_alone_is_no_other_scale():
    X, _ = counts(depth=np.repeat([1, 10], 15))
    assert not samples_apart(X, Scale.fit(X)).any()
