"""Run one method on one split, score its order, and store the result."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import Cohort
from mfe.data.reading.names import keep_indices
from mfe.engine.elimination.eliminate import eliminate
from mfe.engine.folds import derive_seed
from mfe.engine.svm.cost import CostSearch
from mfe.engine.svm.model import SVM
from mfe.study.halves import Split, kind_of_outcome, load_cohort
from mfe.study.lists import ListErrors, chance_error, list_errors, scored_sizes
from mfe.study.methods.table import TWO_CLASSES, has_path, takes
from mfe.study.preparation import prepared
from mfe.study.results import DEFAULT_SIZES
from mfe.study.scoring import evaluate, log_sizes, refit_errors
from mfe.study.store.records import read_record, write_record

_FROM_PATH = ("order", "score", "decided_by", "C", "margin", "separated")
_WARM_UP_FEATURES = 4
_warmed_up: set[str] = set()  # by this process's earlier jobs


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
    transform: dict[str, str] | None = None,
    sizes: Sequence[int] = DEFAULT_SIZES,
    **ranking: Any,
) -> list[str]:
    """`ranking` has the keywords of `rank_training`, for a method that may only rank."""
    cohort, partition, transform = load_cohort(data), read_record(Path(halves)), transform or {}
    outcome = kind_of_outcome(cohort)
    if not takes(method, outcome):
        write_record(Path(output), names)  # the index will not list it
        return [f"Left out, as the outcome is {outcome}."]
    train = partition["halves"] == int(split)
    X = prepared(cohort, train, scale, **transform)
    kept = keep_indices(cohort.feature_names, keep, names["dataset"])
    listed, notes = scored_sizes(sizes, X.shape[1]), []

    if has_path(method, outcome):
        settings = settings | {"constant_first": constant_first}
        result = _path(Split.of_values(cohort, X, train), initial, method, kept, settings)
        errors = list_errors(result["order"], X, cohort, train, listed)
    else:
        from mfe.study.methods.ranking import rank_training

        seed = derive_seed(partition["cv_seed"], int(split))
        ranked = rank_training(
            cohort, X, train, names["method"], seed, transform, kept, listed.tolist(), **ranking
        )
        on_curve = scored_sizes([*listed, *log_sizes(X.shape[1])], X.shape[1])
        errors, notes = list_errors(ranked.order, X, cohort, train, on_curve), ranked.printed
        result = _as_a_path(errors) | _refitted(ranked.order, errors, X, cohort, train, initial)
        result |= {
            "order": ranked.order,
            "seconds": ranked.seconds,
            "tied_sizes": ranked.tied_sizes,
        }

    place = {"trial": int(trial), "split": int(split)}
    counts = {"n_train": int(train.sum()), "n_test": int((~train).sum())}
    write_record(Path(output), names | place | counts | result | errors.for_leaderboard(listed))
    return notes


def _path(
    half: Split, initial: str, method: str, keep: Sequence[int], settings: dict[str, Any]
) -> dict[str, Any]:
    svm, search = _read_initial(initial)
    _load_compiled_code(half, method, svm, settings)
    started = time.perf_counter()
    path = eliminate(
        half.X_train, half.y_train, method, initial=svm, keep=keep, progress=False, **settings
    )
    return {
        "seconds": time.perf_counter() - started,
        "initial_C": svm.C,
        **{name: getattr(path, name) for name in _FROM_PATH},
        **vars(evaluate(path, half.X_train, half.y_train, half.X_test, half.y_test, search)),
    }


def _as_a_path(errors: ListErrors) -> dict[str, Any]:
    """The fields of a path for a method that only ranks, with the common classifier as its own."""
    unknown = np.full(len(errors.sizes), np.nan)
    steps = {"decided_by": np.full(len(unknown), "rank"), "separated": errors.train_error == 0}
    return vars(errors) | steps | dict.fromkeys(("score", "C", "margin"), unknown)


def _refitted(
    order: Ints, errors: ListErrors, X: Floats, cohort: Cohort, train: Bools, initial: str
) -> dict[str, Any]:
    """The refitted SVM where the paper's methods have one, and else the common classifier."""
    majority = {"majority_error": chance_error(cohort, train)}
    if kind_of_outcome(cohort) == TWO_CLASSES:
        svm, search = _read_initial(initial)
        half = Split.of_values(cohort, X, train)
        return majority | {"initial_C": svm.C} | refit_errors(order, svm, half, search)
    return majority | {
        "initial_C": np.nan,
        "refit_sizes": errors.sizes,
        "refit_test_error": errors.test_error,
        "refit_balanced_test_error": errors.balanced_test_error,
        "refit_rule": "common",
    }


def _read_initial(path: str) -> tuple[SVM, CostSearch | None]:
    record = read_record(Path(path))
    grid, folds = record.pop("refit_grid", None), record.pop("refit_folds", None)
    return SVM.from_arrays(record), grid and CostSearch(tuple(grid), folds)


def _load_compiled_code(half: Split, method: str, svm: SVM, settings: dict[str, Any]) -> None:
    """Eliminate a few columns, so that the timing of the real path leaves the loading out."""
    variant = repr((method, svm.kernel.name, half.X_train.shape, settings))
    if variant in _warmed_up:
        return
    _warmed_up.add(variant)
    few = slice(_WARM_UP_FEATURES)
    svm = replace(svm, weights=None if svm.weights is None else svm.weights[few])
    with warnings.catch_warnings(action="ignore"):
        eliminate(
            half.X_train[:, few], half.y_train, method, initial=svm, progress=False, **settings
        )
