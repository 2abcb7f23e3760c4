"""A job as a process. Its arguments are its log and its files; keywords come as JSON on stdin."""

import json
import re
import sys
import time
import traceback
import warnings
from contextlib import suppress

from mfe.errors import MFEError
from mfe.study.jobs import ERROR_MARK, MEMORY_MARK
from mfe.study.jobs.startup import load_job


def main(job: str, log: str, *arguments: str) -> int:
    started = time.perf_counter()
    try:
        run = load_job(job).run
        with warnings.catch_warnings():  # which also forgets those of this process's last job
            warnings.showwarning = lambda text, *_, **__: _tell(log, f"Warning: {text} ({log})")
            notes = run(*arguments, **json.load(sys.stdin)) or []
    except Exception as error:
        if not isinstance(error, MFEError | MemoryError | OSError):
            _note(log, traceback.format_exc())
        _tell(log, ERROR_MARK + _explain(error))
        return 1
    _note(
        log,
        "\n".join(
            [*notes, f"Done in {time.perf_counter() - started:.3f} s.", _peak_memory()]
        ).strip(),
    )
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
    """The readers name their options as `mfe rank` spells them."""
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


def _peak_memory() -> str:
    """Snakemake's benchmark misses that of a process that a job was handed to."""
    with suppress(OSError), open("/proc/self/status", encoding="utf-8", errors="replace") as status:
        if peak := re.search(r"VmHWM:\s*(\d+)", status.read()):
            return f"{MEMORY_MARK}{int(peak[1]) // 1024}"
    return ""
