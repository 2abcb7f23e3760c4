"""Find samples that are on another scale than the rest, as in a table merged from two studies."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.data.reading.names import listing
from mfe.data.transforms.preprocessing import row_blocks
from mfe.data.transforms.scale import Scale
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, evenly_spaced
from mfe.selection.checks.findings import Evidence, Finding

_SD_GAP = 2.5  # as a ratio
_LEVEL_GAP = 1.0  # in typical standard deviations


def mixed_scales(evidence: Evidence) -> Iterator[Finding]:
    cohort, flag = evidence.cohort, "--scale ranks"
    if warning := mixed_scales_warning(cohort.X, evidence.scale, cohort.sample_names, flag):
        yield Finding(warning, 0.3, flag=flag)


def mixed_scales_warning(X: Floats, scale: Scale, names: Sequence[str], repair: str) -> str | None:
    if not (apart := samples_apart(X, scale)).any():
        return None
    return (
        f"{apart.sum()} of {len(X)} samples are on another scale than the rest: "
        f"{listing(compress(names, apart), 12)}. That can hide a signal, or pass for one. "
        f"{repair} normalises each sample by itself."
    )


def samples_apart(X: Floats, scale: Scale) -> Bools:
    """The smaller side of a wide gap in the samples' transformed means or standard deviations."""
    nobody = np.zeros(len(X), dtype=bool)
    if scale.kind == "ranks" or X.shape[1] < FEWEST_OF_AN_ASSAY:
        return nobody
    if not len(columns := np.setdiff1d(evenly_spaced(X.shape[1], 4000), scale.as_given)):
        return nobody
    values = scale.apply(X, columns, quick=True)
    level, sd = np.hstack([_levels_and_sds(values[rows]) for rows in row_blocks(values)])
    if (typical := np.median(sd)) == 0:
        return nobody
    log_sd = np.log(np.maximum(sd / typical, 1e-6))
    for measure in (log_sd / np.log(_SD_GAP), level / typical / _LEVEL_GAP):
        ordered = np.sort(measure)
        if (gaps := np.diff(ordered)).max() >= 1:
            below = measure <= ordered[gaps.argmax()]
            return below if 2 * below.sum() <= len(X) else ~below
    return nobody


def _levels_and_sds(values: Floats) -> Floats:
    if not (gaps := np.isnan(values)).any():
        return np.array([values.mean(axis=1), values.std(axis=1)])
    values[gaps.all(axis=1)] = 0
    return np.array([np.nanmean(values, axis=1), np.nanstd(values, axis=1)])
