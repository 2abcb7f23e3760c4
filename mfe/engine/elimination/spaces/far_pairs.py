"""The largest distance between samples without each feature, for the linear kernel.

A drop only shortens distances. So with the pairs in falling order of distance, the search for a
candidate ends at the first pair that is no longer than the longest it has found. And an
old distance is a ceiling on the present one, so most pairs need no new distance in most steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Floats
from mfe.engine.compiled import compiled, inlined
from mfe.engine.elimination.spaces.space import AHEAD, ROUNDING
from mfe.engine.lanes import (
    WIDTH,
    Lanes,
    broadcast,
    least_lane,
    load,
    mask_bits,
    maximum,
    prefetch,
    store,
)

N_SORTED = 32  # searches seldom go further, so the other pairs stay in any order
_STRIDE = 4  # pairs between two tests for the end of a search, whose outcome is hard to predict

Pairs = NDArray[np.uint32]


class FarPairs(NamedTuple):
    """The Gram matrix, and the pairs with their distances as `rank_pairs` leaves them."""

    gram: Floats
    pairs: Pairs
    distances: Floats


NO_PAIRS = FarPairs(np.empty((0, 0)), np.empty((0, 2), np.uint32), np.empty(0))


def all_pairs(n_samples: int) -> tuple[Pairs, Floats]:
    """Each pair of samples, and a ceiling on its distance."""
    pairs = np.column_stack(np.triu_indices(n_samples, 1)).astype(np.uint32)
    return pairs, np.full(len(pairs), np.inf)


@compiled
def rank_pairs(far: FarPairs) -> None:
    """Bring the longest pairs to the front, with their distances falling. The rest get ceilings.

    The order left by the step before is nearly right, which suits an insertion sort.
    """
    (gram, pairs, distances), margin = far, 0.0
    for sample in range(len(gram)):
        margin += ROUNDING * gram[sample, sample]
    for pair in range(min(len(pairs), N_SORTED)):
        _insert(far, pair)
    for start in range(N_SORTED, len(pairs), WIDTH):
        whole = start + WIDTH <= len(pairs)
        if whole and not mask_bits(load(distances, start) > distances[N_SORTED - 1]):
            continue
        for pair in range(start, min(start + WIDTH, len(pairs))):
            if distances[pair] > distances[N_SORTED - 1]:
                _insert(far, pair)
                distances[pair] += margin


@inlined
def _insert(far: FarPairs, pair: int) -> None:
    """Renew a pair's distance, and move the pair ahead of the sorted ones that are shorter."""
    (gram, pairs, distances), place = far, np.uintp(pair)
    i, j, distance = pairs[place, 0], pairs[place, 1], _distance(gram, pairs, pair)
    for rank in range(min(pair, N_SORTED) - 1, -1, -1):
        above = np.uintp(rank)
        if not distances[above] < distance:
            break
        pairs[place, 0], pairs[place, 1] = pairs[above, 0], pairs[above, 1]
        distances[place], place = distances[above], above
    pairs[place, 0], pairs[place, 1], distances[place] = i, j, distance


@compiled
def fill_diameters(
    first_tile: int, stop_tile: int, far: FarPairs, tiles: Floats, out: Floats
) -> None:
    gram, pairs, distances = far
    n_sorted = min(len(pairs), N_SORTED) // _STRIDE * _STRIDE
    for tile in range(first_tile, stop_tile):
        longest = broadcast(0.0)
        for first in range(0, n_sorted, _STRIDE):
            if not mask_bits(longest < distances[first]):
                break
            for offset in range(_STRIDE):
                pair = first + offset
                longest = maximum(distances[pair] - _term(pairs, pair, tiles, tile), longest)
        else:
            shortest = least_lane(longest)
            for pair in range(n_sorted, len(pairs)):
                if distances[pair] > shortest:
                    without = _distance(gram, pairs, pair) - _term(pairs, pair, tiles, tile)
                    longest = maximum(without, longest)
        store(out, tile * WIDTH, longest)


@inlined
def _distance(gram: Floats, pairs: Pairs, pair: int) -> float:
    i, j = pairs[pair, 0], pairs[pair, 1]
    return max(gram[i, i] + gram[j, j] - 2 * gram[i, j], 0.0)


@inlined
def _term(pairs: Pairs, pair: int, tiles: Floats, tile: int) -> Lanes:
    prefetch(tiles, (tile + AHEAD, pairs[pair, 0]))
    prefetch(tiles, (tile + AHEAD, pairs[pair, 1]))
    difference = load(tiles, (tile, pairs[pair, 0])) - load(tiles, (tile, pairs[pair, 1]))
    return difference * difference
