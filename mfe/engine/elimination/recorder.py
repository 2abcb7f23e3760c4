"""The steps that the loop reports, and their collection into a path."""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.elimination.path import DualWeights, EliminationPath, FixedWeights
from mfe.engine.elimination.state import State
from mfe.engine.inputs import Names
from mfe.engine.methods import METHODS
from mfe.engine.svm.model import SVM


class Step(NamedTuple):
    """One step of the loop. Its classifier is the state's."""

    columns: list[int]  # those dropped, the best-scoring first
    score: float  # of the first
    decided_by: str
    degenerate: bool = False


class StepSeries(NamedTuple):
    """Consecutive single steps from one compiled call, with a row for each."""

    columns: Ints
    scores: Floats
    degenerate: Bools
    classifiers: Floats  # C, scale, intercept and norm
    outputs: Floats
    decided_by: str

    @classmethod
    def empty(cls, size: int, n_samples: int, decided_by: str) -> "StepSeries":
        flat = np.empty(size, np.int64), np.empty(size), np.empty(size, bool)
        return cls(*flat, np.empty((size, 4)), np.empty((size, n_samples)), decided_by)

    def first(self, size: int) -> "StepSeries":
        flat = self.columns[:size], self.scores[:size], self.degenerate[:size]
        return StepSeries(*flat, self.classifiers[:size], self.outputs[:size], self.decided_by)


class Recorder:
    """Collects steps into a path, in the user's coding of the classes."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._order: list[int] = []
        # The size, score and degeneracy of each step, and its classifier as in a `StepSeries`.
        self._table = np.empty((state.space.count, 7))
        self._outputs = np.empty((state.space.count, len(state.space.y)))
        self._decided_by: list[str] = []
        self._duals: list[Floats] = []
        self._record_step(Step([], np.nan, "initial"))

    def record(self, taken: Step | StepSeries) -> None:
        if isinstance(taken, Step):
            self._record_step(taken)
        else:
            self._record_series(taken)

    def _record_step(self, step: Step) -> None:
        state, space, row = self._state, self._state.space, len(self._duals)
        classifier = state.C, state.scale, state.intercept, space.norm
        self._table[row] = space.count, step.score, step.degenerate, *classifier
        self._outputs[row] = space.outputs
        self._order += step.columns
        self._decided_by.append(step.decided_by)
        self._duals.append(state.dual)

    def _record_series(self, series: StepSeries) -> None:
        size = len(series.columns)
        rows = slice(len(self._duals), len(self._duals) + size)
        counts = self._state.space.count + np.arange(size)[::-1]
        fields = counts, series.scores, series.degenerate, series.classifiers
        self._table[rows], self._outputs[rows] = np.column_stack(fields), series.outputs
        self._order += series.columns.tolist()
        self._decided_by += [series.decided_by] * size
        self._duals += [self._state.dual] * size

    def path(self, method: str, initial: SVM, names: Names) -> EliminationPath:
        data = self._state.data
        fields = self._table[: len(self._duals)].T.copy()
        sizes, score, degenerate, C, scale, intercept, norm = fields
        decisions = scale[:, None] * self._outputs[: len(sizes)] + intercept[:, None]
        least = (data.y * decisions).min(axis=1)
        length = np.abs(scale) * np.sqrt(norm)
        margin = np.divide(least, length, out=np.zeros_like(least), where=length > 0)

        weights: FixedWeights | DualWeights
        unchanged = self._duals[0] is self._duals[-1] and not METHODS[method].has_own_svm
        if initial.weights is not None and unchanged:
            weights = FixedWeights(initial.weights)
        else:
            distinct = data.sign * np.array(self._duals[:1] if unchanged else self._duals)
            duals = np.broadcast_to(distinct, decisions.shape)
            weights = DualWeights(data.X, initial.kernel, duals)
        return EliminationPath(
            method=method,
            classes=data.classes,
            initial=initial,
            order=np.array([*self._order, self._state.space.columns[0]]),
            sizes=sizes.astype(np.int64),
            score=score,
            decided_by=np.array(self._decided_by),
            C=C,
            scale=scale,
            intercept=data.sign * intercept,
            margin=margin,
            separated=least > 0,
            _weights=weights,
            degenerate=degenerate.astype(bool),
            feature_names=names,
        )
