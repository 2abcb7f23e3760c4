"""Tell from the values what kind of assay they come from, and so whether they need a logarithm."""

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.data.transforms.preprocessing import row_blocks, row_sums, some_columns

FEWEST_OF_AN_ASSAY = 30  # features; fewer have no library size and no typical distribution
_MOST_SAMPLES, _MOST_COLUMNS = 1000, 2000
_WHOLES = (1, 100)  # of fractions and of per cent


def guess_scale(X: Floats) -> str:
    """One of "counts", "proportions", "intensities", "log2" and "none". NaN is no value."""
    some = some_samples(some_columns(X, evenly_spaced(X.shape[1], _MOST_COLUMNS)))
    values = np.sort(some, axis=None)  # NaN goes last
    values = values[: np.searchsorted(values, np.nan)]
    is_signed = (values[:1] < 0).any()
    measured = values[values != 0] if is_signed else values[values.searchsorted(0, "right") :]
    if measured.size == 0:
        return "none"
    low, median, high = _percentiles(measured, [1, 50, 99])
    is_assay = X.shape[1] >= FEWEST_OF_AN_ASSAY
    if _are_counts(some, values, measured) and (measured[-1] > 30 if is_assay else high > 100):
        return "counts"
    if not is_signed and _are_shares_of_a_whole(X, measured):
        return "proportions"
    if np.mean(values < 0) < 0.4:
        has_long_tail = high > 3 * max(median, -low) and not _are_fractions(measured, high)
        is_too_wide_for_logs = measured.max() > 2.5 * high > 25 * median
        if high > 100 or (
            has_long_tail and (is_too_wide_for_logs or _noise_grows_with_level(some))
        ):
            return "intensities"
    return "log2" if is_assay and 3 < median < 40 and high < 5 * median else "none"


def evenly_spaced(n: int, most: int) -> Ints:
    """At most `most` of the positions below `n`."""
    return np.linspace(0, n - 1, min(n, most)).astype(np.int64)


def some_samples(X: Floats) -> Floats:
    """Enough to tell what an assay is like, including the two that have the extreme values."""
    if len(X) <= _MOST_SAMPLES:
        return X
    least, greatest = np.fmin.reduce(X, axis=1), np.fmax.reduce(X, axis=1)
    extremes = [np.argsort(least)[0], np.argsort(-greatest)[0]]  # unlike argmin, they skip NaN
    # Even spacing could miss a class, where the classes take turns.
    drawn = np.random.default_rng(0).choice(len(X), _MOST_SAMPLES, replace=False)
    return X[np.union1d(drawn, extremes)]


def _percentiles(ascending: Floats, percents: list[float]) -> Floats:
    """As `np.percentile`, which would search the values again."""
    fractions, places = np.modf(np.divide(percents, 100) * (len(ascending) - 1))
    below, above = (ascending.take(places.astype(int) + step, mode="clip") for step in (0, 1))
    return below + fractions * (above - below)


def _are_counts(X: Floats, values: Floats, measured: Floats) -> bool:
    """Whether the values are whole numbers that behave as reads do. They are sorted.

    In doubt they pass for counts. Dividing intensities by their total does little harm, whereas
    undivided counts let sequencing depth pass for signal.
    """
    is_whole = measured == np.rint(measured)
    # Salmon and RSEM share some reads out among genes, which leaves fractions.
    if values[0] < 0 or np.count_nonzero(is_whole) < 0.25 * len(measured):
        return False
    least, low, median, high = _percentiles(measured, [0.1, 1, 50, 99])
    is_floored = values[0] > 1 and np.mean(values == values[0]) > 0.05
    is_in_tens = measured[is_whole.argmax()] % 10 == 0 and not (measured[is_whole] % 10).any()
    # Reads that span a wide range run down to single ones. Peaks stay above the noise.
    stays_high = low > 1000 or (low > 200 and high > 30 * low) or (least > 5 and high > 1000 * low)
    # Where reads give many zeros, they also give ones, and a few features far above the rest.
    zeros = np.mean((X == 0)[:, np.fmax.reduce(X, axis=0) > 0])
    is_compact = median > 20 and measured.max() < 20 * median
    skips_small_counts = (zeros > 0.01 and least > 5) or (zeros > 0.2 and is_compact)
    if is_floored or is_in_tens or stays_high or skips_small_counts:
        return False
    means, sds = _levels(X)
    faint = slice(0, max(10, len(means) // 50))
    # No count varies less than a Poisson variable, whose variance is its mean.
    return len(X) < 4 or len(means) < 10 or float(np.mean(sds[faint] ** 2 / means[faint])) > 0.5


def _are_shares_of_a_whole(X: Floats, measured: Floats) -> bool:
    """Whether most samples add up to 1 or to 100, and none to more."""
    if X.shape[1] < 3 or measured.max() > _WHOLES[-1]:
        return False
    totals = row_sums(X)
    for whole in _WHOLES:
        is_exact = np.abs(totals / whole - 1).max() < 1e-3
        is_close = np.median(totals) > 0.9 * whole and totals.max() < 1.02 * whole
        # 200 methylation fractions add up to about 100 too, but none of them dominates.
        may_dominate = is_close and measured.max() > whole / 100
        if is_exact or (may_dominate and measured.mean() > 1.5 * np.median(measured)):
            return True
    return False


def _are_fractions(measured: Floats, high: float) -> bool:
    """Whether the values pile up below 1 or 100, as those of methylation do."""
    return any(high > 0.7 * whole and 0.9 * whole < measured.max() <= whole for whole in _WHOLES)


def _noise_grows_with_level(X: Floats) -> bool:
    """Whether the strongest features vary in proportion to their means, as logarithms do not."""
    means, sds = _levels(X)
    strong = slice(-max(20, len(means) // 10), None)
    levels, noise = np.log(means[strong]), np.log(sds[strong])
    if len(levels) < 3:
        return False
    levels -= levels.mean()
    return bool(levels @ noise > 0.6 * (levels @ levels))


def _levels(X: Floats) -> tuple[Floats, Floats]:
    """The means and standard deviations of the positive features that vary, the faintest first."""
    varying = np.flatnonzero(np.fmax.reduce(X, axis=0) > np.fmin.reduce(X, axis=0))
    mean, sd = (np.nanmean, np.nanstd) if np.isnan(X).any() else (np.mean, np.std)
    means, sds = np.empty((2, len(varying)))
    for part in row_blocks(X.T[: len(varying)]):
        block = X.take(varying[part], axis=1)
        means[part], sds[part] = mean(block, axis=0), sd(block, axis=0, ddof=1)
    order = np.argsort(means, kind="stable")
    order = order[(means[order] > 0) & (sds[order] > 0)]
    return means[order], sds[order]
