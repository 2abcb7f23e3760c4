"""Run a compiled parser in a child process, since a damaged file can make it loop or crash."""

import faulthandler
import os
import pickle
import signal
import warnings
from collections.abc import Callable
from typing import BinaryIO, NoReturn, TypeVar

from mfe.data.grid.source import damaged

Result = TypeVar("Result")

# Of the processor's time, so that a busy machine is not taken for a damaged file.
_PATIENCE_SECONDS = 5.0
_BYTES_PER_SECOND = 2e6
_is_child = False


def isolated(read: Callable[[], Result], source: str, kind: str) -> Result:
    """What `read` returns or raises. If it crashes or makes no progress, the file is damaged."""
    if not hasattr(os, "fork"):
        return read()
    output, input_ = os.pipe()
    with warnings.catch_warnings():
        warnings.simplefilter(
            "ignore", DeprecationWarning
        )  # of threads, which the child leaves alone
        child = os.fork()
    if not child:
        os.close(output)
        _serve(read, open(input_, "wb"))  # noqa: SIM115
    os.close(input_)
    try:
        with open(output, "rb") as pipe:
            result, error = pickle.load(pipe)  # written by the child, and never taken from a file
    except (EOFError, pickle.UnpicklingError):
        result, error = None, damaged(source, kind)
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    if error is not None:
        raise error
    return result


def expect(size: int = 0) -> None:
    """Tell the watch on a child that there is progress, and that `size` bytes are to be read."""
    if _is_child:
        left, _ = signal.getitimer(signal.ITIMER_PROF)
        seconds = max(left, _PATIENCE_SECONDS) + size / _BYTES_PER_SECOND
        signal.setitimer(signal.ITIMER_PROF, seconds)


def _serve(read: Callable[[], object], pipe: BinaryIO) -> NoReturn:
    global _is_child
    try:
        _is_child = True
        faulthandler.disable()
        signal.signal(signal.SIGPROF, signal.SIG_DFL)  # which ends the process
        expect()
        try:
            outcome: tuple[object, Exception | None] = read(), None
        except Exception as error:
            outcome = None, error
        signal.setitimer(signal.ITIMER_PROF, 0)
        pickle.dump(outcome, pipe, protocol=5)
        pipe.flush()
    finally:
        os._exit(0)
