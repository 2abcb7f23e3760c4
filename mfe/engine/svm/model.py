"""A trained SVM, and its kernel in two stages: a sum over features, and a function of that sum."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mfe.arrays import Floats
from mfe.engine.inputs import LARGEST_VALUE
from mfe.errors import MFEError


@dataclass(frozen=True)
class Kernel:
    """``x'z`` (linear), ``exp(-gamma |x - z|^2)`` (rbf) or ``(gamma x'z + coef0)^degree`` (poly).

    An SVM's dual coefficients sum to zero, so it is blind to a constant in its kernel. The values
    here leave that constant out, which keeps their digits when gamma is small.
    """

    name: str = "linear"
    gamma: float = 1.0
    degree: int = 1
    coef0: float = 0.0

    def for_subset(self, n_kept: int, n_features: int) -> "Kernel":
        """The kernel for `n_kept` features. Gamma is relative to their number, so it grows."""
        return replace(self, gamma=self.gamma * n_features / n_kept)

    def sums(self, A: Floats, training: Floats) -> Floats:
        """Squared distances (rbf) or inner products between the rows of A and training samples."""
        if self.name == "poly":
            return A @ training.T
        centre = column_centres(training)
        if self.name == "linear":
            return A @ (training - centre).T
        A, training = A - centre, training - centre
        squares = (A * A).sum(axis=1)[:, None] + (training * training).sum(axis=1)
        return np.maximum(squares - 2 * A @ training.T, 0.0)

    def values(self, sums: Floats) -> Floats:
        """The kernel's values for the result of `sums`."""
        if self.name == "linear":
            return sums
        if self.name == "rbf":
            return np.expm1(-self.gamma * sums)
        scaled = values = self.gamma * sums
        for power in range(1, self.degree):
            values = values * (scaled + self.coef0) + self.coef0**power * scaled
        return values

    def gram(self, X: Floats) -> Floats:
        """The symmetric matrix to train on."""
        if self.name == "linear":
            centred = X - column_centres(X)
            return centred @ centred.T
        with np.errstate(all="ignore"):
            values = self.values(self.sums(X, X))
        if not np.abs(values).max() < LARGEST_VALUE**2:
            raise MFEError("The kernel overflows. Scale the data, or lower gamma or the degree.")
        return (values + values.T) / 2


def column_centres(X: Floats) -> Floats:
    """The means, taken so that subtracting them leaves a constant column exactly zero."""
    return X[0] + (X - X[0]).mean(axis=0)


@dataclass(frozen=True)
class SVM:
    """The classifier ``sum_n dual_n K(x_n, x) + intercept``, positive for the greater label.

    Attributes
    ----------
    dual : ``alpha_n y_n`` for each training sample.
    weights : one per feature with the linear kernel, else None.
    converged : False if the solver's limit or rounding left the solution approximate.
    cv_error : the error by which cross-validation chose it; NaN if nothing was chosen.
    """

    C: float
    kernel: Kernel
    dual: Floats
    intercept: float
    weights: Floats | None
    converged: bool = True
    cv_error: float = np.nan

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        values |= {f"kernel_{name}": value for name, value in asdict(values.pop("kernel")).items()}
        return {name: np.asarray(value) for name, value in values.items() if value is not None}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> "SVM":
        return cls(
            C=float(arrays["C"]),
            kernel=Kernel(*(arrays[f"kernel_{field.name}"].item() for field in fields(Kernel))),
            dual=arrays["dual"],
            intercept=float(arrays["intercept"]),
            weights=arrays.get("weights"),
            converged=bool(arrays["converged"]),
            cv_error=float(arrays["cv_error"]),
        )
