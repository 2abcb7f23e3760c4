"""The steps that the loop reports, and their collection into a path."""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.engine.elimination.criteria.criterion import Criterion
from mfe.engine.elimination.path import DualWeights, EliminationPath, FixedWeights
from mfe.engine.elimination.state import State
from mfe.engine.inputs import Names
from mfe.engine.methods import Method
from mfe.engine.svm.model import SVM

Choice = tuple[list[int], float, str]  # slots, the best score, and what decided


class Step(NamedTuple):
    """One step of the loop. Its classifier is the state's."""

    columns: list[int]  # those dropped, the best-scoring first
    score: float  # of the first, as its criterion has it
    decided_by: str


class StepSeries(NamedTuple):
    """Consecutive single steps from one compiled call, with a row for each."""

    columns: Ints
    scores: Floats
    fell_back: Bools
    classifiers: Floats  # C, scale, intercept and norm
    outputs: Floats
    duals: Floats  # empty if the steps keep the state's

    @classmethod
    def empty(cls, size: int, n_samples: int, with_duals: bool) -> "StepSeries":
        flat = np.empty(size, np.int64), np.empty(size), np.empty(size, bool)
        shapes = (size, 4), (size, n_samples), (size * with_duals, n_samples)
        return cls(*flat, *map(np.empty, shapes))

    def first(self, size: int) -> "StepSeries":
        return StepSeries._make(field[:size] for field in self)


class Recorder:
    """Collects steps into a path, in the user's coding of the classes."""

    def __init__(self, state: State, method: Method, criteria: dict[str, Criterion]) -> None:
        self._state, self._method, self._criteria = state, method, criteria
        self._order: list[int] = []
        # The size and score of each step, and its classifier as in a `StepSeries`.
        self._table = np.empty((state.space.count, 6))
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
        self._table[row] = space.count, step.score, *classifier
        self._outputs[row] = space.outputs
        self._order += step.columns
        self._decided_by.append(step.decided_by)
        self._duals.append(state.dual)

    def _record_series(self, series: StepSeries) -> None:
        size = len(series.columns)
        rows = slice(len(self._duals), len(self._duals) + size)
        counts = self._state.space.count + np.arange(size)[::-1]
        fields = counts, series.scores, series.classifiers
        self._table[rows], self._outputs[rows] = np.column_stack(fields), series.outputs
        self._order += series.columns.tolist()
        names = np.array([self._method.criterion, self._method.fallback], dtype=object)
        self._decided_by += names[series.fell_back.astype(int)].tolist()
        self._duals += list(series.duals) or [self._state.dual] * size

    def path(self, method: str, initial: SVM, names: Names) -> EliminationPath:
        data, decided_by = self._state.data, np.array(self._decided_by)
        sizes, score, C, scale, intercept, norm = self._table[: len(decided_by)].T.copy()
        degenerate = (decided_by == (self._method.fallback or "")) | (score == np.inf)
        for name, criterion in self._criteria.items():
            scored = (decided_by == name) & (score < np.inf)
            degenerate[scored] |= criterion.is_degenerate(score[scored])
            score[scored] = criterion.as_published(score[scored])
        decisions = scale[:, None] * self._outputs[: len(sizes)] + intercept[:, None]
        least = (data.y * decisions).min(axis=1)
        length = np.abs(scale) * np.sqrt(norm)
        margin = np.divide(least, length, out=np.zeros_like(least), where=length > 0)

        weights: FixedWeights | DualWeights
        unchanged = self._duals[0] is self._duals[-1] and not self._method.has_own_svm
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
            decided_by=decided_by,
            C=C,
            scale=scale,
            intercept=data.sign * intercept,
            margin=margin,
            separated=least > 0,
            _weights=weights,
            degenerate=degenerate,
            feature_names=names,
        )
