"""Each sample's nearest others, in memory that grows only linearly with the samples."""

from itertools import combinations_with_replacement

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.selection.workers import in_threads

_BLOCK_ROWS, _MOST_BLOCKS = 1000, 20


def nearest_neighbours(
    profiles: Floats, count: int, n_jobs: int | None = None
) -> tuple[Ints, Floats]:
    """The `count` nearest of each sample, and their distances as one less the correlation."""
    unit = np.empty(profiles.shape, np.float32)
    np.subtract(profiles, profiles.mean(axis=1, keepdims=True), out=unit)
    unit /= np.maximum(np.sqrt(np.vecdot(unit, unit)), 1e-30)[:, None]
    n_blocks = min(max(len(unit) // _BLOCK_ROWS, 1), _MOST_BLOCKS)
    blocks, parts = np.array_split(np.arange(len(unit)), n_blocks), np.array_split(unit, n_blocks)
    # Per sample, its nearest in each block.
    near = np.empty((len(unit), n_blocks, count), np.int64)
    apart = np.empty(near.shape, np.float32)

    def compare(first: int, second: int) -> None:
        between = 1 - parts[first] @ parts[second].T
        if first == second:
            np.fill_diagonal(between, np.inf)
        for (own, other), each in {(second, first): between.T, (first, second): between}.items():
            nearest = np.argpartition(np.ascontiguousarray(each), count - 1)[:, :count]
            near[blocks[own], other] = blocks[other][nearest]
            apart[blocks[own], other] = np.take_along_axis(each, nearest, axis=1)

    pairs = list(combinations_with_replacement(range(n_blocks), 2))
    in_threads(compare, pairs, n_jobs if n_blocks > 1 else 1, None)
    order = np.argsort(apart.reshape(len(unit), -1), kind="stable")[:, :count]
    chosen = (np.arange(len(unit))[:, None], *np.divmod(order, count))
    return near[chosen], np.maximum(apart[chosen], 0).astype(float)
