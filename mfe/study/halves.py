"""A trial's partition of the samples into halves 1 and 2. Split k trains on half k."""

from dataclasses import dataclass
from pathlib import Path

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import Dataset
from mfe.data.transforms.preprocessing import median_scaler
from mfe.engine.folds import derive_seed, smaller_class_size, stratified_folds
from mfe.errors import MFEError
from mfe.study.store.records import read_record, reading


@dataclass(frozen=True)
class Split:
    """Both halves, imputed and scaled by the training half alone."""

    X_train: Floats
    y_train: Floats
    X_test: Floats
    y_test: Floats
    groups: Ints | None  # of the training half

    @classmethod
    def of(cls, dataset: Dataset, train: Bools, scale: bool) -> "Split":
        X = median_scaler(dataset.X[train], scale).apply(dataset.X)
        return cls(
            X[train], dataset.y[train], X[~train], dataset.y[~train], _groups(dataset, train)
        )


def load_dataset(path: str) -> Dataset:
    with reading(Path(path)):
        return Dataset(**read_record(Path(path)))


def draw_halves(dataset: Dataset, seed: int, trial: int) -> Ints:
    """The half of each sample."""
    return 1 + stratified_folds(dataset.y, 2, derive_seed(seed, trial), dataset.groups)


def check_folds(dataset: Dataset, train: Bools, folds: int) -> None:
    size = smaller_class_size(dataset.y[train], _groups(dataset, train))
    if size < folds:
        unit = "sample" if dataset.groups is None else "group"
        fewer = f"Set `folds: {size}`, or give" if size >= 2 else "Give"
        raise MFEError(
            f"A training half has {size} {unit}{'' if size == 1 else 's'} of the smaller class, "
            f"too few for {folds} folds. {fewer} `C` so that no cross-validation is needed."
        )


def _groups(dataset: Dataset, rows: Bools) -> Ints | None:
    return None if dataset.groups is None else dataset.groups[rows]
