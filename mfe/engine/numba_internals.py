"""A cache of machine code, and lean functions. Both rest on private parts of numba."""

import hashlib
import os
import pickle
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import config
from numba.core.caching import FunctionCache
from numba.core.cpu import CPUTargetOptions
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

# No reference counts and no wrappers, for functions that only compiled code calls.
_LEAN = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
LEAN_OPTIONS = {name: value for name, value in _LEAN.items() if hasattr(CPUTargetOptions, name)}


def keep_machine_code(dispatcher: Any) -> None:
    """Give a compiled function the cache below, in place of numba's own."""
    dispatcher._cache = _SharedCache(dispatcher.py_func)


@cache
def cache_folder() -> Path:
    """The folder of machine code: outside the installation, and new when compiled source changes.

    numba itself watches only the file that defines a function, not those of its callees.
    """
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        if b"mfe.engine.compiled" in (text := source.read_bytes()):
            digest.update(text)
    root = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("mfe") / "compiled"
    return Path(root) / digest.hexdigest()[:16]


class _SharedCache(FunctionCache):
    """numba's cache, made safe for many processes, a full disk and damaged files."""

    def __init__(self, function: Callable[..., object]) -> None:
        cache_folder().mkdir(parents=True, exist_ok=True)
        if not os.access(cache_folder(), os.W_OK):
            raise PermissionError  # or numba would write beside the source
        usual, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
        try:
            super().__init__(function)
        finally:
            config.CACHE_DIR = usual

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._load(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(OSError, NotImplementedError), _locked():
                self.flush()
            return None

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(OSError, NotImplementedError), _locked():
            super().save_overload(signature, code)

    def _load(self, signature: Any, context: Any) -> Any:
        try:
            # numba would first import all that it needs to compile, which takes most of a second.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except (AttributeError, TypeError):
            return super().load_overload(signature, context)


def _locked() -> AbstractContextManager[Any]:
    """The cache's lock. Two unlocked writers could give one file name to two pieces of code."""
    from filelock import FileLock  # slow to import, and only a cold cache needs it

    return FileLock(cache_folder() / "lock", timeout=60)
