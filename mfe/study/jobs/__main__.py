"""Run one job: ``python -m mfe.study.jobs JOB LOG ARGUMENT...``, with keywords as JSON on stdin."""

import gc
import json
import re
import signal
import sys
import time
import traceback
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType

from mfe.errors import MFEError
from mfe.study.jobs import ERROR_MARK


def main(job: str, log: str, *arguments: str) -> int:
    def tell(text: str, on_console: bool = True) -> None:
        if on_console:
            print(text, file=sys.stderr)
        with (
            suppress(OSError),
            Path(log).open("a", encoding="utf-8") as file,
        ):  # the disk may be full
            print(text, file=file)

    warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message} ({log})")
    started = time.perf_counter()
    try:
        lines = _load(job).run(*arguments, **json.load(sys.stdin))
    except MFEError as error:
        tell(ERROR_MARK + _in_config_terms(str(error)))
    except MemoryError:
        tell(f"{ERROR_MARK}The job ran out of memory. Give it more, or run fewer jobs at once.")
    except OSError as error:
        tell(f"{ERROR_MARK}{error}")
    except Exception as error:
        tell(traceback.format_exc(), on_console=False)
        tell(f"{ERROR_MARK}A fault in mfe: {error!r}. The log has the details.")
    else:
        for line in [*(lines or []), f"Done in {time.perf_counter() - started:.2f} s."]:
            tell(line, on_console=False)
        return 0
    return 1


def _load(job: str) -> ModuleType:
    """Most jobs are short, and the garbage collector would slow their start and their exit."""
    gc.disable()
    module = import_module(f"mfe.study.jobs.{job}")
    gc.freeze()
    gc.enable()
    return module


def _in_config_terms(message: str) -> str:
    """The readers name their options as `mfe rank` spells them."""
    if flag := re.search(r"(?<![\w-])--([a-z][a-z-]+)", message):
        key = flag[1].replace("-", "_")
        return f"{message}\nIn a config, {flag[0]} is the key `{key}` of the data set."
    return message


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # at once, even inside compiled code
    sys.exit(main(*sys.argv[1:]))
