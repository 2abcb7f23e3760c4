"""The offset of a logarithm, below which values are treated as background."""

import numpy as np

from mfe.arrays import Floats
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, evenly_spaced

_EVEN_ENOUGH = 1.1  # the standard deviation of faint features over that of strong ones
_NOISY, _UNEVEN = 0.3, 1.5  # faint features that vary by 30%, and half as much again as strong ones
_FEW = 0.01  # of the values: so many zeros, gaps or negative ones say nothing of the assay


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
    typical = np.median(np.abs(X[np.abs(X) > 0]))
    while offset < 4 * typical:
        *faint, strong = _noise_by_fifth(X, offset)
        if max(faint) <= _EVEN_ENOUGH * strong:
            break
        offset *= 2
    return offset


def _has_background(X: Floats, offset: float) -> bool:
    """Whether every feature has a value, and the faint ones are far noisier than the strong."""
    if X.shape[1] < FEWEST_OF_AN_ASSAY or np.isnan(X).mean() > _FEW:
        return False
    faintest, *_, strong = _noise_by_fifth(_by_level(X), offset)
    return bool(faintest > max(_NOISY, _UNEVEN * strong))


def _by_level(X: Floats) -> Floats:
    return X[:, np.argsort(np.nanmean(X, axis=0), kind="stable")[evenly_spaced(X.shape[1], 1000)]]


def _noise_by_fifth(X: Floats, offset: float) -> list[float]:
    """The median standard deviation on a log scale, in each fifth of the columns."""
    sds = (np.nanstd if np.isnan(X).any() else np.std)(np.arcsinh(X / offset), axis=0)
    return [float(np.median(fifth)) for fifth in np.array_split(sds, 5)]


def _power_of_two(value: float) -> float:
    return float(2.0 ** np.floor(np.log2(value)))
