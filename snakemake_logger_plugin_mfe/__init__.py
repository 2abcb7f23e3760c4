"""`snakemake --logger mfe`: one progress bar, with warnings and errors in full.

Snakemake finds this package by its name, and imports it at every start. So it must not import mfe,
or an installed copy would be loaded before the Snakefile can choose its own checkout's.
"""

import logging
import sys
import time

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

_LINES_OFF_A_TERMINAL = 10


class LogHandler(LogHandlerBase):
    writes_to_stream, writes_to_file = True, False
    has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._bar: tqdm | None = None
        self._stream = sys.stderr  # `mfe run` replaces that upon Ctrl-C
        self._started, self._lines = time.monotonic(), 0

    def emit(self, record: logging.LogRecord) -> None:
        event = getattr(record, "event", None)
        if event == LogEvent.RUN_INFO and self._bar is None:
            self._begin(vars(record).get("stats", {}).get("total"))
        elif event == LogEvent.PROGRESS:
            self._advance(vars(record)["done"], vars(record)["total"])
        elif record.levelno >= logging.WARNING or record.getMessage().startswith("Nothing to be"):
            tqdm.write(self.format(record), self._stream)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        super().close()

    def _begin(self, total: int | None) -> None:
        self._started = time.monotonic()
        self._bar = tqdm(total=total, desc="Study", unit="job", smoothing=0.01, disable=None)
        if self._bar.disable and total:
            print(f"Running {total:,} jobs.", file=sys.stderr)

    def _advance(self, done: int, total: int) -> None:
        if self._bar is not None and not self._bar.disable:
            self._bar.total = total
            self._bar.update(done - self._bar.n)
            if done == total:
                self._bar.close()
        elif (due := done * _LINES_OFF_A_TERMINAL // total) > self._lines and done < total:
            self._lines = due
            left = (time.monotonic() - self._started) * (total - done) / done
            line = f"{done:,} of {total:,} jobs done, about {tqdm.format_interval(left)} left."
            print(line, file=sys.stderr)
