"""Covariates: columns such as age and sex, to which the features are to add something."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mfe.arrays import Floats
from mfe.data.cohort import Cohort
from mfe.data.grid.numbers import MISSING_LABELS, to_number
from mfe.data.labels.classes import canonical
from mfe.data.labels.quantities import to_quantities
from mfe.data.reading.names import is_bookkeeping, listing, means
from mfe.data.transforms.preprocessing import Scaler, central_values, row_blocks, row_sums
from mfe.errors import MFEError

# Covariates that need no column, since each sample's own values give them.
TECHNICAL: dict[str, Callable[[Floats], Floats]] = {
    "library_size": lambda X: np.log2(np.maximum(row_sums(X), 1)),
    "features_detected": lambda X: np.count_nonzero(X > 0, axis=1).astype(float),
    "share_missing": lambda X: np.isnan(X).mean(axis=1),
}
_ORDERED = re.compile(r"date|run(no|nr|num|number)?")  # unlike ids, their order means something


@dataclass(frozen=True)
class Covariate:
    """A column of the sheet, and how it becomes numbers.

    `levels` is empty for a number. Otherwise each level but the first gets a column of 0 and 1.
    """

    name: str
    levels: tuple[str, ...] = ()

    @classmethod
    def of(cls, name: str, entries: Sequence[str]) -> "Covariate":
        levels = sorted(set(map(canonical, set(entries))) - MISSING_LABELS)
        if len(levels) > most_levels(len(entries)):  # such as dates, or the order of the runs
            is_number = np.isfinite(list(to_quantities(levels).values())).all()
            is_number &= not is_bookkeeping(name) or means(name, _ORDERED)
        else:  # batch 3 is not thrice batch 1
            is_number = np.isfinite([to_number(level) for level in levels]).all()
            is_number &= not is_bookkeeping(name)
        return cls(name, () if is_number else tuple(levels))

    @property
    def width(self) -> int:
        return max(1, len(self.levels) - 1)

    def encode(self, entries: Sequence[str]) -> Floats:
        """A row for each entry, with NaN for one that is missing or unknown."""
        keys = {entry: canonical(entry) for entry in set(entries)}
        if not self.levels:
            known = to_quantities(set(keys.values()) - MISSING_LABELS)
            numbers = np.array([[known.get(keys[entry], np.nan)] for entry in entries])
            return np.where(np.isfinite(numbers), numbers, np.nan)
        code_of = {level: code for code, level in enumerate(self.levels)}
        codes = np.array([[code_of.get(keys[entry], np.nan)] for entry in entries])
        return np.where(np.isnan(codes), np.nan, codes == 1 + np.arange(self.width))


def most_levels(n_samples: int) -> int:
    """How many categories a column can have, if they are to hold five samples each."""
    return max(2, n_samples // 5)


def find_covariates(cohort: Cohort, names: Sequence[str]) -> list[Covariate]:
    """The covariates of these names, if a model can use them."""
    found = []
    for name in dict.fromkeys(names):
        each = (
            Covariate(name) if name in TECHNICAL else Covariate.of(name, cohort.annotations[name])
        )
        numbers = sum(np.isfinite(to_number(level)) for level in each.levels)
        if len(each.levels) > 5 and numbers > 0.8 * len(each.levels) and not is_bookkeeping(name):
            word = next(level for level in each.levels if not np.isfinite(to_number(level)))
            raise MFEError(f"Covariate {name!r} holds numbers, but also {word!r}. Correct that.")
        if len(each.levels) > len(cohort.y) / 3:
            raise MFEError(
                f"Covariate {name!r} has {len(each.levels)} different values, too many for "
                f"{len(cohort.y)} samples. If it marks patients, give it to --groups."
            )
        values = covariate_values([each], cohort, cohort.X, [])
        if np.isnan(values).all() or np.nanmin(values) == np.nanmax(values):
            raise MFEError(f"Covariate {name!r} is the same in every sample. Leave it out.")
        found.append(each)
    return found


def covariate_values(
    covariates: Sequence[Covariate], cohort: Cohort, X: Floats, notes: list[str]
) -> Floats:
    """The covariates as columns of numbers. X holds the cohort's values of the assay."""
    columns = [np.empty((len(X), 0))]
    for each in covariates:
        if each.name in TECHNICAL:
            columns.append(TECHNICAL[each.name](X)[:, None])
            continue
        columns.append(each.encode(cohort.annotations[each.name]))
        if len(rows := np.flatnonzero(np.isnan(columns[-1][:, 0]))):
            samples = listing(cohort.sample_names[row] for row in rows)
            notes.append(
                f"Covariate {each.name!r} is missing or unknown, and was given a typical value of "
                f"the training samples, for: {samples}."
            )
    return np.hstack(columns)


@dataclass(frozen=True)
class Regression:
    """What the covariates say of each feature, by least squares on the training samples.

    `slopes` has a row for each standardised covariate, and a column for each feature.
    """

    scaler: Scaler
    slopes: Floats

    @classmethod
    def fit(cls, values: Floats, covariates: Floats) -> "Regression":
        scaler = covariate_scaler(covariates)
        return cls(scaler, np.linalg.pinv(scaler.apply(covariates)) @ values)

    def remove(self, values: Floats, covariates: Floats) -> Floats:
        """Subtract that from the values, in place, and return them."""
        standardised = self.scaler.apply(covariates)
        for rows in row_blocks(values) if len(self.slopes) else ():
            values[rows] -= standardised[rows] @ self.slopes
        return values


def covariate_scaler(covariates: Floats) -> Scaler:
    return Scaler.fit(covariates, central_values(covariates))
