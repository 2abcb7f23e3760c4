"""What the criteria see of the retained features, whatever the kernel.

Each retained feature has a *slot*. The slots in use are the first ones, and each run of eight forms
a *tile*, which compiled code scores as one.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import inlined
from mfe.engine.inputs import TrainingSet
from mfe.engine.lanes import WIDTH, Lanes, aligned_zeros, load, store
from mfe.engine.threads import Team

# Bounds are lowered by this share of their terms, far more than rounding could have raised them.
ROUNDING = 1e-11
# A pass that reads few samples of each tile asks for them this many tiles early.
AHEAD = 4


class Candidates(NamedTuple):
    """The classifier's outputs and norm without each retained feature.

    Without the feature in a slot, sample n has the output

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
    """The slot at a position of the ascending `slots`, or the last one past their end."""
    return slots[min(position, len(slots) - 1)]


class Space(ABC):
    """The training samples on the retained features, and an SVM's weight vector restricted to them.

    Results "without" have an entry per slot: the value if that slot's feature were dropped.

    Attributes
    ----------
    count : the number of retained features, which fill the first slots.
    columns : the column of X in each slot.
    closed : infinity for a slot that is empty or holds a feature to keep, else 0.
    tiles : the values of X by tile, sample and lane.
    outputs : the weight vector's product with each sample.
    norm : its squared length.
    norms : its squared length without each feature, as of the last call of `candidates`.
    """

    estimates = False

    def __init__(self, data: TrainingSet, team: Team | None = None) -> None:
        self.team = team or Team()
        n_samples, self.count = data.X.shape
        self.y, self.n_positive = data.y, data.n_positive
        self.n_slots = -(-self.count // (2 * WIDTH)) * 2 * WIDTH  # some passes take tiles in twos
        self.columns = np.arange(self.n_slots)
        self.closed = self.per_slot()
        self.closed[self.count :] = np.inf
        padded = np.zeros((n_samples, self.n_slots))
        padded[:, : self.count] = data.X
        self.tiles = aligned_zeros(self.n_slots // WIDTH, n_samples, WIDTH)
        self.tiles[:] = padded.reshape(n_samples, -1, WIDTH).swapaxes(0, 1)
        self.outputs, self.norm, self.norms = np.zeros(n_samples), 0.0, self.per_slot()

    def per_slot(self) -> Floats:
        return aligned_zeros(self.n_slots)

    @property
    def n_tiles(self) -> int:
        return -(-self.count // WIDTH)

    def over_tiles(self, work: Callable[..., Any], nanoseconds: float, *arguments: Any) -> None:
        """Call ``work(first_tile, stop_tile, *arguments)``, given the rough time of a tile."""
        self.team.share(work, self.n_tiles, nanoseconds, *arguments)

    def values(self, slots: Ints) -> Floats:
        """The features in the slots, with samples in rows."""
        return self.tiles[slots // WIDTH, :, slots % WIDTH].T

    @abstractmethod
    def candidates(self) -> Candidates: ...

    def optimistic_candidates(self) -> Candidates:
        """Cheap estimates of `candidates`, offered only if `estimates` is true.

        No positive output is too low, no negative one too high, and no norm too great or wrongly
        zero.
        """
        raise NotImplementedError

    def candidates_for(self, slots: Ints) -> Candidates:
        """Candidates that are exact for these slots, and optimistic for the others."""
        raise NotImplementedError

    @abstractmethod
    def drop(self, slots: Ints) -> None:
        """Drop the features in the ascending slots.

        From the highest down, each gap takes the last retained feature, so lower slots stay put.
        """

    @abstractmethod
    def set_dual(self, dual: Floats) -> None:
        """Take the weight vector of a new SVM."""

    @abstractmethod
    def gram(self) -> Floats: ...

    @abstractmethod
    def gram_without(self, slot: int) -> Floats: ...

    @abstractmethod
    def norm_changes(self) -> Floats:
        """Per slot, how much its drop changes the squared norm: ``|W - W(-m)|``."""

    @abstractmethod
    def reach(self) -> Floats:
        """A bound on how far any one drop moves each output, beyond a shift common to all."""

    def largest_term(self) -> float:
        """A bound on ``weights * tiles`` of the candidates, which holds until a rebuild."""
        return np.inf

    @abstractmethod
    def diameter(self) -> float:
        """The largest squared distance between two samples."""

    @abstractmethod
    def diameters_without(self) -> Floats: ...

    @abstractmethod
    def variances_without(self, shares: Floats) -> Floats:
        """The mean squared distance of the samples from their mean, both weighted by `shares`."""


@inlined
def vacate(tiles: Floats, columns: Ints, closed: Floats, slot: int, last: int) -> None:
    """Move the feature in the slot `last` into `slot`, and close `last`."""
    for sample in range(tiles.shape[1]):
        tiles[slot // WIDTH, sample, slot % WIDTH] = tiles[last // WIDTH, sample, last % WIDTH]
        tiles[last // WIDTH, sample, last % WIDTH] = 0.0
    columns[slot] = columns[last]
    closed[slot] = closed[last]
    closed[last] = np.inf
