"""A logarithm for whole tables of counts. NumPy's takes five to ten times as long on them."""

import numpy as np

from mfe.arrays import Floats
from mfe.engine.compiled import compiled, inlined
from mfe.engine.lanes import (
    WIDTH,
    Lanes,
    binary_exponent,
    broadcast,
    load,
    mantissa,
    maximum,
    multiply_add,
    store,
)

_SERIES = tuple(2 / np.log(2) / order for order in range(21, 0, -2))  # of atanh, in base 2


def log2_of_amounts(X: Floats, factors: Floats, offset: float) -> Floats:
    """``log2(offset + factors * max(X, 0))`` to a few units in the last place. NaN stays NaN.

    `factors` has one for each row, and `offset` is positive.
    """
    logs = np.empty((len(X), X.shape[1] + -X.shape[1] % WIDTH))
    _fill_logs(np.ascontiguousarray(X, float), factors.ravel(), float(offset), logs)
    return logs[:, : X.shape[1]]


@compiled
def _fill_logs(X: Floats, factors: Floats, offset: float, logs: Floats) -> None:
    whole, rest = X.shape[1] - X.shape[1] % WIDTH, np.zeros(WIDTH)
    for row in range(len(X)):
        for at in range(whole, X.shape[1]):
            rest[at - whole] = X[row, at]
        for at in range(0, X.shape[1], WIDTH):
            values = load(X, (row, at)) if at < whole else load(rest, 0)
            store(logs, (row, at), _log2(maximum(0.0, values) * factors[row] + offset))


@inlined
def _log2(x: Lanes) -> Lanes:
    ratio = (mantissa(x) - 1.0) / (mantissa(x) + 1.0)
    square, series = ratio * ratio, broadcast(_SERIES[0])
    for order in range(1, len(_SERIES)):
        series = multiply_add(series, square, _SERIES[order])
    return multiply_add(series, ratio, binary_exponent(x) + (x - x))  # the last term keeps a NaN
