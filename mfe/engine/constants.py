"""Features that do not vary."""

import numpy as np

from mfe.arrays import Bools, Floats

_ROUNDING = 1e-12


def constant_columns(X: Floats) -> Bools:
    """Which columns have values that differ by rounding at most. NaN is no value."""
    return is_constant(np.fmin.reduce(X, axis=0), np.fmax.reduce(X, axis=0))


def is_constant(low: Floats, high: Floats) -> Bools:
    """As `constant_columns`, from the least and the greatest value of each."""
    return ~(high - low > _ROUNDING * np.maximum(-low, high))
