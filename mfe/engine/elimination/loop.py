"""The elimination loop: choose, drop, retrain, record."""

import sys
from collections.abc import Iterator

import numpy as np

from mfe.arrays import Bools, Ints
from mfe.engine.elimination.compiled_steps import compiled_stepper
from mfe.engine.elimination.criteria import CRITERIA
from mfe.engine.elimination.criteria.criterion import Criterion, all_scores, best_candidate
from mfe.engine.elimination.recorder import Choice, Step, StepSeries
from mfe.engine.elimination.retraining import RETRAININGS
from mfe.engine.elimination.spaces.space import Space
from mfe.engine.elimination.state import State
from mfe.engine.methods import Method
from mfe.engine.settings import scheduled_sizes

_CONSTANT, _BLOCK = "constant", "weight"


Steps = Iterator[Step | StepSeries]


def criteria_of(method: Method, state: State) -> dict[str, Criterion]:
    """The method's criterion and then its fallback, by name."""
    return {name: CRITERIA[name](state) for name in (method.criterion, method.fallback) if name}


def steps(
    state: State, method: Method, criteria: dict[str, Criterion], keep: Ints, first: Bools
) -> Steps:
    """Take the state down to one feature, and yield after each step's retraining.

    The columns marked in `first` go before all others, and those in `keep` after. Compiled steps
    are yielded as a series.
    """
    space = state.space
    # Each margin criterion picks for its effect on the same few samples, so a block overshoots.
    by_block = method.criterion if criteria[method.criterion].ranks_blocks else _BLOCK
    for_blocks = CRITERIA[by_block](state)
    retrain = RETRAININGS[method.retraining](state)
    renews = method.retraining not in ("full", "least-squares")
    new_svm = RETRAININGS["full" if renews else "none"](state)
    take_compiled_steps = compiled_stepper(criteria[method.criterion], method)
    space.closed[keep] = np.inf
    waiting = np.setdiff1d(np.flatnonzero(first), keep)
    for size in scheduled_sizes(space.count, state.settings):
        while space.count > size:
            most = space.count - size
            if space.count == len(keep):
                space.closed[: space.count] = 0.0  # only kept features are left, so rank those
            if len(waiting):
                slots, score, name = _slots_of(waiting[:most], space), np.nan, _CONSTANT
                waiting = waiting[most:]
            elif most > 1:
                slots, score, name = (*_least_block(for_blocks, most), by_block)
            else:
                series, choice = take_compiled_steps() or (None, None)
                if series:
                    yield series
                    if not choice:
                        continue
                slots, score, name = choice or _choose(state, criteria)
            step = Step([space.columns[slot] for slot in slots], score, name)
            space.drop(np.array(sorted(slots)))
            if name == _BLOCK:
                new_svm(True)
            retrain(name in (method.criterion, _BLOCK))
            yield step


def _choose(state: State, criteria: dict[str, Criterion]) -> Choice:
    """One slot, by the first criterion that finds any eligible."""
    space = state.space
    for name, criterion in criteria.items():
        slot, score = best_candidate(criterion, space, state.settings.screening)
        if score < np.inf:
            return [slot], score, name
    # All scores are infinite and so equal. Still, a drop that leaves some weight goes first.
    slots = np.flatnonzero(space.closed == 0).tolist()
    slot = min(slots, key=lambda slot: (space.norms[slot] <= 0, space.columns[slot]))
    return [slot], np.inf, name


def _least_block(criterion: Criterion, most: int) -> tuple[list[int], float]:
    slots, scores = all_scores(criterion, criterion.space)
    ranked = np.lexsort((criterion.space.columns[slots], scores))[:most]
    return slots[ranked].tolist(), scores[ranked[0]]


def _slots_of(columns: Ints, space: Space) -> list[int]:
    held = space.columns[: space.count]
    slots = np.flatnonzero(np.isin(held, columns))
    return slots[np.argsort(held[slots])].tolist()


def with_progress(steps: Steps, total: int, name: str, show: bool | None) -> Steps:
    """The same steps, with a progress bar.

    With `show` left as None, the bar appears on a terminal after the first second.
    """
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    return _counted(steps, total, name, show) if show or (show is None and on_terminal) else steps


def _counted(steps: Steps, total: int, name: str, show: bool | None) -> Steps:
    from tqdm import tqdm  # slow to import, and a study's jobs have no terminal

    with tqdm(total=total, desc=name, unit=" features", delay=0 if show else 1, leave=False) as bar:
        for step in steps:
            bar.update(len(step.columns))
            yield step
