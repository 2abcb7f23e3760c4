"""Progress bars on stderr, if that is a terminal."""

import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Part = TypeVar("Part")

Progress = Callable[[int, int], object] | None  # is told the steps done, and their number

_DELAY_SECONDS = 0.5


def progress_bar(title: str, show: bool | None = None) -> Callable[[int, int], None]:
    """A function that takes the steps done and their number. The bar goes at the last step.

    Unless `show` is given, it appears only on a terminal.
    """
    from tqdm import tqdm

    bar = tqdm(desc=title, leave=False, disable=None if show is None else not show, unit="fit")

    def update(done: int, total: int) -> None:
        bar.total = total
        bar.update(done - bar.n)
        if done == total:
            bar.close()

    return update


def with_progress(parts: Sequence[Part], doing: str = "Reading") -> Iterable[Part]:
    """The parts, with a bar if going through them takes a while."""
    if sys.stderr is None or not sys.stderr.isatty():
        return parts
    from tqdm import tqdm  # slow to import, and a study's jobs have no terminal

    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    return tqdm(parts, doing, delay=_DELAY_SECONDS, leave=False, bar_format=layout)
