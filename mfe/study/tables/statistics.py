"""Tests of a paired difference over splits whose training sets overlap."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from mfe.arrays import Floats, Ints

ALPHA = 0.05
ROUNDING = 1e-12  # differences of errors below this are rounding, not data


@dataclass(frozen=True)
class PairedDifference:
    """The mean of `n` differences, with its standard error."""

    mean: float
    standard_error: float
    n: int

    @classmethod
    def corrected(cls, differences: Floats, test_to_train: float) -> "PairedDifference":
        """The difference with the variance of Nadeau and Bengio (2003), s^2 (1/n + test / train).

        The second term stands for the correlation between splits of one sample, which more splits
        do not average away.
        """
        n, mean = len(differences), float(np.mean(differences))
        variance = np.var(differences, ddof=1) if np.ptp(differences) > ROUNDING else 0.0
        standard_error = math.sqrt(variance * (1 / n + test_to_train))
        return cls(mean if abs(mean) > ROUNDING else 0.0, standard_error, n)

    @classmethod
    def of_trials(cls, differences: Floats, trials: Ints) -> "PairedDifference":
        """The paired t-test on the trials' means, which are independent given the data set."""
        means = [differences[trials == trial].mean() for trial in np.unique(trials)]
        return cls.corrected(np.array(means), test_to_train=0.0)

    def interval(self) -> tuple[float, float]:
        half_width = float(stdtrit(self.n - 1, 1 - ALPHA / 2)) * self.standard_error
        return self.mean - half_width, self.mean + half_width

    def p_value(self, margin: float = 0.0) -> float:
        """The two-sided p-value against a true difference of size `margin`.

        With a margin and a mean inside it, this is twice the larger p-value of the two one-sided
        tests of equivalence. Doubling leaves room for the opposite finding, a mean beyond the
        margin, and makes the test agree with the interval.
        """
        distance = abs(abs(self.mean) - margin)
        if distance <= ROUNDING:
            return 1.0
        if self.standard_error == 0:
            return 2.0 ** (1 - self.n)  # the t-test has no scale, so this is the sign test
        return 2 * float(stdtr(self.n - 1, -distance / self.standard_error))


def holm(p_values: Floats) -> Floats:
    """Holm's adjusted p-values. NaN marks a test that was not made, and does not count."""
    order = np.argsort(p_values, kind="stable")[: np.count_nonzero(~np.isnan(p_values))]
    scaled = p_values[order] * np.arange(len(order), 0, -1)
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return adjusted
