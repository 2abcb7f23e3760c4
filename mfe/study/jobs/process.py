"""A job as a process. Its arguments are its log and its files; keywords come as JSON on stdin."""

import json
import re
import sys
import traceback
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from mfe.errors import MFEError
from mfe.loading import loading
from mfe.study.jobs import ERROR_MARK, MEMORY_MARK
from mfe.study.jobs.usage import Usage


def main(job: str, log: str, *arguments: str, benchmark: str = "", startup: float = 0.0) -> int:
    """Do a job and return its exit status. `benchmark` names a file for its `Usage`."""
    usage = Usage(startup)
    try:
        with loading():
            run = import_module(f"mfe.study.jobs.{job}").run
        with warnings.catch_warnings():  # which also forgets those of this process's last job
            warnings.showwarning = lambda text, *_, **__: _tell(log, f"Warning: {text} ({log})")
            notes = run(*arguments, **json.load(sys.stdin)) or []
        if benchmark:
            Path(benchmark).write_text(usage.as_benchmark())
    except Exception as error:
        if not isinstance(error, MFEError | MemoryError | OSError):
            _note(log, traceback.format_exc())
        _tell(log, ERROR_MARK + _explain(error))
        return 1
    notes.append(f"Done in {usage.seconds():.3f} s.")
    if peak := usage.peak_megabytes():
        notes.append(f"{MEMORY_MARK}{peak:.0f}")
    _note(log, "\n".join(notes))
    return 0


def _explain(error: Exception) -> str:
    if isinstance(error, MFEError):
        return _in_config_terms(str(error))
    if isinstance(error, MemoryError):
        return "The job ran out of memory. Give it more, or run fewer jobs at once."
    if isinstance(error, OSError):
        return str(error)
    return f"A fault in mfe: {error!r}. The job's log has the details."


def _in_config_terms(message: str) -> str:
    """The message, with the config's key for any flag of `mfe rank` that it names."""
    if flag := re.search(r"(?<![\w-])--([a-z][a-z-]+)", message):
        key = flag[1].replace("-", "_")
        return f"{message}\nIn a config, {flag[0]} is the key `{key}` of the data set."
    return message


def _tell(log: str, text: str) -> None:
    print(text, file=sys.stderr)
    _note(log, text)


def _note(log: str, text: str) -> None:
    # On a full disk, the job's own error matters more than this one.
    with suppress(OSError), open(log, "a", encoding="utf-8", errors="replace") as file:
        print(text, file=file)
