"""Sharing a compiled pass over independent items among threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

# Handing a part over, and its results back, takes up to 100 microseconds.
LEAST_NANOSECONDS = 150_000


class Team(ThreadPoolExecutor):
    """The calling thread, and helpers that start when they are first needed."""

    def __init__(self, size: int = 1) -> None:
        super().__init__(max(size - 1, 1), "mfe")
        self.size = size

    def share(
        self, work: Callable[..., None], n_items: int, nanoseconds_each: float, *arguments: Any
    ) -> None:
        """Call ``work(start, stop, *arguments)`` on ranges that together cover the items."""
        if self.size == 1:
            return work(0, n_items, *arguments)
        parts = max(min(self.size, n_items, int(n_items * nanoseconds_each / LEAST_NANOSECONDS)), 1)
        own, *others = pairwise(n_items * part // parts for part in range(parts + 1))
        handed_over = [self.submit(work, *ends, *arguments) for ends in others]
        work(*own, *arguments)
        for part in handed_over:
            part.result()
