"""What is known of each submitted job that has not been reported as ended."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from mfe.output.files import write_text

FOLDER = Path(".snakemake/cluster_jobs")
RUN_VARIABLE = "SNAKEMAKE_CLUSTER_SIDECAR_VARS"  # holds what `watch` printed


@dataclass
class Entry:
    job: str
    marker: str = ""  # the file into which the job writes its exit status
    run: str = ""
    unknown_since: float | None = None

    @classmethod
    def of(cls, job: str) -> "Entry":
        try:
            return cls(**json.loads((FOLDER / f"{job}.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return cls(job)

    def save(self) -> None:
        """A run that resumes a job also takes it over."""
        self.run = os.environ.get(RUN_VARIABLE, "")
        write_text(FOLDER / f"{self.job}.json", json.dumps(asdict(self)))

    def exit_status(self) -> int | None:
        with suppress(OSError, ValueError):
            return int((FOLDER / self.marker).read_text())
        return None

    def forget(self) -> None:
        for name in filter(None, (f"{self.job}.json", self.marker)):
            (FOLDER / name).unlink(missing_ok=True)


def entries_of(run: str) -> Iterator[Entry]:
    entries = (Entry.of(file.stem) for file in sorted(FOLDER.glob("*.json")))
    return (entry for entry in entries if entry.run == run)
