"""What a check is given, and what it gives back."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from mfe.arrays import Floats, Ints
from mfe.data.cohort import Cohort
from mfe.data.transforms.preprocessing import fill_gaps, some_columns, standardise
from mfe.data.transforms.ranks import mid_ranks
from mfe.data.transforms.scale import Scale
from mfe.data.transforms.scale_guess import evenly_spaced
from mfe.engine.constants import constant_columns
from mfe.selection.folds import group_means

MOST_IN_A_PROFILE = 2000
_COMMON = 0.2  # of the samples


@dataclass(frozen=True)
class Finding:
    """A reason to distrust a result.

    Attributes
    ----------
    sentence : what was seen, and what to do about it.
    weight : from 0 to 1. The weightiest come first.
    clause : how it continues a headline after "but"; empty if it is not grave enough for that.
    flag : the option that deals with it.
    column : the column of the sheet that it is about, if any.
    """

    sentence: str
    weight: float = 0.0
    clause: str = ""
    flag: str = ""
    column: str | None = None

    def within(self, cohort: str) -> "Finding":
        """The finding, said of one of several cohorts."""
        clause = self.clause and f"{self.clause} in {cohort}"
        return Finding(f"In {cohort}: {self.sentence}", self.weight, clause)


@dataclass(frozen=True)
class Evidence:
    """All that the checks look at.

    Attributes
    ----------
    scores : per sample and class or half, how it is favoured out of fold; None if unknown.
    label : the name of the label, if the user gave it.
    handled : the columns that the user gave as the batch or as covariates.
    """

    cohort: Cohort
    scale: Scale
    impute: str | None = None
    scores: Floats | None = None
    label: str | None = None
    handled: tuple[str, ...] = ()

    @cached_property
    def profiles(self) -> Floats:
        """Up to 2,000 features that vary, transformed, without gaps and standardised.

        Of more, the better measured are taken.
        """
        X = self.cohort.X
        columns = np.setdiff1d(
            evenly_spaced(X.shape[1], 2 * MOST_IN_A_PROFILE), self.scale.as_given
        )
        some = some_columns(X, columns)
        # Standardised, a rare taxon would make copies of the two samples that have it.
        is_common = np.mean(~np.isnan(some) & (some != 0), axis=0) >= _COMMON
        values = self.scale.apply(X, columns[is_common & ~constant_columns(some)], quick=True)
        values = some_columns(values, np.flatnonzero(~constant_columns(values)))
        if values.shape[1] > MOST_IN_A_PROFILE:
            best = np.argsort(-np.nanmean(values, axis=0), kind="stable")[:MOST_IN_A_PROFILE]
            values = some_columns(values, np.sort(best))
        fill_gaps(values)
        standardise(values)
        return values

    @property
    def terms(self) -> "Terms":
        return Terms.of(self.cohort)

    def by_group(self, values: Floats) -> tuple[Floats, Ints]:
        """The mean of each group's rows, and its class. Groups are what is independent."""
        means, first = group_means(values, self.cohort.y, self.cohort.groups)
        return means, self.cohort.y[first]


class Terms(NamedTuple):
    """What sentences call the classes, or the halves of an outcome that has no classes."""

    noun: str = "class"
    sides: str = "the classes"
    one: str = "one class"
    within: str = "within a class"

    @classmethod
    def of(cls, cohort: Cohort) -> "Terms":
        if cohort.target is None:
            return cls()
        sides = " and ".join(cohort.class_names)
        return cls("outcome", sides, "one half of the outcome", "among like outcomes")


def outcome_columns(cohort: Cohort) -> Floats:
    """The outcome as `association` takes it. A number counts in full, and not only by its half."""
    return one_hot(cohort.y) if cohort.target is None else ranks(cohort.target.levels[:, None])


def association(first: Floats, second: Floats, given: Floats | None = None) -> tuple[float, float]:
    """The p-value and the strength, from 0 to 1, of the link between two sets of columns.

    This is Pillai's trace with its chi-squared approximation. For ranks and classes it is Kruskal
    and Wallis's test, and for two sets of classes Pearson's. What is `given` is regressed out.
    """
    ones = np.ones((len(first), 1))
    known = (
        ones / len(ones) ** 0.5 if given is None else scipy.linalg.orth(np.hstack([ones, given]))
    )
    bases = []
    for each in (first, second):
        left, lengths, _ = np.linalg.svd(each - known @ (known.T @ each), full_matrices=False)
        bases.append(left[:, lengths > 1e-8 * np.linalg.norm(each)])
    if not (shared := bases[0].T @ bases[1]).size:
        return 1.0, 0.0
    trace = float(np.square(shared).sum())
    p_value = scipy.special.chdtrc(shared.size, (len(first) - known.shape[1]) * trace)
    return float(p_value), trace / min(shared.shape)


def ranks(values: Floats) -> Floats:
    """The ranks within each column."""
    return mid_ranks(values.T).T


def one_hot(codes: Ints) -> Floats:
    return (codes[:, None] == np.unique(codes)).astype(float)
