"""The least-squares SVMs of all pairs of classes, on a shrinking set of features."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.pairwise.pairs import class_pairs
from mfe.engine.pairwise.rows import move_to_end, products_with
from mfe.engine.pairwise.systems import Scatter, solve_dual, solve_primal, subtract_gram
from mfe.engine.svm.least_squares import RIDGE_PER_RADIUS, values_and_shares

_MOST_DECLINE = 16  # of the Gram matrix's trace, so that subtracting costs about one digit
_FEW_SAMPLES = 100  # for which a lone pair's dual is the quicker even with fewer features


@dataclass
class _Pair:
    """Two classes, or all samples if the target is a number. `pull` is by the table's column."""

    codes: list[int]
    members: Ints
    targets: Floats
    shares: Floats
    fewest_for_dual: int = 0
    pull: Floats | None = None


class PairFits:
    """`y` holds the classes as integers. If it holds floats, there is one fit, of those numbers.

    One Gram matrix serves all pairs, and is downdated as features go. A pair with more samples than
    features is fitted in the primal, from a scatter matrix for each class.

    Attributes
    ----------
    columns : those that are left, in no particular order.
    """

    def __init__(
        self,
        features: Floats,
        y: Ints | Floats,
        overwrite: bool = False,
        ridge: float = RIDGE_PER_RADIUS,
    ) -> None:
        """`features` has a row for each, and is best centred. To `overwrite` it saves memory."""
        self._features = np.array(features, float, order="C", copy=None if overwrite else True)
        self.columns, self._ridge = np.arange(len(features)), float(ridge)
        self._classes = np.zeros(len(y), np.int64) if y.dtype.kind == "f" else y
        self._pairs, self._scatters = list(_pairs_of(y)), dict[int, Scatter]()
        # Among many samples, only the rare classes need a Gram matrix.
        is_in_gram = np.zeros(len(y), bool)
        for pair in self._pairs:
            if len(self._pairs) > 1 or len(y) > _FEW_SAMPLES:
                pair.fewest_for_dual = len(pair.members)
            is_in_gram[pair.members] |= len(features) >= pair.fewest_for_dual
        self._fewest_for_gram = min(pair.fewest_for_dual for pair in self._pairs)
        self._in_gram = np.flatnonzero(is_in_gram)
        self._places = [np.searchsorted(self._in_gram, pair.members) for pair in self._pairs]
        self._rebuild()

    def weights(self) -> Floats:
        """Per feature that is left, and pair."""
        features, primal = self._features, []
        duals = np.zeros((len(self._pairs), features.shape[1]))
        for at, (pair, places) in enumerate(zip(self._pairs, self._places, strict=True)):
            if len(features) < pair.fewest_for_dual:
                primal.append(at)
            else:
                fit = solve_dual(self._gram, places, pair.targets, pair.shares, self._ridge)
                duals[at][pair.members] = fit
        if primal:
            duals[primal] = self._duals_by_primal([self._pairs[at] for at in primal])
        # Through the duals even so, since equal features then get equal weights.
        return products_with(features, duals)

    def intercepts(self, weights: Floats) -> Floats:
        pairs = zip(weights.T @ self._features, self._pairs, strict=True)
        return np.array([-pair.shares @ outputs[pair.members] for outputs, pair in pairs])

    def drop(self, positions: Ints) -> None:
        left = len(self.columns) - len(positions)
        move_to_end(self._features, self.columns, positions)
        self._features, gone = self._features[:left], self._features[left:]
        self.columns = self.columns[:left]
        if left >= self._fewest_for_gram:
            trace = subtract_gram(self._gram, self._gram_of(gone))
            if trace < self._least:
                self._rebuild()

    def _duals_by_primal(self, pairs: list[_Pair]) -> Floats:
        weights, ridges = zip(*map(self._primal_fit, pairs), strict=True)
        duals = np.zeros((len(pairs), self._features.shape[1]))
        for at, (pair, outputs) in enumerate(zip(pairs, weights @ self._features, strict=True)):
            outputs, shares = outputs[pair.members], pair.shares
            dual = len(shares) / ridges[at] * shares * (pair.targets - outputs + shares @ outputs)
            duals[at][pair.members] = dual - shares * dual.sum()
        return duals

    def _primal_fit(self, pair: _Pair) -> tuple[Floats, float]:
        if pair.pull is None:
            weighted = np.zeros(self._features.shape[1])
            weighted[pair.members] = len(pair.members) * pair.shares * pair.targets
            pair.pull = np.zeros(self.columns.max() + 1)
            pair.pull[self.columns] = self._features @ weighted
        classes = [self._scatter(code) for code in pair.codes]
        return solve_primal(classes, self.columns, pair.pull[self.columns], self._ridge)

    def _scatter(self, code: int) -> Scatter:
        if code in self._scatters:
            return self._scatters[code]
        scatter = Scatter.of(self._features.compress(self._classes == code, 1), self.columns)
        if 2 * scatter.n_samples > len(self.columns):  # so all together are at most twice the data
            self._scatters[code] = scatter
        return scatter

    def _gram_of(self, rows: Floats) -> Floats:
        if len(self._in_gram) < rows.shape[1]:
            rows = rows.take(self._in_gram, 1)
        return rows.T @ rows

    def _rebuild(self) -> None:
        self._gram = self._gram_of(self._features)
        self._least = self._gram.trace() / _MOST_DECLINE


def _pairs_of(y: Ints | Floats) -> Iterator[_Pair]:
    if y.dtype.kind == "f":
        yield _Pair([0], np.arange(len(y)), *values_and_shares(y.astype(np.float64)))
        return
    for first, second in class_pairs(int(y.max()) + 1).tolist():
        members = np.flatnonzero((y == first) | (y == second))
        yield _Pair([first, second], members, *values_and_shares(y[members] == second))
