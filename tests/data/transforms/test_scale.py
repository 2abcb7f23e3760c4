import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from mfe.data.transforms.offset import stabilising_offset
from mfe.data.transforms.scale import Scale
from mfe.data.transforms.scale_guess import guess_scale
from mfe.selection.checks.mixed_scales import samples_apart
from tests.cohorts import counts, logs

COUNTS, LOGS = counts()[0], logs(n_features=300)[0]
NOISE = np.random.default_rng(1).normal(size=LOGS.shape)
PEAKS = np.geomspace(1e6, 50, 300) * np.exp(NOISE / 3)
SHARES = np.where(NOISE > 0.5, 0, PEAKS) / np.where(NOISE > 0.5, 0, PEAKS).sum(
    axis=1, keepdims=True
)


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
        (np.rint(PEAKS), "intensities"),  # peak heights
        (np.rint(np.where(NOISE > 1, 0, np.exp2(LOGS))), "intensities"),  # zeros, but no ones
        (
            np.rint(np.geomspace(3, 500, 300) * np.exp(NOISE / 10)),
            "intensities",
        ),  # too even for counts
        (SHARES, "proportions"),
        (100 * SHARES.round(5), "proportions"),
        (SHARES[:, :280], "proportions"),  # rare taxa were filtered out
        (norm.cdf(NOISE[:, :200]), "none"),  # methylation that adds up to about 100
        (
            norm.cdf(NOISE / 3 + np.repeat([-2, -1, 2], (240, 45, 15))),
            "none",
        ),  # mostly unmethylated
        (np.log2(1 + PEAKS / 3e4), "none"),  # log2(1 + TPM), which is skewed too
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
    assert guess_scale(np.tile(X, (1500 // len(X), 1))) == kind


def test_one_extreme_value_among_many_samples_is_seen():
    X = np.tile(COUNTS[:, :60], (3000 // len(COUNTS), 1))
    X[0] = np.nan
    assert guess_scale(X) == "counts"
    X[1, 7] = -1
    assert guess_scale(X) != "counts"


def offset_from_its_definition(X, offset):
    X = X[:, np.argsort(np.nanmean(X, axis=0), kind="stable")]
    while offset < 4 * np.median(np.abs(X[np.abs(X) > 0])):
        sds = np.nanstd(np.arcsinh(X / offset), axis=0)
        *faint, strong = map(np.median, np.array_split(sds, 5))
        if max(faint) <= 1.1 * strong:
            break
        offset *= 2
    return offset


@pytest.mark.parametrize(("unit", "least"), [(2.0**-140, 2.0**-140), (1.0, 1.0), (2.0**70, 1.0)])
@pytest.mark.parametrize("noise", [1e-6, 1.0])
def test_single_precision_changes_no_offset(unit, least, noise):
    random, offsets = np.random.default_rng(0), set()
    for background in np.geomspace(1, 1e4, 25):
        X = np.geomspace(1, 1e4, 101) * np.exp(noise * random.normal(0, 0.3, (9, 101)))
        X = unit * (X + noise * random.normal(0, background, X.shape))
        X[0, random.random(101) < random.choice([0, 0.2])] = np.nan
        offsets.add(offset := stabilising_offset(X, least))
        assert offset == offset_from_its_definition(X, least)
    assert len(offsets) > 5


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
    sd = Scale.fit(levels + 50 * background).apply(levels + 50 * background).std(axis=0)
    assert np.median(sd[:60]) < 1.2 * np.median(sd[-60:])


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


@pytest.mark.parametrize("seed", range(12))
def test_a_change_of_unit_leaves_the_guess_and_the_values(seed):
    random = np.random.default_rng(seed)
    n_features = random.choice([15, 60, 500])
    X = random.lognormal(0, 1.5, n_features) * random.lognormal(0, 0.6, (40, n_features))
    X[np.quantile(X, 0.2 * (seed % 2)) > X] = 0
    scales = [(Scale.fit(X * unit), X * unit) for unit in (1e-3, 1, 1e3)]
    assert {scale.kind for scale, _ in scales} == {"intensities"}
    assert np.corrcoef([scale.apply(values).ravel() for scale, values in scales]).min() > 0.995


def test_fractions_and_per_cent_give_the_same_values():
    expected = Scale.fit(SHARES).apply(SHARES)
    assert np.isfinite(expected).all()
    for scale in (Scale.fit(SHARES), Scale.fit(100 * SHARES)):
        np.testing.assert_allclose(scale.apply(100 * SHARES), expected)


@pytest.mark.parametrize("noise", [0.1, 0.3])
def test_a_spectrometer_gets_a_plain_logarithm(noise):
    """Its faint peaks are the noisiest, but they are no background."""
    X = np.geomspace(1e9, 1e5, 300) * np.exp(NOISE * np.linspace(noise / 2, 2 * noise, 300))
    if noise > 0.1:
        X[X < 2e5] = np.nan
    assert Scale.fit(X).offset < np.nanmin(X)


def test_base_10_gives_log2_fold_changes():
    assert Scale("log10").log2_ratio(np.log10([400]), np.log10([100])) == pytest.approx([2])


@pytest.mark.parametrize("normalise", ["total", "ratios", "quotient"])
def test_a_column_that_is_used_as_given_takes_no_part(normalise):
    table = np.column_stack([1e5 * NOISE[:, 0], COUNTS])
    values = Scale.fit(table, "auto", normalise, as_given=[0]).apply(table)
    np.testing.assert_array_equal(values[:, 0], table[:, 0])
    np.testing.assert_allclose(values[:, 1:], Scale.fit(COUNTS, "auto", normalise).apply(COUNTS))


PUBLISHED_SCALES = {
    "counts": {"counts"},
    "raw intensities": {"intensities"},
    "raw intensities (ratios)": {"intensities"},
    "concentrations": {"intensities"},
    "relative abundances": {"proportions"},
}


@pytest.mark.parametrize("folder", ["benchmark", "modern", "cohorts", "survival", "numeric"])
def test_the_scale_of_every_published_set(mirror, folder):
    if not (index := mirror / folder / "INDEX.tsv").exists():
        pytest.skip(f"the mirror has no folder {folder}")
    for name, scale in pd.read_csv(index, sep="\t", index_col=0)["scale"].items():
        X = np.load(mirror / folder / f"{name}.npz")["X"].astype(float)
        assert guess_scale(X) in PUBLISHED_SCALES.get(scale, {"log2", "none"}), name


def test_no_samples_are_apart_where_every_column_is_used_as_given():
    assert not samples_apart(LOGS, Scale("log2", as_given=tuple(range(LOGS.shape[1])))).any()
