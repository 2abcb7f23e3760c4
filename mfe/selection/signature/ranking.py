"""Rank all features on some training samples: transform, winsorise, shrink and eliminate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.reading.names import listing
from mfe.data.transforms.preprocessing import fill_gaps, low_values, row_blocks
from mfe.data.transforms.scale import Scale, scale_note
from mfe.selection.covariates import Regression
from mfe.selection.outcomes.outcome import Outcome
from mfe.selection.signature.settings import Settings

CLIP = 2.0  # standard deviations
FEWEST_READS, FEWEST_SAMPLES = 5, 2  # a gene needs so many reads in so many samples
_SAMPLES_AT_ONCE = 16  # which fill two cache lines of a feature's row


@dataclass(frozen=True)
class Ranking:
    """The order of all features on one training set, with the transform that it was made on.

    `order` has the best first. Genes with `scarce` reads and then `constant` features come last.
    """

    scale: Scale
    order: Ints
    scarce: Bools
    constant: Bools

    @property
    def usable(self) -> Bools:
        return ~(self.scarce | self.constant)

    @property
    def ranks(self) -> Ints:
        """Each column's rank, from 1."""
        return np.argsort(self.order) + 1

    def best_values(self, X: Floats, size: int) -> Floats:
        """The best features on their scale. Constant ones stay so, whatever the library size."""
        columns = self.order[:size]
        return np.where(self.constant[columns], 0.0, self.scale.apply(X, columns))


def rank_features(
    X: Floats, outcome: Outcome, settings: Settings, train: Bools | None = None
) -> Ranking:
    """The ranking of the columns of X on the `train` samples, or on all. `outcome` is theirs."""
    from mfe.engine.pairwise.winsorising import winsorise_and_shrink  # predicting needs no numba

    samples = np.arange(len(X)) if train is None else np.flatnonzero(train)
    X = np.ascontiguousarray(X, float)
    # The samples' copy then makes room for the rows, since fresh memory is slow to get.
    room = np.empty(X.shape) if len(samples) == len(X) else X[samples]
    scale, scarce, constant, has_gaps = _survey(X if len(room) == len(X) else room, settings)
    while True:  # a second time if the transform made a feature constant
        is_scarce = scarce & ~constant & (~scarce & ~constant).any()
        turn = is_scarce + np.uint8(2) * constant
        turn[list(settings.keep)] = 0
        ranked, late = np.split(np.argsort(turn, kind="stable"), [np.count_nonzero(turn == 0)])
        rows = room.ravel()[: len(ranked) * len(samples)].reshape(-1, len(samples))
        is_constant = _fill_rows(rows, X, samples, ranked, scale)
        if not (is_constant & ~constant).any():
            break
        constant |= is_constant

    if len(ranked) > 1:
        if has_gaps:
            impute(rows.T, scale, settings)
        if outcome.covariates.size:
            Regression.fit(rows.T, outcome.covariates).remove(rows.T, outcome.covariates)
        rows[constant[ranked]] = 0
        winsorise_and_shrink(rows, CLIP)
        keep = np.searchsorted(ranked, np.array(settings.keep, np.int64))
        ranked = ranked[outcome.best_first(rows.T, keep, settings.ridge)]
    return Ranking(scale, np.concatenate([ranked, late]), is_scarce, constant)


def _survey(X: Floats, settings: Settings) -> tuple[Scale, Bools, Bools, bool]:
    """The scale, the features with too few reads, the constant ones, and whether X has a gap."""
    from mfe.engine.pairwise.rows import ColumnRanges

    scale = Scale.fit(X, settings.scale, settings.normalise, settings.as_given)
    scarce = np.zeros(X.shape[1], bool)
    if scale.kind == "counts":
        enough = (np.sum(X[rows] >= FEWEST_READS, 0, np.int32) for rows in row_blocks(X))
        scarce = np.less(sum(enough), FEWEST_SAMPLES)
        scarce[list(settings.as_given)] = False
    # Before the transform too, since dividing by the library size makes a constant count vary.
    ranges = ColumnRanges(X.shape[1])
    has_gaps = ranges.widen(X)
    return scale, scarce, ranges.constant, has_gaps


def _fill_rows(rows: Floats, X: Floats, samples: Ints, columns: Ints, scale: Scale) -> Bools:
    """Write a transformed row for each column. Returns which of all the transform left constant."""
    from mfe.engine.pairwise.rows import ColumnRanges, write_samples

    if scale.changes_nothing:
        write_samples(X, samples, columns, 0, rows)
        return np.zeros(X.shape[1], bool)
    ranges = ColumnRanges(X.shape[1])
    for first in range(0, len(samples), _SAMPLES_AT_ONCE):
        block = X[samples[first : first + _SAMPLES_AT_ONCE]]
        ranges.widen(scale.apply(block, out=block, quick=True))
        write_samples(block, np.arange(len(block)), columns, first, rows)
    return ranges.constant


def impute(values: Floats, scale: Scale, settings: Settings) -> None:
    """Fill the gaps of transformed values in place, as the settings say."""
    low = partial(low_values, doubling=scale.doubling)
    fill_gaps(values, low if settings.impute == "low" else None)


def constant_note(names: Sequence[str], constant: Bools) -> list[str]:
    """A sentence that names the constant features, if there are any."""
    if not constant.any():
        return []
    return [f"Constant features rank last: {listing(compress(names, constant), 4)}."]


def transform_note(scale: Scale, outcome: Outcome, settings: Settings) -> str:
    """The sentence on a scale that was fitted with these settings."""
    is_guess, chose_normalisation = settings.scale == "auto", settings.normalise == "auto"
    return scale_note(scale, is_guess, chose_normalisation, outcome.has_fold_changes)


def preparation_notes(
    ranking: Ranking, outcome: Outcome, names: list[str], settings: Settings
) -> list[str]:
    """Sentences on what the procedure did to the values."""
    notes = [transform_note(ranking.scale, outcome, settings)]
    if settings.as_given:
        given = listing(names[column] for column in settings.as_given)
        notes.append(f"Used as given, without normalisation or a logarithm: {given}.")
    notes += constant_note(names, ranking.constant)
    if ranking.scarce.any():
        notes.append(
            f"Features without {FEWEST_READS} reads in {FEWEST_SAMPLES} samples rank after the "
            f"others: {listing(compress(names, ranking.scarce), 4)}."
        )
    return notes
