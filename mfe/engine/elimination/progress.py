"""A progress bar for eliminations that take long enough to want one."""

import sys
from collections.abc import Iterator

from mfe.engine.elimination.step import Step, Stretch

Steps = Iterator[Step | Stretch]


def with_progress(steps: Steps, total: int, name: str, show: bool | None) -> Steps:
    """With `show` left as None, a bar appears on a terminal after the first second."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    return _counted(steps, total, name, show) if show or (show is None and on_terminal) else steps


def _counted(steps: Steps, total: int, name: str, show: bool | None) -> Steps:
    from tqdm import tqdm  # slow to import, and a study's jobs have no terminal

    with tqdm(total=total, desc=name, unit=" features", delay=0 if show else 1, leave=False) as bar:
        for step in steps:
            bar.update(len(step.columns))
            yield step
