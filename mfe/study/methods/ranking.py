"""The one door through which a method that only ranks gets training samples and gives an order."""

import json
import sys
import time
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import Cohort
from mfe.errors import MFEError
from mfe.selection.signature.warmup import load_compiled_code
from mfe.study.jobs import METHOD_MARK
from mfe.study.methods import built_in, child, script
from mfe.study.methods.calling import call_function
from mfe.study.methods.supervision import supervised
from mfe.study.methods.table import Ranker
from mfe.study.store.records import read_record, write_record


@dataclass(frozen=True)
class Request:
    """All that a method can be given.

    Attributes
    ----------
    training : the training samples, with their values as they came.
    X : the same values prepared, with `transform` as the keywords of that.
    sizes : the lengths of the lists that will be scored.
    keep : the columns that go first, whatever their scores.
    """

    name: str
    ranker: Ranker
    training: Cohort
    X: Floats
    seed: int
    timeout: float
    transform: Mapping[str, str] = field(default_factory=dict)
    sizes: Sequence[int] = ()
    keep: Sequence[int] = ()


@dataclass(frozen=True)
class Answer:
    scores: Floats
    seconds: float
    printed: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Ranked:
    """An order as a path has it, with the best feature last.

    `tied_sizes` are the sizes at which the list ends among features with the same score.
    """

    order: Ints
    seconds: float
    tied_sizes: list[int]
    printed: list[str]


def rank_training(
    cohort: Cohort,
    X: Floats,
    train: Bools,
    name: str,
    seed: int,
    transform: Mapping[str, str],
    keep: Sequence[int],
    sizes: Sequence[int],
    *,
    ranker: dict[str, Any],
    timeout: float,
) -> Ranked:
    """Rank on the samples of `train` alone. X has the prepared values of the whole cohort."""
    training = cohort.with_samples(np.flatnonzero(train).tolist())
    method = Ranker(**ranker)
    return rank(Request(name, method, training, X[train], seed, timeout, transform, sizes, keep))


def rank(request: Request) -> Ranked:
    try:
        answer = _KINDS[request.ranker.kind](request)
    except MFEError as error:
        error.args = (f"{METHOD_MARK}{request.name} failed: {error}",)
        raise
    scores = answer.scores
    is_free = ~np.isin(np.arange(len(scores)), request.keep)
    # Ties go by lot. A file's order of features may come from all its samples, labels included.
    lot = np.random.default_rng(request.seed).permutation(len(scores))
    best_first = np.lexsort((lot, -scores, is_free))
    # The ties of a built-in method are rare, and not the user's to mend.
    sizes, ordered = () if request.ranker.kind == "built-in" else request.sizes, scores[best_first]
    tied = [
        size
        for size in sizes
        if len(request.keep) != size < len(scores)
        and _ends_in_a_tie(ordered, best_first, size, request.X)
    ]
    return Ranked(best_first[::-1], answer.seconds, tied, answer.printed)


def _ends_in_a_tie(scores: Floats, columns: Ints, size: int, X: Floats) -> bool:
    """Whether the list's end parts equal scores, other than those of copies or constants."""
    same = np.isnan(scores) if np.isnan(scores[size]) else scores == scores[size]
    if not same[size - 1]:
        return False
    values = X[:, columns[same]]
    values = values - values[0]
    return not np.allclose(values, values[:, :1], equal_nan=True)


def _built_in(request: Request) -> Answer:
    import sklearn.ensemble  # before the clock starts
    import sklearn.feature_selection  # noqa: F401

    if request.ranker.target == built_in.signature.__name__:
        load_compiled_code()
    training, started = request.training, time.perf_counter()
    with warnings.catch_warnings(action="ignore"):  # of constant features and slow convergence
        scores = call_function(
            getattr(built_in, request.ranker.target),
            request.X,
            _as_array(training),
            request.ranker.parameters,
            random_state=request.seed,
            raw=training,
            transform=request.transform,
            keep=request.keep,
            n_listed=max(request.sizes, default=0),
        )
    return Answer(scores, time.perf_counter() - started)


def _in_python(request: Request) -> Answer:
    with TemporaryDirectory(prefix="mfe-") as name:
        folder, training = Path(name), request.training
        fields = {"ranker": asdict(request.ranker), "seed": request.seed}
        fields |= {"X": request.X, "y": _as_array(training)}
        write_record(folder / child.REQUEST, fields, compressed=False)
        command = [sys.executable, "-P", "-m", child.__name__, name]
        with supervised(command, folder, request.timeout, {}) as printed:
            if not (folder / child.ANSWER).exists():
                raise MFEError("it ended its process, and returned nothing.")
            answer = read_record(folder / child.ANSWER)
            if "error" in answer:
                raise MFEError(answer["error"])
    return Answer(answer["scores"], answer["seconds"], printed)


def _script(request: Request) -> Answer:
    training, ranker = request.training, request.ranker
    outcome = _as_columns(training)
    titles = script.column_titles(training.feature_names, list(outcome))
    variables = {
        "MFE_SEED": str(request.seed % 2**31),  # R has no larger integers
        "MFE_PARAMETERS": json.dumps(ranker.parameters),
    }
    with TemporaryDirectory(prefix="mfe-") as name:
        table, listed = Path(name, "training.csv"), Path(name, "features.txt")
        command = [*script.command_of(Path(ranker.file)), str(table), str(listed)]
        script.write_table(table, request.X, titles, outcome)
        started = time.perf_counter()
        with supervised(command, Path(name), request.timeout, variables) as printed:
            seconds = time.perf_counter() - started
            return Answer(script.read_list(listed, titles), seconds, printed)


def _as_array(cohort: Cohort) -> NDArray[Any]:
    """The outcome as scikit-learn takes it, or as scikit-survival does."""
    if (target := cohort.target) is None:
        return cohort.y
    if not target.columns.event:
        return target.values
    records = list(zip(target.event, target.values, strict=True))
    return np.array(records, dtype=[("event", bool), ("time", float)])


def _as_columns(cohort: Cohort) -> dict[str, list[Any]]:
    if (target := cohort.target) is None:
        return {"class": [cohort.class_names[code] for code in cohort.y]}
    if not target.columns.event:
        return {"target": target.values.tolist()}
    return {"time": target.values.tolist(), "event": target.event.astype(int).tolist()}


_KINDS: dict[str, Callable[[Request], Answer]] = {
    "built-in": _built_in,
    "function": _in_python,
    "estimator": _in_python,
    "script": _script,
}
