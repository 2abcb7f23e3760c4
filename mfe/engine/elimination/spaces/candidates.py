"""What criteria see of the candidates, whatever the kernel.

Each retained feature has a *slot*. The slots in use are the first ones, and each run of eight
forms a *tile*, which compiled code scores as one.
"""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import inlined
from mfe.engine.lanes import WIDTH, Lanes, load, store

# Bounds are lowered by this share of their terms, far more than rounding could have raised them.
ROUNDING = 1e-11
# A pass that reads few samples of each tile asks for them this many tiles early.
AHEAD = 4


class Candidates(NamedTuple):
    """Without the feature in a slot, sample n has the output

        s_n(-m) = outputs[n] - weights[slot] * tiles[slot // 8, n, slot % 8]

    and the weight vector has the squared norm ``W(-m) = norms[slot]``. Positive samples come first.
    """

    outputs: Floats
    weights: Floats
    tiles: Floats
    norms: Floats
    n_positive: int


@inlined
def tiles_for(count: int) -> int:
    return (count + WIDTH - 1) // WIDTH


@inlined
def output_without(candidates: Candidates, tile: int, sample: int) -> Lanes:
    weights = load(candidates.weights, tile * WIDTH)
    # An unsigned index saves the test for one that counts from the end.
    return candidates.outputs[np.uintp(sample)] - weights * load(candidates.tiles, (tile, sample))


@inlined
def gather_outputs(candidates: Candidates, slots: Ints, start: int, rows: Floats) -> None:
    """Fill the lanes of `rows` with the outputs without each of eight `slots`, from `start`."""
    first, end = slots[start], start + WIDTH - 1
    if first % WIDTH == 0 and end < len(slots) and slots[end] == first + WIDTH - 1:
        for sample in range(len(rows)):
            store(rows, sample, output_without(candidates, first // WIDTH, sample))
        return
    for lane in range(WIDTH):
        slot = _slot_at(slots, start + lane)
        weight = candidates.weights[slot]
        for sample in range(len(rows)):
            value = candidates.tiles[slot // WIDTH, sample, slot % WIDTH]
            rows[sample, lane] = candidates.outputs[sample] - weight * value


@inlined
def gather(values: Floats, slots: Ints, start: int, scratch: Floats) -> Lanes:
    for lane in range(WIDTH):
        scratch[lane] = values[_slot_at(slots, start + lane)]
    return load(scratch, 0)


@inlined
def _slot_at(slots: Ints, position: int) -> int:
    """Slots ascend. Lanes past their end repeat the last one."""
    return slots[min(position, len(slots) - 1)]
