"""The log scale of an assay: fitted on training samples, and applied to each sample alone."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri
from scipy.stats import rankdata

from mfe.arrays import Floats, Ints
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, evenly_spaced, guess_scale
from mfe.engine.constants import constant_columns

_BLOCK = 2**18  # entries at a time, so that temporaries stay small
_BILLION = 1e9
_EVEN_ENOUGH = 1.1  # the spread of faint features over that of strong ones
_PRIOR_COUNT = 0.5  # keeps a fold change finite where a class has no reads


@dataclass(frozen=True)
class Scale:
    """How values are transformed.

    Attributes
    ----------
    kind : "counts" become log2(offset + counts per million), "intensities" asinh(x / offset), and
        "ranks" each sample's normal scores. "log2" and "none" stay.
    offset : about where the transform turns from linear to logarithmic.
    shares : of counts, each feature's mean share of the library, in parts per billion. They make
        up for features that a new sample lacks. None if there are too few to give a library size.
    """

    kind: str
    offset: float = 1.0
    shares: Floats | None = None

    @classmethod
    def fit(cls, X: Floats, kind: str = "auto") -> "Scale":
        scale = cls(guess_scale(X) if kind == "auto" else kind)
        if scale.kind not in ("counts", "intensities") or X.shape[1] < FEWEST_OF_AN_ASSAY:
            return scale
        varying = np.flatnonzero(~constant_columns(X))
        some = X[:, varying[evenly_spaced(len(varying), 4000)]]
        if scale.kind == "counts":
            scale = replace(scale, shares=_mean_shares(X))
            some *= scale._per_million(X) / 2  # log(c + x) and asinh(x / 2c) bend alike
        return replace(scale, offset=_stabilising_offset(some))

    def apply(self, X: Floats, columns: Ints | None = None, out: Floats | None = None) -> Floats:
        """Those columns of X, or all, transformed. X has all the features; `out` may be X."""
        wanted = slice(None) if columns is None else columns
        if out is None:
            out = np.empty((len(X), X.shape[1] if columns is None else len(columns)))
        for rows in row_blocks(X):
            out[rows] = self._transformed(X[rows], wanted)
        return out

    def log2_ratio(self, first: Floats, second: Floats) -> Floats:
        """Of two levels on this scale; NaN where it gives none."""
        if self.kind == "log2":
            return first - second
        levels = np.array([first, second])
        if self.kind == "counts":
            levels = np.exp2(levels) - self.offset + _PRIOR_COUNT
        elif self.kind == "intensities":
            levels = np.sinh(levels)
        else:
            return np.full_like(first, np.nan)
        logs = np.log2(np.where(levels > 0, levels, np.nan))
        return logs[0] - logs[1]

    @property
    def formula(self) -> str:
        offset = f"{self.offset:,.0f}"
        return {
            "counts": f"log2({offset} + counts{'' if self.shares is None else ' per million'})",
            "intensities": "asinh(x)" if self.offset == 1 else f"asinh(x / {offset})",
            "ranks": "normal score within the sample",
        }.get(self.kind, "value as given")

    def _transformed(self, X: Floats, columns: Ints | slice) -> Floats:
        if self.kind == "counts":
            return np.log2(self.offset + np.maximum(X[:, columns], 0) * self._per_million(X))
        if self.kind == "intensities":
            return np.arcsinh(X[:, columns] / self.offset)
        if self.kind == "ranks":
            known = np.maximum(np.count_nonzero(~np.isnan(X), axis=1, keepdims=True), 1)
            return ndtri((rankdata(X, axis=1, nan_policy="omit")[:, columns] - 0.5) / known)
        return X[:, columns]

    def _per_million(self, X: Floats) -> Floats:
        """Per sample, as a column, the factor to counts per million."""
        if self.shares is None:
            return np.ones((len(X), 1))
        library = X.sum(axis=1)
        for row in np.flatnonzero(np.isnan(library)):
            known = ~np.isnan(X[row])
            library[row] = (
                X[row, known].sum() * self.shares.sum() / max(self.shares[known].sum(), 1)
            )
        return 1e6 / np.where(library > 0, library, np.inf)[:, None]


def row_blocks(X: Floats) -> list[slice]:
    step = max(1, _BLOCK // X.shape[1])
    return [slice(start, start + step) for start in range(0, len(X), step)]


def _mean_shares(X: Floats) -> Floats:
    total = np.zeros(X.shape[1])
    for rows in row_blocks(X):
        counts = np.fmax(X[rows], 0)
        library = counts.sum(axis=1)
        total += (1 / np.where(library > 0, library, np.inf)) @ counts
    return np.rint(total * _BILLION / len(X))


def _stabilising_offset(X: Floats) -> float:
    """The least power of two at which faint features vary hardly more than strong ones.

    A plain logarithm magnifies the background noise of faint features until it rivals signal.
    """
    offset = 1.0
    if X.shape[1] < FEWEST_OF_AN_ASSAY:
        return offset
    X = X[:, np.argsort(np.nanmean(X, axis=0), kind="stable")[evenly_spaced(X.shape[1], 1000)]]
    typical = np.median(np.abs(X[np.abs(X) > 0]))
    spread_of = np.nanstd if np.isnan(X).any() else np.std
    while offset < 4 * typical:
        spreads = spread_of(np.arcsinh(X / offset), axis=0)
        *faint, strong = (np.median(fifth) for fifth in np.array_split(spreads, 5))
        if max(faint) <= _EVEN_ENOUGH * strong:
            break
        offset *= 2
    return offset
