"""The AUC of every column of a large table, by sorting each side and merging the two."""

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.pairwise.rows import write_samples

_BLOCK = 2**17  # values


def table_aucs(X: Floats, inside: Bools, columns: Ints) -> Floats:
    """For these columns, the chance that a sample `inside` has a higher value than one outside.

    Ties count half, and NaN is no value.
    """
    X, aucs = np.ascontiguousarray(X, float), np.empty(len(columns))
    sides, step = (np.flatnonzero(inside), np.flatnonzero(~inside)), max(_BLOCK // len(X), 8)
    for start in range(0, len(columns), step):
        some = columns[start : start + step]
        own, others = (np.empty((len(some), len(samples))) for samples in sides)
        for samples, rows in zip(sides, (own, others), strict=True):
            write_samples(X, samples, some, 0, rows)
            rows.sort()  # NaN goes last
        _merge(own, others, aucs[start : start + step])
    return aucs


@compiled
def _merge(inside: Floats, outside: Floats, aucs: Floats) -> None:
    for row in range(len(aucs)):
        own, others, m, n = inside[row], outside[row], inside.shape[1], outside.shape[1]
        while m > 0 and np.isnan(own[m - 1]):
            m -= 1
        while n > 0 and np.isnan(others[n - 1]):
            n -= 1
        below = up_to = halves = 0
        for value in own[:m]:
            while below < n and others[below] < value:
                below += 1
            up_to = max(up_to, below)
            while up_to < n and others[up_to] == value:
                up_to += 1
            halves += below + up_to
        aucs[row] = halves / (2 * m * n) if m * n else np.nan
