"""Arguments that all the scikit-learn estimators take in the same way."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import check_random_state

from mfe.data.reading.names import keep_indices
from mfe.engine.inputs import Names, as_floats
from mfe.errors import MFEError


def columns_to_keep(estimator: Any, parameter: str = "keep") -> list[int]:
    """The indices for its `keep`, or for another parameter that lists columns or their names."""
    keep = () if (given := getattr(estimator, parameter)) is None else given
    is_list = isinstance(keep, Iterable) and not isinstance(keep, str)
    entries: list[Any] = list(keep) if is_list else [keep]
    names = [entry for entry in entries if isinstance(entry, str)]
    if names and not hasattr(estimator, "feature_names_in_"):
        raise MFEError(
            f"{parameter} has names, but X has none. Pass a DataFrame (in a Pipeline, call "
            'set_output(transform="pandas")), or give column indices.'
        )
    columns = keep_indices(list(estimator.feature_names_in_), names, "X") if names else []
    indices = [entry for entry in entries if not isinstance(entry, str)]
    return list(dict.fromkeys([*columns, *indices]))


def seed_of(estimator: Any) -> int:
    if isinstance(estimator.random_state, Integral):
        return int(estimator.random_state)
    return int(check_random_state(estimator.random_state).randint(2**31 - 1))


def refuse_gaps(X: Any, names: Names) -> None:
    """Unlike scikit-learn's check for NaN and infinity, this says where they are."""
    if not np.isfinite(X.data if sparse.issparse(X) else X).all():
        as_floats(X.toarray() if sparse.issparse(X) else X, "X", names)
