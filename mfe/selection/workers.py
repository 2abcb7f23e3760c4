"""Run many fits in parallel, with progress, warnings and Ctrl-C as in a single process."""

import signal
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import starmap
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from mfe.output.progress import Progress

Result = TypeVar("Result")
Tasks = Sequence[tuple[Any, ...]]  # the arguments of each call


def in_threads(
    work: Callable[..., Result], tasks: Tasks, n_jobs: int | None, progress: Progress
) -> list[Result]:
    """The result of each task. Threads share their arrays, and start at no cost."""
    with threadpool_limits(1, "blas"):  # so that rounding does not depend on the machine's cores
        if n_jobs == 1:
            return _collected(starmap(work, tasks), len(tasks), progress)
        from joblib import Parallel, delayed  # slow to import

        parallel = Parallel(n_jobs, require="sharedmem", return_as="generator")
        return _collected(parallel(delayed(work)(*task) for task in tasks), len(tasks), progress)


def in_processes(
    work: Callable[..., Result], tasks: Tasks, n_jobs: int | None, progress: Progress
) -> list[Result]:
    """The result of each task. A warning that several tasks give is repeated here once."""
    from joblib import Parallel, delayed

    with _interrupts_ignored():
        running = Parallel(n_jobs, return_as="generator")(
            delayed(_with_warnings)(work, *task) for task in tasks
        )
    results = _collected(running, len(tasks), progress)
    for warning in {str(each): each for _, caught in results for each in caught}.values():
        warnings.warn(warning, stacklevel=5)
    return [result for result, _ in results]


def _collected(running: Iterator[Result], count: int, progress: Progress) -> list[Result]:
    results = []
    for result in running:
        results.append(result)
        if progress:
            progress(len(results), count)
    return results


def _with_warnings(work: Callable[..., Result], *task: Any) -> tuple[Result, list[Warning | str]]:
    with warnings.catch_warnings(record=True, action="default") as caught:
        return work(*task), [each.message for each in caught]


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Workers that start in this block leave Ctrl-C to their parent, and print no traceback."""
    with ExitStack() as stack:
        with suppress(ValueError):  # only the main thread may set a handler
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            stack.callback(signal.signal, signal.SIGINT, handler)
        yield
