"""The offset of a logarithm, below which values are treated as background."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Floats, Ints
from mfe.data.transforms.preprocessing import row_blocks
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, evenly_spaced
from mfe.engine.medians import median_of_positive

_EVEN_ENOUGH = 1.1  # the standard deviation of faint features over that of strong ones
_NOISY, _UNEVEN = 0.3, 1.5  # faint features that vary by 30%, and half as much again as strong ones
_FEW = 0.01  # of the values: so many zeros, gaps or negative ones say nothing of the assay
_DOUBT = 1e-4  # single precision moves a standard deviation of logarithms by less than 1e-5

Rows = NDArray[np.floating]  # one for each feature, in single or double precision


def intensity_offset(X: Floats, is_per_million: bool) -> float:
    """The offset for intensities, which is a power of two.

    A scanner reports its background, whose noise the offset must damp. A spectrometer reports only
    peaks above the noise, and gets a plain logarithm.
    """
    if not (positive := X[X > 0]).size:
        return 1.0
    limit = _power_of_two(np.percentile(positive, 1))
    has_negatives = np.mean(X < 0) > _FEW / 10
    if is_per_million:
        return stabilising_offset(X, 1.0)  # as is the custom for TPM
    if np.mean(X == 0) > _FEW and not has_negatives:
        return limit
    least = min(1.0, limit)
    return stabilising_offset(X, least) if has_negatives or _has_background(X, least) else least


def detection_limit(X: Floats) -> float:
    """Half of the least value that a typical sample reports, as a power of two."""
    least = np.min(X, axis=1, where=X > 0, initial=np.inf)
    least = least[np.isfinite(least)]
    return _power_of_two(np.median(least) / 2) if len(least) else 1.0


def stabilising_offset(
    X: Floats, least: float, columns: Ints | None = None, factors: Floats | None = None
) -> float:
    """The first doubling of `least` at which faint features vary hardly more than strong ones.

    A plain logarithm magnifies the background noise of faint features until it rivals signal. The
    values are those `columns` of X, or all, times each sample's factor if there are `factors`.
    """
    if (X.shape[1] if columns is None else len(columns)) < FEWEST_OF_AN_ASSAY:
        return least
    factors = (np.ones((len(X), 1)) if factors is None else factors) / least
    columns = _by_level(X, columns, factors)
    # Single precision is five times as quick, and decides wherever its error cannot matter.
    with suppress(FloatingPointError), np.errstate(over="raise", under="raise"):
        if offset := _first_even_offset(_rows_of(X, columns, factors, np.float32), _DOUBT):
            return least * offset
    return least * _first_even_offset(_rows_of(X, columns, factors, np.float64), 0)


def _first_even_offset(rows: Rows, doubt: float) -> float:
    """The offset from 1 on, or 0 if a decision was within `doubt` of going the other way."""
    offset, last = 1.0, 4 * median_of_positive(np.abs(rows).ravel())
    while offset < last * (1 + doubt):
        *faint, strong = _noise_by_fifth(rows, offset)
        if offset > last * (1 - doubt) or abs(max(faint) - _EVEN_ENOUGH * strong) < doubt:
            return 0.0
        if max(faint) <= _EVEN_ENOUGH * strong:
            break
        offset *= 2
    return offset


def _has_background(X: Floats, offset: float) -> bool:
    """Whether every feature has a value, and the faint ones are far noisier than the strong."""
    if X.shape[1] < FEWEST_OF_AN_ASSAY or np.isnan(X).mean() > _FEW:
        return False
    ones = np.ones((len(X), 1))
    rows = _rows_of(X, _by_level(X, None, ones), ones, np.float64)
    faintest, *_, strong = _noise_by_fifth(rows, offset)
    return bool(faintest > max(_NOISY, _UNEVEN * strong))


def _by_level(X: Floats, columns: Ints | None, factors: Floats) -> Ints:
    """Up to 1,000 of the columns, from the faintest to the strongest."""
    columns = np.arange(X.shape[1]) if columns is None else columns
    means = (factors[:, 0] @ X)[columns] / len(X)
    with_gaps = np.isnan(means)
    means[with_gaps] = np.nanmean(X[:, columns[with_gaps]] * factors, axis=0)
    return columns[np.argsort(means, kind="stable")[evenly_spaced(len(columns), 1000)]]


def _rows_of(X: Floats, columns: Ints, factors: Floats, precision: type) -> Rows:
    rows: Rows = np.empty((len(columns), len(X)), precision)
    for samples in row_blocks(rows.T):
        rows[:, samples] = (X[samples].take(columns, axis=1) * factors[samples]).T
    return rows


def _noise_by_fifth(rows: Rows, offset: float) -> list[float]:
    """The median standard deviation on a log scale, in each fifth of the rows."""
    sds = np.empty(len(rows))
    for part in row_blocks(rows):
        logs = _asinh(rows[part] / offset)
        sds[part] = (np.nanstd if np.isnan(logs).any() else np.std)(logs, axis=1)
    return [float(np.median(fifth)) for fifth in np.array_split(sds, 5)]


def _asinh(values: Rows) -> Rows:
    if values.dtype == np.float64:
        return np.arcsinh(values)
    sizes = np.abs(values)  # NumPy has a quick logarithm in single precision, but no quick asinh
    sizes += np.sqrt(sizes * sizes + 1)
    logs = np.log(sizes, out=sizes)
    return np.copysign(logs, values) if (values < 0).any() else logs


def _power_of_two(value: float) -> float:
    return float(2.0 ** np.floor(np.log2(value)))
