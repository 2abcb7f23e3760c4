"""The time and memory of one job, measured by the process that does its work.

Snakemake's `benchmark:` watches the process that it started, which may only wait for a worker.
"""

import re
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

# Those of Snakemake's benchmark files.
_COLUMNS = (
    *("s", "h:m:s", "max_rss", "max_vms", "max_uss", "max_pss"),
    *("io_in", "io_out", "mean_load", "cpu_time"),
)


class Usage:
    """What a job has used since it began. It leaves out the earlier jobs of the same process.

    `startup` is the processor time that Python took before the job began, in this process or in
    the one that handed the job over. It counts as the job's.
    """

    def __init__(self, startup: float = 0.0) -> None:
        self._began, self._cpu_before = time.perf_counter() - startup, time.process_time() - startup
        self._knows_peak = False
        with suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")  # Linux then forgets the peak so far
            self._knows_peak = True

    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def peak_megabytes(self) -> float | None:
        """The most resident memory, with the loaded libraries; None if the system does not tell."""
        status = Path("/proc/self/status").read_bytes() if self._knows_peak else b""
        peak = re.search(rb"VmHWM:\s*(\d+)", status)
        return round(int(peak[1]) / 1024, 2) if peak else None

    def as_benchmark(self) -> str:
        """The text of a benchmark file, with NA for what is not measured."""
        seconds, cpu_seconds = self.seconds(), time.process_time() - self._cpu_before
        measured = {
            "s": f"{seconds:.4f}",
            "h:m:s": timedelta(seconds=int(seconds)),
            "max_rss": self.peak_megabytes(),
            "mean_load": f"{100 * cpu_seconds / seconds:.2f}",
            "cpu_time": f"{cpu_seconds:.4f}",
        }
        row = ["NA" if measured.get(name) is None else str(measured[name]) for name in _COLUMNS]
        return "\t".join(_COLUMNS) + "\n" + "\t".join(row) + "\n"
