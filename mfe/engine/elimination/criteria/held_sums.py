"""Each feature's sum over the violated pairs, kept from step to step, for the linear kernel.

At a small C nearly all samples are violated, and from one step to the next the same ones. With
these sums, a candidate's rough bound needs no pass over its samples.
"""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.elimination.criteria.qp1_plan import Plan
from mfe.engine.elimination.spaces.candidates import Candidates, tiles_for
from mfe.engine.lanes import WIDTH, aligned_zeros, load, spread, store

_MOST_UPDATES = 5000  # so that their rounding stays far below the plan's allowance


class HeldSums(NamedTuple):
    sums: Floats  # per slot, of `signs` times the feature
    columns: Ints  # per slot, the column that its sum is of
    signs: Floats  # per sample, its class if it is held, else 0
    updates: Ints  # their number since the sums were zero

    @classmethod
    def empty(cls, n_slots: int, n_samples: int) -> "HeldSums":
        """With no slots, it is never used."""
        sums, columns = aligned_zeros(n_slots), np.arange(n_slots)
        return cls(sums, columns, np.zeros(n_samples), np.zeros(1, np.int64))


@compiled
def renewed_sums(
    held: HeldSums, candidates: Candidates, columns: Ints, count: int, order: Ints, plan: Plan
) -> Floats:
    """The sums for this step, or none if the plan is not one of whole shares at a single C."""
    sums, signs, tiles = held.sums, held.signs, candidates.tiles
    if not len(sums) or len(plan.costs) != 1 or plan.shares[0] < 1 or plan.n_held[0] < 1:
        return sums[:0]
    if held.updates[0] > _MOST_UPDATES:
        sums.fill(0.0)
        signs.fill(0.0)
        held.updates[0] = 0
    for tile in range(np.uintp(tiles_for(count))):
        first, moved = tile * np.uintp(WIDTH), 0
        for lane in range(np.uintp(WIDTH)):
            moved |= held.columns[first + lane] ^ columns[first + lane]
        if moved:
            total = spread(0.0)
            for sample in range(len(signs)):
                total += signs[sample] * load(tiles, (tile, sample))
            store(sums, first, total)
            for lane in range(np.uintp(WIDTH)):
                held.columns[first + lane] = columns[first + lane]
    for place in range(len(order)):
        sample, side, rank = order[place], 1.0, place
        if place >= candidates.n_positive:
            side, rank = -1.0, place - candidates.n_positive
        sign = side * (rank <= plan.n_held[0])
        change = sign - signs[sample]
        if change != 0:
            for start in range(0, count, WIDTH):
                values = load(tiles, (start // WIDTH, sample))
                store(sums, start, load(sums, start) + change * values)
            signs[sample] = sign
            held.updates[0] += 1
    return sums
