"""Fetch or read a data set, see that the study can use it, and store it."""

from pathlib import Path
from typing import Any

from mfe.data.cohort import Dataset
from mfe.data.reading import ReadOptions, describe, read_dataset
from mfe.data.reading.names import keep_indices
from mfe.data.sources import fetch
from mfe.errors import MFEError
from mfe.study.halves import check_folds, draw_halves
from mfe.study.store.layout import SPLITS
from mfe.study.store.records import write_record


def run(
    output: str,
    *,
    name: str,
    source: str | dict[str, Any],
    keep: list[str],
    folds: list[int],
    trials: int,
    seed: int,
) -> list[str]:
    dataset = fetch(source) if isinstance(source, str) else _read(source["path"], source["options"])
    # Later jobs would refuse the same things, but each of hundreds would say so.
    keep_indices(dataset.feature_names, keep, name)
    try:
        for trial in range(1, trials + 1):
            _check_trial(dataset, folds, seed, trial)
    except MFEError as error:
        raise MFEError(f"{name}: {error}") from error
    write_record(Path(output), vars(dataset))
    return describe(dataset)


def _read(path: str, options: dict[str, Any]) -> Dataset:
    options |= {key: tuple(value) for key, value in options.items() if isinstance(value, list)}
    return read_dataset(path, ReadOptions(**options))


def _check_trial(dataset: Dataset, folds: list[int], seed: int, trial: int) -> None:
    halves = draw_halves(dataset, seed, trial)
    for split in SPLITS:
        for count in folds:
            check_folds(dataset, halves == split, count)
