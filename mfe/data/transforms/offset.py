"""The offset of a logarithm, below which values are treated as background."""

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Floats
from mfe.data.transforms.preprocessing import column_means, row_blocks
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, evenly_spaced

_EVEN_ENOUGH = 1.1  # the standard deviation of faint features over that of strong ones
_NOISY, _UNEVEN = 0.3, 1.5  # faint features that vary by 30%, and half as much again as strong ones
_FEW = 0.01  # of the values: so many zeros, gaps or negative ones say nothing of the assay
_DOUBT = 1e-4  # single precision moves a standard deviation of logarithms by less than 1e-5
_LARGEST_TO_SQUARE = 1e18  # in single precision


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


def stabilising_offset(X: Floats, least: float) -> float:
    """The first doubling of `least` at which faint features vary hardly more than strong ones.

    A plain logarithm magnifies the background noise of faint features until it rivals signal.
    """
    offset = least
    if X.shape[1] < FEWEST_OF_AN_ASSAY:
        return offset
    X = _by_level(X)
    sizes = np.abs(X[(X > 0) | (X < 0)])
    # Single precision is five times as quick, and decides wherever its error cannot matter.
    fits_single = sizes.max(initial=0) < _LARGEST_TO_SQUARE * least
    rough = np.multiply(X.T, 1 / least, np.empty(X.T.shape, np.float32)) if fits_single else None
    typical = _median(sizes)
    while offset < 4 * typical:
        excess = 0.0 if rough is None else _excess(_rough_sds(rough, offset / least))
        if abs(excess) < _DOUBT:
            excess = _excess(_sds(X, offset))
        if excess <= 0:
            break
        offset *= 2
    return offset


def _has_background(X: Floats, offset: float) -> bool:
    """Whether every feature has a value, and the faint ones are far noisier than the strong."""
    if X.shape[1] < FEWEST_OF_AN_ASSAY or np.isnan(X).mean() > _FEW:
        return False
    faintest, *_, strong = _by_fifth(_sds(_by_level(X), offset))
    return bool(faintest > max(_NOISY, _UNEVEN * strong))


def _by_level(X: Floats) -> Floats:
    return X.take(np.argsort(column_means(X), kind="stable")[evenly_spaced(X.shape[1], 1000)], 1)


def _sds(X: Floats, offset: float) -> Floats:
    """Each column's standard deviation on a log scale."""
    return (np.nanstd if np.isnan(X).any() else np.std)(np.arcsinh(X / offset), axis=0)


def _rough_sds(rows: NDArray[np.float32], offset: float) -> Floats:
    """As `_sds`, of each row."""
    sds = np.empty(len(rows))
    for part in row_blocks(rows):
        sizes = np.abs(scaled := rows[part] / np.float32(offset))
        logs = np.copysign(np.log(sizes + np.sqrt(sizes * sizes + 1)), scaled)
        sds[part] = (np.nanstd if np.isnan(logs).any() else np.std)(logs, axis=1)
    return sds


def _by_fifth(sds: Floats) -> list[float]:
    return [float(np.median(fifth)) for fifth in np.array_split(sds, 5)]


def _excess(sds: Floats) -> float:
    """By how much the faint features vary too much, beside the strongest fifth."""
    *faint, strong = _by_fifth(sds)
    return max(faint) - _EVEN_ENOUGH * strong


def _median(values: Floats) -> float:
    """As `np.median`, in a third of the time, because it searches for one value and not two."""
    if not len(values):
        return np.nan
    values.partition(middle := len(values) // 2)
    return (values[middle] + values[: middle + len(values) % 2].max()) / 2


def _power_of_two(value: float) -> float:
    return float(2.0 ** np.floor(np.log2(value)))
