"""Size factors: how much material each sample had, measured against the training samples.

A reference is fitted once. Each sample's size then follows from its own values alone.
"""

import numpy as np

from mfe.arrays import Floats
from mfe.data.transforms.preprocessing import column_medians, row_blocks, some_columns
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, evenly_spaced, some_samples

_BILLION = 1e9
_FEWEST_TO_COMPARE = 50  # well-measured genes, without which a median of ratios is itself noisy
_LEAST_DISAGREEMENT = 0.1  # in log2, or about 7%
_DIGITS = 7


def mean_shares(X: Floats) -> Floats:
    """Each feature's mean share of a sample's total, in parts per billion."""
    total = np.zeros(X.shape[1])
    for rows in row_blocks(X):
        counts = np.fmax(X[rows], 0)
        library = counts.sum(axis=1)
        total += (1 / np.where(library > 0, library, np.inf)) @ counts
    return np.rint(total * _BILLION / len(X))


def totals(X: Floats, shares: Floats) -> Floats:
    """Each sample's total, in which features without a value count with their usual shares."""
    total = X.sum(axis=1)
    for row in np.flatnonzero(np.isnan(total)):
        known = ~np.isnan(X[row])
        total[row] = X[row, known].sum() * shares.sum() / max(shares[known].sum(), 1)
    return total


def ratio_reference(X: Floats) -> Floats:
    """The reference of DESeq2's median of ratios: geometric means, and 0 for features left out.

    Features with a zero are left out. If hardly any remain, a zero counts as a logarithm of 0
    instead, as with DESeq2's "poscounts".
    """
    logs, zeros, known = np.zeros((3, X.shape[1]))
    for rows in row_blocks(X):
        block = X[rows]
        logs += np.log(block, out=np.zeros_like(block), where=block > 0).sum(axis=0)
        zeros += np.count_nonzero(block <= 0, axis=0)
        known += np.count_nonzero(~np.isnan(block), axis=0)
    is_seen, is_complete = zeros < known, (zeros == 0) & (2 * known >= len(X))
    has_enough = is_complete.sum() >= min(FEWEST_OF_AN_ASSAY, is_seen.sum() / 2)
    return np.exp(logs / np.maximum(known, 1)) * (is_complete if has_enough else is_seen)


def quotient_reference(X: Floats, shares: Floats) -> Floats:
    """The reference of probabilistic quotient normalisation: the median of the samples' shares.

    It is 0 for features that fewer than half of the samples have.
    """
    total = totals(X, shares)[:, None]
    parts = np.where((X > 0) & (total > 0), X, np.nan) / np.where(total > 0, total, 1)
    return column_medians(parts) * (2 * np.count_nonzero(parts > 0, axis=0) >= len(X))


def median_ratios(X: Floats, reference: Floats) -> Floats:
    """Each sample's median ratio to the reference, over its positive values; 0 if it has none."""
    used = np.flatnonzero(reference)
    sizes = np.zeros(len(X))
    for row, values in enumerate(X):
        ratios = values[used] / reference[used]
        if len(ratios := ratios[ratios > 0]):
            sizes[row] = np.exp(np.median(np.log(ratios)))
    return sizes


def in_units_of_totals(reference: Floats, X: Floats, shares: Floats) -> Floats:
    """The reference, scaled so that a typical sample's median ratio is its total."""
    sizes, total = median_ratios(X, reference), totals(X, shares)
    usable = (sizes > 0) & (total > 0)
    factor = np.exp(np.mean(np.log(sizes[usable] / total[usable]))) if usable.any() else 1.0
    return rounded(reference * factor, _DIGITS)


def totals_mislead(X: Floats, shares: Floats) -> bool:
    """Whether library sizes disagree with the level of most genes, enough to pass for signal.

    That happens where a few genes take a large and varying share of the reads. It counts once it
    adds a quarter to the variance of a typical gene.
    """
    X = some_samples(X)
    some = some_columns(X, evenly_spaced(X.shape[1], 4000))
    some = some.compress(np.mean(some > 0, axis=0) >= 0.9, axis=1)
    total = totals(X, shares)
    some, total = some[total > 0], total[total > 0, None]
    if some.shape[1] < _FEWEST_TO_COMPARE or len(some) < 2:
        return False
    some = some[:, evenly_spaced(some.shape[1], 1000)]
    logs = np.log2(np.where(some > 0, some, np.nan) / total)
    logs -= np.nanmean(logs, axis=0)
    shifts = column_medians(logs.T)
    within = np.median(np.nanstd(logs - shifts[:, None], axis=0))
    # From the central 90%, so that one failed library does not decide.
    disagreement = np.ptp(np.percentile(shifts, [5, 95])) / 3.29
    return bool(disagreement > max(_LEAST_DISAGREEMENT, within / 2))


def rounded(values: Floats, digits: int) -> Floats:
    """The values to so many significant digits, which keeps a stored signature short."""
    return np.array([float(f"{value:.{digits}g}") for value in values.tolist()])
