"""Checks on the arrays that users pass, and the one order in which mfe holds samples."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mfe.arrays import Floats, Ints
from mfe.engine.settings import check_positive
from mfe.errors import MFEError

LARGEST_VALUE = 1e50  # the criteria multiply squares of squares


ClassWeight = Literal["balanced"] | Mapping[Any, float] | None
Names = tuple[Any, ...] | None


def column_names(X: object) -> Names:
    """The column names of a DataFrame; None for other input."""
    return tuple(X.columns) if hasattr(X, "columns") else None


def check_matrix(
    X: ArrayLike, n_features: int | None = None, names: Names = None, allow_nan: bool = False
) -> Floats:
    """X as a dense matrix of finite doubles. A DataFrame must have the columns `names`."""
    matrix = as_floats(X.toarray() if hasattr(X, "toarray") else X, "X", column_names(X), allow_nan)
    if matrix.ndim != 2 or 0 in matrix.shape:
        raise MFEError(f"X must have samples in rows and features in columns, not {matrix.shape}.")
    if n_features is not None and matrix.shape[1] != n_features:
        raise MFEError(f"X must have all {n_features} columns, but it has {matrix.shape[1]}.")
    if names is not None and (given := column_names(X)) is not None and given != names:
        _refuse_other_columns(given, names)
    return matrix


def _refuse_other_columns(given: tuple[Any, ...], names: tuple[Any, ...]) -> None:
    reordered = set(given) == set(names)
    # Numbers that pandas made up for the columns are no names.
    if reordered or all(isinstance(name, str) for name in (*given, *names)):
        at = next(at for at, name in enumerate(names) if given[at] != name)
        remedy = "Put the columns in that order." if reordered else "Give the same columns."
        raise MFEError(
            f"Column {at} of X is {given[at]!r}, but in training it was {names[at]!r}. {remedy}"
        )


def as_floats(
    values: ArrayLike, name: str, columns: Names = None, allow_nan: bool = False
) -> Floats:
    """The values as an array of finite doubles. Errors call it `name`."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        array = np.asarray(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise MFEError(f"{name} must hold real numbers: {error}.") from error
    known = np.where(np.isnan(array), 0.0, array) if allow_nan else array
    if array.size and not -LARGEST_VALUE < known.min() <= known.max() < LARGEST_VALUE:
        place = np.argwhere(~(np.abs(np.atleast_1d(known)) < LARGEST_VALUE))[0].tolist()
        value = np.atleast_1d(array)[tuple(place)]
        remedy = "Scale the data." if np.isfinite(value) else "Impute or correct it."
        column = "" if columns is None else f", in column {columns[place[-1]]!r},"
        raise MFEError(f"{name}{place}{column} is {'NaN' if np.isnan(value) else value}. {remedy}")
    return array


def encode_labels(y: ArrayLike, n_samples: int) -> tuple[Ints, NDArray[Any]]:
    """For each sample the position of its class, and the classes in ascending order."""
    labels = np.asarray(y)
    if labels.shape not in ((n_samples,), (n_samples, 1)):
        raise MFEError(f"y must have a label for each of {n_samples} samples, not {labels.shape}.")
    labels = labels.ravel()
    try:
        for index in np.flatnonzero(labels != labels)[:1]:
            raise MFEError(f"y[{index}] is missing. Label the sample or leave it out.")
        classes, codes = np.unique(labels, return_inverse=True)
    except TypeError as error:
        raise MFEError("y has missing labels, or mixes text with numbers.") from error
    return codes, classes


def check_labels(y: ArrayLike, n_samples: int) -> tuple[Floats, NDArray[Any]]:
    """-1 or +1 for each sample, and the two classes, of which the greater is +1."""
    codes, classes = encode_labels(y, n_samples)
    if len(classes) != 2:
        listed = ", ".join(map(str, classes[:10])) + (" ..." if len(classes) > 10 else "")
        raise MFEError(f"y must have two classes, but it has {len(classes)}: {listed}.")
    return 2.0 * codes - 1, classes


def kept_columns(keep: ArrayLike | None, n_features: int) -> Ints:
    """The column indices in `keep`, checked, distinct and ascending."""
    columns = np.asarray(() if keep is None else keep).ravel()
    if columns.size and (
        columns.dtype.kind not in "iu" or not 0 <= columns.min() <= columns.max() < n_features
    ):
        raise MFEError(f"keep must list column indices from 0 to {n_features - 1}, not {keep!r}.")
    return np.unique(columns).astype(np.int64)


def weights_of_classes(class_weight: ClassWeight, y: Floats, classes: NDArray[Any]) -> Floats:
    """The weights of the negative and the positive class."""
    if isinstance(class_weight, str) and class_weight == "balanced":
        return len(y) / 2 / np.bincount(y > 0)
    if not isinstance(class_weight, Mapping) or not set(class_weight) <= set(classes.tolist()):
        raise MFEError(
            f'class_weight must be None, "balanced" or a weight for each of {classes.tolist()}, '
            f"not {class_weight!r}."
        )
    for weight in class_weight.values():
        check_positive("Each class_weight", weight)
    return np.array([float(class_weight.get(label, 1)) for label in classes.tolist()])


@dataclass(frozen=True)
class TrainingSet:
    """Samples in an order, and with a class coding, that depend on their values alone.

    The hard-margin methods amplify rounding. Sums taken in this order give the same bits however
    the user ordered the rows or named the classes.

    Attributes
    ----------
    X, y : the samples, with the class coded +1 first.
    rows : where each was in the user's matrix.
    sign : +1 if that class is the user's positive one, else -1.
    weights : what each sample's slack counts for in a full SVM; None if all count alike.
    """

    X: Floats
    y: Floats
    rows: Ints
    sign: float
    classes: NDArray[Any]
    weights: Floats | None = None

    @classmethod
    def of(cls, X: ArrayLike, y: ArrayLike, class_weight: ClassWeight = None) -> "TrainingSet":
        matrix = check_matrix(X)
        labels, classes = check_labels(y, len(matrix))
        keys = [row.tobytes() for row in matrix]
        positives, negatives = (
            sorted(np.flatnonzero(labels == label), key=keys.__getitem__) for label in (1, -1)
        )
        sign = 1.0 if [keys[i] for i in positives] <= [keys[i] for i in negatives] else -1.0
        rows = np.array(positives + negatives if sign > 0 else negatives + positives)
        weights = None
        if class_weight is not None:
            negative, positive = weights_of_classes(class_weight, labels, classes)
            weights = np.where(labels[rows] > 0, positive, negative)
        return cls(matrix[rows], sign * labels[rows], rows, sign, classes, weights)

    @property
    def n_positive(self) -> int:
        return int(np.count_nonzero(self.y > 0))
