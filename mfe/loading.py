"""Loading: quick imports for a command or a job, and objects that an older version saved."""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def loading() -> Iterator[None]:
    """A block of imports, without the garbage collection that would only slow them."""
    before = len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > before:
            gc.freeze()
        gc.enable()


def renaming(**new_names: str) -> Callable[[Any, dict[str, Any]], None]:
    """A `__setstate__` that gives attributes of a saved object their present names."""

    def restore(self: Any, state: dict[str, Any]) -> None:
        vars(self).update({new_names.get(name, name): value for name, value in state.items()})

    return restore
