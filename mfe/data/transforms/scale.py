"""The transform of an assay: fitted on training samples, and applied to each sample alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from mfe.arrays import Floats, Ints
from mfe.data.transforms import normalisation
from mfe.data.transforms.offset import detection_limit, intensity_offset, stabilising_offset
from mfe.data.transforms.preprocessing import row_blocks, row_sums, some_columns
from mfe.data.transforms.ranks import mid_ranks
from mfe.data.transforms.scale_guess import FEWEST_OF_AN_ASSAY, evenly_spaced, guess_scale
from mfe.engine.constants import constant_columns
from mfe.errors import MFEError

_MILLION = 1e6
_PRIOR_COUNT = 0.5  # keeps a fold change finite where a class has no reads
_BASES = {"log2": 2.0, "log10": 10.0}
_SHARES = ("counts", "proportions")  # of these, only a sample's shares mean anything


@dataclass(frozen=True)
class Scale:
    """How values are normalised and put on a log scale.

    Attributes
    ----------
    kind : "counts" and "proportions" become log2(offset + x), "intensities" asinh(x / offset),
        and "ranks" each sample's normal scores. "log2", "log10" and "none" stay.
    offset : about where the transform turns from linear to logarithmic.
    shares : each feature's mean share of a sample's total, in parts per billion. They make up for
        features that a new sample lacks. None if samples are not normalised.
    method : what gives a sample's size, if there are shares: "total", "ratios" or "quotient".
    reference : per feature, what the last two compare a sample with.
    level : the size that every sample is brought to.
    as_given : columns that are no part of the assay, and are left as they are.
    """

    kind: str
    offset: float = 1.0
    shares: Floats | None = None
    method: str = "total"
    reference: Floats | None = None
    level: float = _MILLION
    as_given: tuple[int, ...] = ()

    @classmethod
    def fit(
        cls, X: Floats, kind: str = "auto", normalise: str = "auto", as_given: Sequence[int] = ()
    ) -> "Scale":
        scale = cls(kind, as_given=tuple(as_given))
        X = scale.assay(X)
        scale = replace(scale, kind=guess_scale(X) if kind == "auto" else kind)
        scale = scale._with_normalisation(X, normalise)
        return replace(scale, offset=scale._fitted_offset(X))

    @property
    def normalisation(self) -> str:
        """ "total", "ratios", "quotient" or "none"."""
        return "none" if self.shares is None else self.method

    @property
    def changes_nothing(self) -> bool:
        return self.shares is None and self.kind in ("none", *_BASES)

    @property
    def doubling(self) -> float | None:
        """What a doubling adds to a transformed value well above the offset; None if unknown."""
        steps = {"counts": 1.0, "proportions": 1.0, "intensities": np.log(2)}
        return (steps | {"log2": 1.0, "log10": np.log10(2)}).get(self.kind)

    @property
    def formula(self) -> str:
        offset = f"{self.offset:,.0f}" if self.offset >= 1 else f"{self.offset:.2g}"
        is_plain = self.shares is None
        if self.kind in _SHARES:
            unit = self.kind if is_plain or self.kind == "counts" else "parts"
            return f"log2({offset} + {unit}{'' if is_plain else ' per million'})"
        if self.kind == "intensities":
            return "asinh(x)" if self.offset == 1 else f"asinh(x / {offset})"
        if self.kind == "ranks":
            return "normal score within the sample"
        return "value as given" if is_plain else "normalised value"

    def apply(
        self,
        X: Floats,
        columns: Ints | None = None,
        out: Floats | None = None,
        *,
        quick: bool = False,
    ) -> Floats:
        """Those columns of X, or all, transformed. X has all the features; `out` may be X.

        With `quick`, counts take a compiled logarithm, whose last digit may differ.
        """
        wanted = slice(None) if columns is None else columns
        if out is None:
            out = np.empty((len(X), X.shape[1] if columns is None else len(columns)))
        is_given = np.isin(np.arange(X.shape[1])[wanted], self.as_given)
        for rows in row_blocks(X):
            values = self._transformed(self.assay(X[rows]), wanted, quick)
            out[rows] = np.where(is_given, X[rows][:, wanted], values) if self.as_given else values
        return out

    def assay(self, X: Floats) -> Floats:
        """X, with NaN in the columns that are used as given."""
        if self.as_given:
            X = X.copy()
            X[:, list(self.as_given)] = np.nan
        return X

    def linear(self, X: Floats) -> Floats:
        """Untransformed values as amounts, which undoes a logarithm that they came with."""
        return _BASES[self.kind] ** np.minimum(X, 100) if self.kind in _BASES else X

    def sizes(self, X: Floats) -> Floats:
        """Each sample's size, such as that of its library. X holds amounts of the assay alone."""
        if self.shares is None:
            return np.full(len(X), self.level)
        if self.reference is None:
            return normalisation.totals(X, self.shares)
        return normalisation.median_ratios(X, self.reference)

    def log2_ratio(self, first: Floats, second: Floats) -> Floats:
        """The log2 fold change between two levels on this scale; NaN where it gives none."""
        if self.kind in _BASES:
            return (first - second) * np.log2(_BASES[self.kind])
        levels = np.array([first, second])
        with np.errstate(over="ignore"):  # in columns that are used as given
            if self.kind == "counts":
                levels = np.exp2(levels) - self.offset + _PRIOR_COUNT
            elif self.kind == "proportions":
                levels = np.exp2(levels)
            elif self.kind == "intensities":
                levels = np.sinh(levels)
            else:
                return np.full_like(first, np.nan)
        logs = np.log2(np.where((levels > 0) & np.isfinite(levels), levels, np.nan))
        return logs[0] - logs[1]

    def _with_normalisation(self, X: Floats, method: str) -> "Scale":
        is_auto = method == "auto"
        if is_auto:
            has_library = self.kind == "counts" and X.shape[1] >= FEWEST_OF_AN_ASSAY
            method = "total" if has_library or self.kind == "proportions" else "none"
        if method == "none":
            return self
        if self.kind == "none" and (X < 0).any():
            raise MFEError(
                f"Values that may be negative cannot be normalised by {method!r}. If they are "
                "logarithms, give the scale as log2 or log10."
            )
        X = self.linear(X)
        shares, reference, level = normalisation.mean_shares(X), None, _MILLION
        if is_auto and self.kind == "counts" and normalisation.totals_mislead(X, shares):
            method = "ratios"
        if method == "ratios":
            reference = normalisation.ratio_reference(X)
        elif method == "quotient":
            reference = normalisation.quotient_reference(X, shares)
        if reference is not None:
            reference = normalisation.in_units_of_totals(reference, X, shares)
        if self.kind not in _SHARES:  # which keep their own unit
            level = float(f"{np.median(normalisation.totals(X, shares)):.2g}") or 1.0
        return replace(self, shares=shares, method=method, reference=reference, level=level)

    def _fitted_offset(self, X: Floats) -> float:
        if self.kind == "proportions":
            return detection_limit(X * self._factors(X))
        if self.kind not in ("counts", "intensities"):
            return 1.0
        varying = np.flatnonzero(~constant_columns(X))
        columns, factors = varying[evenly_spaced(len(varying), 4000)], self._factors(X)
        if self.kind == "counts":  # log(c + x) and asinh(x / 2c) bend alike
            return stabilising_offset(X, 1.0, columns, factors / 2)
        is_per_million = np.abs(row_sums(X) / _MILLION - 1).max() < 0.01
        return intensity_offset(some_columns(X, columns) * factors, bool(is_per_million))

    def _transformed(self, X: Floats, columns: Ints | slice, quick: bool) -> Floats:
        if self.kind == "ranks":
            known = np.maximum(np.count_nonzero(~np.isnan(X), axis=1, keepdims=True), 1)
            return scipy.special.ndtri((mid_ranks(X)[:, columns] - 0.5) / known)
        if self.kind in _SHARES:
            values = X[:, columns] if isinstance(columns, slice) else X.take(columns, axis=1)
            if quick:
                from mfe.engine.logarithm import log2_of_amounts  # predicting does without numba

                return log2_of_amounts(values, self._factors(X), self.offset)
            values = np.maximum(values, 0.0)
            values *= self._factors(X)
            values += self.offset
            return np.log2(values, out=values)
        if self.shares is None:
            values = X[:, columns]
        elif self.kind in _BASES:
            factors = self._factors(self.linear(X))
            shifts = np.log(np.where(factors > 0, factors, 1)) / np.log(_BASES[self.kind])
            values = X[:, columns] + shifts
        else:
            values = X[:, columns] * self._factors(X)
        return np.arcsinh(values / self.offset) if self.kind == "intensities" else values

    def _factors(self, X: Floats) -> Floats:
        """Per sample, as a column, the factor that brings it to the common level."""
        sizes = self.sizes(X)
        return self.level / np.where(sizes > 0, sizes, np.inf)[:, None]


def scale_note(
    scale: Scale, is_guess: bool, chose_normalisation: bool = True, has_fold_changes: bool = False
) -> str:
    """One sentence on what was done to the values, and why."""
    are = f"The values {'look like' if is_guess else 'are'}"
    by = {
        "total": "library size" if scale.kind == "counts" else "each sample's total",
        "ratios": "median-of-ratios size factors",
        "quotient": "each sample's median quotient",
    }.get(scale.normalisation)
    if scale.normalisation == "ratios" and chose_normalisation:
        by = f"{by}, since a few features take a varying share of the reads"
    normalised = f"normalised by {by}"
    if scale.kind == "counts":
        if not by and chose_normalisation:
            done = "are too few to give a library size, so sequencing depth is not corrected"
        else:
            done = f"were {normalised}" if by else "were not corrected for sequencing depth"
        return f"{are} raw counts, and {done}: {scale.formula}."
    if scale.kind in ("proportions", "intensities"):
        what = "raw intensities" if scale.kind == "intensities" else "relative abundances"
        logged = f"{normalised} and put on a log scale" if by else "put on a log scale"
        return f"{are} {what}, and were {logged}: {scale.formula}."
    if scale.kind in _BASES:
        base = f"fold changes take base {_BASES[scale.kind]:g}"
        if is_guess:
            base = "base 2 was assumed for fold changes (--scale log10 sets base 10)"
        said = f"{are} logarithms, and were {normalised if by else 'left so'}"
        return f"{said}; {base}." if has_fold_changes else f"{said}."
    if scale.kind == "ranks":
        return "Each sample's values were replaced by the normal scores of their ranks."
    return f"The values were {normalised if by else 'used as they are'}."
