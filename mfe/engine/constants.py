"""Features that do not vary."""

import numpy as np

from mfe.arrays import Bools, Floats

_ROUNDING = 1e-12


def constant_columns(X: Floats) -> Bools:
    """Which columns have values that differ by rounding at most. NaN is no value."""
    low, high = np.fmin.reduce(X, axis=0), np.fmax.reduce(X, axis=0)
    return ~(high - low > _ROUNDING * np.maximum(-low, high))
