"""Rank all features on some training samples: log scale, tame outliers, damp, eliminate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.transforms.preprocessing import fill_gaps
from mfe.data.transforms.scale import Scale
from mfe.engine.constants import constant_columns
from mfe.engine.elimination.schedule import scheduled_sizes
from mfe.engine.pairwise.ranking import eliminate_pairwise
from mfe.engine.settings import EliminationSettings

CLIP = 2.0  # standard deviations
FEWEST_READS, FEWEST_SAMPLES = 5, 2  # a gene needs so many reads in so many samples
_TENTHS = EliminationSettings(step=0.1)


@dataclass(frozen=True)
class Ranking:
    """`order` has all columns, the best first. Scarce and then constant ones come last."""

    scale: Scale
    order: Ints
    scarce: Bools
    constant: Bools

    @property
    def usable(self) -> Bools:
        return ~(self.scarce | self.constant)


def rank_features(X: Floats, y: Ints, scale_kind: str, keep: Sequence[int]) -> Ranking:
    """X is overwritten, to save memory. `y` holds class codes, which may have gaps."""
    scale = Scale.fit(X, scale_kind)
    # Before the transform too, since dividing by the library size makes a constant count vary.
    constant = constant_columns(X)
    scarce = np.zeros_like(constant)
    if scale.kind == "counts":
        scarce = np.count_nonzero(X >= FEWEST_READS, axis=0) < FEWEST_SAMPLES
    scale.apply(X, out=X)
    constant |= constant_columns(X)
    scarce &= ~constant & (~scarce & ~constant).any()

    turn = scarce + 2 * constant
    turn[list(keep)] = 0
    ranked, late = np.split(np.argsort(turn, kind="stable"), [np.count_nonzero(turn == 0)])
    if len(ranked) > 1 and len(np.unique(y)) > 1:
        values = X if len(late) == 0 else X.take(ranked, axis=1)
        _tame_and_damp(values, constant[ranked])
        ranked = ranked[_best_first(values, y, np.flatnonzero(np.isin(ranked, keep)))]
    return Ranking(scale, np.concatenate([ranked, late]), scarce, constant)


def _tame_and_damp(X: Floats, constant: Bools) -> None:
    fill_gaps(X)
    X[:, constant] = 0
    spread = _standardise(X)
    np.clip(X, -CLIP, CLIP, out=X)
    _standardise(X)
    if spread.any():
        X *= spread / (spread + np.median(spread[spread > 0]))


def _standardise(X: Floats) -> Floats:
    """In place. Returns the standard deviations."""
    X -= X.mean(axis=0)
    spread = np.sqrt(np.einsum("ij,ij->j", X, X) / len(X))
    X /= np.where(spread > 0, spread, np.inf)
    return spread


def _best_first(X: Floats, y: Ints, keep: Ints) -> Ints:
    codes, n_columns = np.unique(y, return_inverse=True)[1], X.shape[1]
    sizes = [*scheduled_sizes(n_columns, _TENTHS), 0]
    steps = eliminate_pairwise(X.T, codes, sizes, keep, overwrite=True)
    return np.concatenate([columns for columns, _ in steps])[::-1]
