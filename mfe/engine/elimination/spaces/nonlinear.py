"""RBF and polynomial kernels, with the dual coefficients and gamma held fixed.

The space keeps the kernel's sums over features. A candidate's kernel matrix comes from those, less
its own term, and never from X.
"""

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.compiled import compiled
from mfe.engine.elimination.spaces.kernel_sweeps import (
    Expansion,
    Formula,
    Sweep,
    fill_exact,
    fill_optimistic,
)
from mfe.engine.elimination.spaces.space import ROUNDING, Candidates, Space, vacate
from mfe.engine.inputs import TrainingSet
from mfe.engine.lanes import WIDTH, aligned_zeros
from mfe.engine.svm.model import Kernel
from mfe.engine.threads import Team

_NOISE = 16 * float(np.finfo(np.float64).eps)


class NonlinearSpace(Space):
    """The space of an RBF or polynomial kernel."""

    def __init__(
        self, data: TrainingSet, kernel: Kernel, dual: Floats, team: Team | None = None
    ) -> None:
        super().__init__(data, team)
        self._kernel, self._dual = kernel, dual
        self._formula = Formula(kernel.name == "rbf", kernel.gamma, kernel.degree, kernel.coef0)
        self.estimates = self._formula.is_rbf
        self._sweep = self._new_sweep(self.norms)
        zeros, minus_ones = np.zeros(len(dual)), np.full(self.n_slots, -1.0)
        self._candidates = Candidates(
            zeros, minus_ones, self._sweep.products, self.norms, self.n_positive
        )
        self._every_tile = np.ones(len(self.tiles), bool)
        self._swept = self._estimated = False
        self._rebuild_sums()
        self._refresh()

    def candidates(self) -> Candidates:
        if not self._swept:
            self._make_exact(self._every_tile)
            self._swept = self._estimated = True
        return self._candidates

    def optimistic_candidates(self) -> Candidates:
        if not self._estimated:
            gamma, dual = self._formula.gamma, self._dual
            rounding = ROUNDING * np.abs(dual).sum() * gamma * 2 * self._rebuild_size
            halves, weighted = gamma / 2 * self._sums, (self._gram + 1) * (2 * dual)
            about = Expansion(gamma, halves, weighted, self.outputs, rounding, self._noise)
            too_rough = np.zeros_like(self._every_tile)
            given = self._sweep, too_rough, about, self.tiles, dual, self.n_positive
            self.over_tiles(fill_optimistic, len(dual) ** 2, *given)
            if too_rough.any():
                self._make_exact(too_rough)
            self._estimated = True
        return self._candidates

    def candidates_for(self, slots: Ints) -> Candidates:
        self.optimistic_candidates()
        wanted = np.zeros_like(self._every_tile)
        wanted[slots // WIDTH] = True
        self._make_exact(wanted)
        return self._candidates

    def drop(self, slots: Ints) -> None:
        self._sums -= self._sums_over(slots)
        self.count -= len(slots)
        _vacate(self.tiles, self.columns, self.closed, slots, self.count)
        if self.count <= self._rebuild_count or np.abs(self._sums).max() < self._rebuild_size:
            self._rebuild_sums()
        self._refresh()

    def set_dual(self, dual: Floats) -> None:
        self._dual = dual.copy()
        self._refresh()

    def gram(self) -> Floats:
        return self._gram

    def gram_without(self, slot: int) -> Floats:
        return self._kernel.values(self._sums - self._sums_over(np.array([slot])))

    def norm_changes(self) -> Floats:
        return np.abs(self.norm - self.candidates().norms)

    def reach(self) -> Floats:
        products = self.candidates().tiles[: self.n_tiles]
        return np.abs(products - self.outputs[:, None]).max(axis=(0, 2))

    def diameter(self) -> float:
        diagonal = self._gram.diagonal()
        return float((diagonal[:, None] + diagonal - 2 * self._gram).max())

    def diameters_without(self) -> Floats:
        self.candidates()
        return self._sweep.diameters

    def variances_without(self, shares: Floats) -> Floats:
        sweep = self._new_sweep(self.per_slot())
        self._fill(sweep, self._every_tile, shares)
        return sweep.traces - sweep.norms

    def _new_sweep(self, norms: Floats) -> Sweep:
        products, exact = aligned_zeros(*self.tiles.shape), np.zeros(len(self.tiles), bool)
        return Sweep(products, norms, self.per_slot(), self.per_slot(), exact)

    def _make_exact(self, wanted: Bools) -> None:
        self._fill(self._sweep, wanted, self._dual)
        self.norms[self.norms <= self._noise] = 0.0

    def _fill(self, sweep: Sweep, wanted: Bools, v: Floats) -> None:
        nanoseconds = 8 * len(v) ** 2 * np.count_nonzero(wanted) / len(wanted)
        given = sweep, wanted, self._formula, self._sums, self.tiles, v
        self.over_tiles(fill_exact, nanoseconds, *given)

    def _sums_over(self, slots: Ints) -> Floats:
        values = self.values(slots)
        sums = self._kernel.sums(values, values)
        return (sums + sums.T) / 2

    def _rebuild_sums(self) -> None:
        """Compute the sums anew. Subtraction loses digits, so this is due when they have halved."""
        self._sums = np.ascontiguousarray(self._sums_over(np.arange(self.count)))
        self._rebuild_count, self._rebuild_size = self.count // 2, np.abs(self._sums).max() / 2

    def _refresh(self) -> None:
        self._gram = self._kernel.values(self._sums)
        self._noise = _NOISE * np.abs(self._dual).sum() ** 2 * np.abs(self._gram).max()
        self.outputs[:], self.norm = self._apply(self._gram)
        self._swept = self._estimated = False
        self._sweep.exact[:] = False

    def _apply(self, gram: Floats) -> tuple[Floats, float]:
        outputs = gram @ self._dual
        norm = float(self._dual @ outputs)
        return outputs, norm if norm > self._noise else 0.0


@compiled
def _vacate(tiles: Floats, columns: Ints, closed: Floats, slots: Ints, count: int) -> None:
    for index in range(len(slots) - 1, -1, -1):
        vacate(tiles, columns, closed, slots[index], count + index)
