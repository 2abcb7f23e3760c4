"""A trial's partition of the samples into halves 1 and 2. Split k trains on half k."""

from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from mfe.arrays import Bools, Floats, Ints
from mfe.data.cohort import Cohort
from mfe.data.reading.options import TargetColumns
from mfe.data.target import FEWEST_KNOWN, Target, even_bands
from mfe.engine.folds import check_class_sizes, derive_seed, stratified_folds
from mfe.errors import MFEError
from mfe.selection.folds import assign_folds, independent_sizes
from mfe.study.methods.table import TWO_CLASSES, outcome_name
from mfe.study.preparation import prepared
from mfe.study.store.records import read_record, reading, with_tuples, write_record

_STORED = ("X", "feature_names", "class_names", "groups", "notes")
_BANDS = 5  # of a number or a time, which the halves share equally


@dataclass(frozen=True)
class Split:
    """Both halves of two classes, prepared by the training half alone."""

    X_train: Floats
    y_train: Floats
    X_test: Floats
    y_test: Floats
    groups: Ints | None  # of the training half

    @classmethod
    def of(cls, cohort: Cohort, train: Bools, scale: bool, **transform: str) -> "Split":
        return cls.of_values(cohort, prepared(cohort, train, scale, **transform), train)

    @classmethod
    def of_values(cls, cohort: Cohort, X: Floats, train: Bools) -> "Split":
        y = cohort.signs
        return cls(X[train], y[train], X[~train], y[~train], _groups(cohort, train))


def save_cohort(path: str, cohort: Cohort) -> None:
    """Store the fields that a study uses, with the labels as -1, +1, +3 and so on."""
    fields = {name: getattr(cohort, name) for name in _STORED}
    if target := cohort.target:
        fields |= {
            "columns": asdict(target.columns),
            "values": target.values,
            "event": target.event,
        }
    if cohort.as_given:
        fields["as_given"] = cohort.as_given
    # Every job reads it, and unpacking would take longer than many an elimination.
    write_record(Path(path), fields | {"y": cohort.signs}, compressed=False)


def load_cohort(path: str) -> Cohort:
    """The cohort that `save_cohort` stored. Its samples are named by their numbers."""
    with reading(Path(path)):
        record = read_record(Path(path))
        y = ((record.pop("y") + 1) // 2).astype(np.int64)
        if "columns" in record:
            columns = TargetColumns(**with_tuples(record.pop("columns")))
            record["target"] = Target(columns, record.pop("values"), record.pop("event"))
        record["as_given"] = tuple(record.get("as_given", ()))
        return Cohort(**record, y=y, sample_names=[str(row + 1) for row in range(len(y))])


def draw_halves(cohort: Cohort, seed: int, trial: int) -> Ints:
    """The half of each sample."""
    if kind_of_outcome(cohort) == TWO_CLASSES:
        return 1 + stratified_folds(cohort.signs, 2, derive_seed(seed, trial), cohort.groups)
    target = cohort.target
    strata = cohort.y if target is None else 2 * even_bands(target.values, _BANDS) + target.event
    halves = 1 + assign_folds(strata, cohort.groups, 2, derive_seed(seed, trial))
    if target is not None:
        fewest = min(np.count_nonzero(target.event[halves == half]) for half in (1, 2))
        if fewest < FEWEST_KNOWN:
            what = "events" if target.columns.event else "samples"
            raise MFEError(f"A half has {fewest} {what}, and each needs at least {FEWEST_KNOWN}.")
    elif (sizes := independent_sizes(cohort.y, cohort.groups)).min() < 2:
        raise MFEError(
            f"All samples of class {cohort.class_names[sizes.argmin()]} are of one group, so it "
            "cannot be in both halves. Leave it out with `classes`."
        )
    return halves


def kind_of_outcome(cohort: Cohort) -> str:
    return outcome_name(cohort.outcome, len(cohort.class_names))


def check_training_half(cohort: Cohort, train: Bools, folds: int) -> None:
    """Refuse a training half that is too small to cross-validate, naming the keys that help."""

    def advice(size: int) -> str:
        fewer = f"Set `folds: {size}`, or give" if size >= 2 else "Give"
        return f"{fewer} `C` so that no cross-validation is needed."

    y, groups = cohort.signs[train], _groups(cohort, train)
    check_class_sizes(y, folds, groups, within="a training half", advice=advice)


def _groups(cohort: Cohort, rows: Bools) -> Ints | None:
    return None if cohort.groups is None else cohort.groups[rows]
