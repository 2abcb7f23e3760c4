"""Fetch or read a data set, see that the study can use it, and store it."""

from pathlib import Path
from typing import Any

from mfe.dataset import Dataset
from mfe.errors import MFEError
from mfe.readers import ReadOptions, describe, read_dataset
from mfe.readers.names import keep_indices
from mfe.sources import fetch
from mfe.store.layout import SPLITS
from mfe.store.records import write_record
from mfe.study.halves import check_folds, draw_halves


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
