"""Sharing independent calls among copies of this process."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from threading import Thread
from typing import TypeVar

from mfe.errors import MFEError

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_in_processes(
    function: Callable[[Item], Result], items: Sequence[Item], processes: int
) -> Iterator[Result]:
    """`map` in forked processes, which need not import their libraries again as joblib's would."""
    processes = min(processes, len(items))
    # Elsewhere, a process that has used BLAS cannot safely be forked.
    if processes < 2 or sys.platform != "linux":
        yield from map(function, items)
        return
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork"), _watch_parent) as pool:
        try:
            yield from pool.map(function, items)
        except BrokenProcessPool as error:
            raise MFEError("A process was killed. It may have run out of memory.") from error


def _watch_parent() -> None:
    """End with the parent, as a pool's processes would otherwise outlive one that is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    Thread(target=watch, daemon=True).start()
