"""Margin-based feature elimination with support vector machines."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mfe.errors import ConvergenceWarning, MFEError

if TYPE_CHECKING:
    from mfe.elimination.eliminate import eliminate
    from mfe.elimination.path import EliminationPath
    from mfe.estimation import estimate
    from mfe.methods import METHODS
    from mfe.qp1.solve import solve_qp1
    from mfe.selectors import MFESelector, MFESelectorCV
    from mfe.settings import SVMSettings
    from mfe.store import load_results
    from mfe.svm.initial import train_initial

__version__ = "0.1.0"
__all__ = [
    "METHODS",
    "ConvergenceWarning",
    "EliminationPath",
    "MFEError",
    "MFESelector",
    "MFESelectorCV",
    "SVMSettings",
    "eliminate",
    "estimate",
    "load_results",
    "solve_qp1",
    "train_initial",
]

# Loaded on first use: a study starts a thousand processes, and none needs all of these.
_HOMES = {
    "METHODS": "mfe.methods",
    "EliminationPath": "mfe.elimination.path",
    "MFESelector": "mfe.selectors",
    "MFESelectorCV": "mfe.selectors",
    "SVMSettings": "mfe.settings",
    "eliminate": "mfe.elimination.eliminate",
    "estimate": "mfe.estimation",
    "load_results": "mfe.store",
    "solve_qp1": "mfe.qp1.solve",
    "train_initial": "mfe.svm.initial",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mfe' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
