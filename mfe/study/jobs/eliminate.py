"""Run one method on one split, evaluate its path, and store the result."""

import time
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from mfe.data.reading.names import keep_indices
from mfe.engine.elimination.eliminate import eliminate
from mfe.engine.svm.cost import CostSearch
from mfe.engine.svm.model import SVM
from mfe.study.halves import Split, load_cohort
from mfe.study.scoring import evaluate
from mfe.study.store.records import read_record, write_record

_FROM_PATH = ("order", "score", "decided_by", "C", "margin", "separated")
_WARM_UP_FEATURES = 4


def run(
    data: str,
    halves: str,
    initial: str,
    output: str,
    trial: str,
    split: str,
    *,
    names: dict[str, str],
    method: str,
    scale: bool,
    keep: list[str],
    settings: dict[str, Any],
    constant_first: bool = False,
) -> None:
    settings = settings | {"constant_first": constant_first}
    cohort, record = load_cohort(data), read_record(Path(initial))
    grid, folds = record.pop("refit_grid", None), record.pop("refit_folds", None)
    svm, search = SVM.from_arrays(record), grid and CostSearch(tuple(grid), folds)
    half = Split.of(cohort, read_record(Path(halves))["halves"] == int(split), scale)
    kept = keep_indices(cohort.feature_names, keep, names["dataset"])

    _load_compiled_code(half, method, svm, settings)
    started = time.perf_counter()
    path = eliminate(
        half.X_train, half.y_train, method, initial=svm, keep=kept, progress=False, **settings
    )
    seconds = time.perf_counter() - started

    result = {
        **names,
        "trial": int(trial),
        "split": int(split),
        "n_train": len(half.y_train),
        "n_test": len(half.y_test),
        "initial_C": svm.C,
        "seconds": seconds,
        **{name: getattr(path, name) for name in _FROM_PATH},
        **vars(evaluate(path, half.X_train, half.y_train, half.X_test, half.y_test, search)),
    }
    write_record(Path(output), result)


def _load_compiled_code(half: Split, method: str, svm: SVM, settings: dict[str, Any]) -> None:
    """Eliminate a few columns, so that the timing of the real path leaves the loading out."""
    few = slice(_WARM_UP_FEATURES)
    svm = replace(svm, weights=None if svm.weights is None else svm.weights[few])
    with warnings.catch_warnings(action="ignore"):
        eliminate(
            half.X_train[:, few], half.y_train, method, initial=svm, progress=False, **settings
        )
