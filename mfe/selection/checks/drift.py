"""Whether new samples are like those that a signature was fitted on."""

from itertools import compress

import numpy as np

from mfe.arrays import Floats
from mfe.data.reading.names import listing
from mfe.data.transforms.preprocessing import measured_columns
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, guess_scale
from mfe.selection.signature.model import Signature, distances

_LOOKS = {
    "counts": "raw counts",
    "intensities": "raw or normalised intensities",
    "proportions": "relative abundances",
    "log2": "logarithms",
    "none": "ratios or standardised values",
}
_FEWEST_LANDMARKS, _FEWEST_FOR_SD = 20, 8
_SHIFT = 0.6  # in standard deviations, beyond what the number of samples explains
_SD_RATIO = 2.5
_BEYOND_REACH = 1.5


def drift(signature: Signature, X: Floats, sample_names: list[str]) -> str | None:
    """The gravest way in which they differ. X has all training columns; NaN is unknown."""
    return (
        _other_scale(signature, X[:, measured_columns(X)])
        or _shifted(signature, X)
        or _far_samples(signature, X, sample_names)
    )


def _other_scale(signature: Signature, X: Floats) -> str | None:
    if signature.scale.kind == "ranks" or X.shape[1] < FEWEST_OF_AN_ASSAY:
        return None
    then, now = signature.landmarks.guessed_scale, guess_scale(X)
    raw = ("counts", "intensities")
    if (then in raw) == (now in raw) and (then != "counts" or now == "counts"):
        return None
    return (
        f"These samples are on another scale: they look like {_LOOKS[now]}, but the signature was "
        f"fitted on {_LOOKS[then]}."
    )


def _shifted(signature: Signature, X: Floats) -> str | None:
    """Most features ignore the class, so a cohort of one class does not count as shifted."""
    marks = signature.landmarks
    values = signature.scale.apply(X, marks.columns)
    known = measured_columns(values) & (marks.sd > 0)
    if known.sum() < _FEWEST_LANDMARKS:
        return None
    Z = (values[:, known] - marks.centre[known]) / marks.sd[known]
    shift = float(np.median(np.abs(np.nanmean(Z, axis=0))))
    if shift > _SHIFT + np.sqrt(1 / len(X) + 1 / signature.class_sizes.sum()):
        return (
            "These samples are far from the training data: a typical feature's mean is "
            f"{shift:,.1f} standard deviations off."
        )
    ratio = float(np.median(np.nanstd(Z, axis=0)))
    if len(X) >= _FEWEST_FOR_SD and not 1 / _SD_RATIO < ratio < _SD_RATIO:
        return f"These samples are on another scale: they vary {ratio:.2g} times as much."
    return None


def _far_samples(signature: Signature, X: Floats, sample_names: list[str]) -> str | None:
    limit = _BEYOND_REACH * max(signature.landmarks.reach, 2)
    if not (far := distances(signature.standardised(X)) > limit).any():
        return None
    return (
        f"Far from the training data in the signature's features, {far.sum()} of {len(far)} "
        f"samples: {listing(compress(sample_names, far))}."
    )
