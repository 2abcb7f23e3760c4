"""What the loop reports of one step, or of several single steps at once."""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Bools, Floats, Ints


class Step(NamedTuple):
    """Its classifier is the state's."""

    columns: list[int]  # those dropped, the best-scoring first
    score: float  # of the first
    decided_by: str
    degenerate: bool = False


class Stretch(NamedTuple):
    """Single steps, with a row for each."""

    columns: Ints
    scores: Floats
    degenerate: Bools
    classifiers: Floats  # C, scale, intercept and norm
    outputs: Floats
    decided_by: str

    @classmethod
    def empty(cls, size: int, n_samples: int, decided_by: str) -> "Stretch":
        flat = np.empty(size, np.int64), np.empty(size), np.empty(size, bool)
        return cls(*flat, np.empty((size, 4)), np.empty((size, n_samples)), decided_by)

    def first(self, size: int) -> "Stretch":
        flat = self.columns[:size], self.scores[:size], self.degenerate[:size]
        return Stretch(*flat, self.classifiers[:size], self.outputs[:size], self.decided_by)
