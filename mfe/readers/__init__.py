"""Read a two-class data set from a file as people save it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mfe.readers.options import ReadOptions

if TYPE_CHECKING:
    from mfe.readers.label_files import input_files
    from mfe.readers.read import describe, read_dataset

__all__ = ["ReadOptions", "describe", "input_files", "read_dataset"]

# Loaded on first use, so that listing the options does not import NumPy.
_LAZY = {"describe": "read", "input_files": "label_files", "read_dataset": "read"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)
