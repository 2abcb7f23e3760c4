"""Submitting a job, asking how it fares, and cancelling it."""

import json
import os
import re
import shlex
import subprocess
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import takewhile
from pathlib import Path

from mfe.errors import MFEError
from mfe.output.files import write_text
from mfe.study.cluster.schedulers import Scheduler

FOLDER = Path(".snakemake/cluster_jobs")
RUN_VARIABLE = "SNAKEMAKE_CLUSTER_SIDECAR_VARS"  # holds what `watch` printed
LOGS = Path(".snakemake/cluster_logs")
# An ended job's marker may be slow to cross a network file system, or to reach the accounting.
LOST_AFTER_SECONDS = 120
OUTAGE_SECONDS = 3600  # in its place, while the scheduler answers no question at all
_ANSWER_SECONDS = 120


@dataclass
class Entry:
    """The record of a submitted job that has not been reported as ended."""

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
        """Write the record under the current run, which so takes over a job that it resumes."""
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


def submit(scheduler: Scheduler, script: Path, cores: int, mb: int, minutes: int) -> str:
    """Submit a job's script, and return the job's id."""
    try:
        text = script.read_text()
    except FileNotFoundError:  # Snakemake removes it when it stops
        raise MFEError(f"{script.name} was not submitted, as the script is gone.") from None
    template = f"{scheduler.submit} {scheduler.several_cores if cores > 1 else ''}"
    clock = f"{minutes // 60:02}:{minutes % 60:02}:00"
    command = template.format(cores=cores, mb=mb, minutes=minutes, clock=clock, logs=LOGS).split()
    command += shlex.split(os.environ.get("MFE_SUBMIT_OPTIONS", ""))
    LOGS.mkdir(parents=True, exist_ok=True)
    FOLDER.mkdir(exist_ok=True)
    marker = f"{uuid.uuid4().hex}.exit"
    answer = _call(command, _wrapped(text, FOLDER.absolute() / marker))
    match = re.search(scheduler.job_id, answer.stdout, flags=re.MULTILINE)
    if answer.returncode or not match:
        said = (answer.stdout + answer.stderr).strip()
        raise MFEError(f"`{shlex.join(command)}` did not submit the job: {said}")
    Entry(match[1], marker).save()
    return match[1]


def status(scheduler: Scheduler, job: str) -> str:
    """A job's state: "running", "success" or "failed". One that has failed is also cancelled."""
    entry = Entry.of(job)
    state = _by_marker(entry) or _by_scheduler(scheduler, job)
    if state is None:
        state = _by_marker(entry) or _while_unknown(scheduler, entry)
    else:
        entry.unknown_since = None
    if state == "running":
        entry.save()
    elif state == "failed":
        cancel(scheduler, [entry])  # it may be stuck in the queue, or only out of sight
    else:
        entry.forget()
    return state


def cancel(scheduler: Scheduler, entries: list[Entry]) -> None:
    if unfinished := [entry.job for entry in entries if entry.exit_status() is None]:
        _call([scheduler.cancel, *unfinished])
    for entry in entries:
        entry.forget()


def _wrapped(script: str, marker: Path) -> str:
    """The script, made to write its exit status to `marker`. Scheduler directives stay first."""
    lines = script.splitlines()
    head = list(takewhile(lambda line: line.startswith("#"), lines))
    # SGE does not pass this on, and a Python from environment modules cannot start without it.
    libraries = os.environ.get("LD_LIBRARY_PATH")
    export = [f"export LD_LIBRARY_PATH={shlex.quote(libraries)}"] if libraries else []
    end = ["status=$?", f"echo $status >{shlex.quote(str(marker))}", "exit $status", ""]
    return "\n".join([*head, *export, "(", *lines[len(head) :], ")", *end])


def _by_marker(entry: Entry) -> str | None:
    code = entry.exit_status()
    return None if code is None else "failed" if code else "success"


def _by_scheduler(scheduler: Scheduler, job: str) -> str | None:
    for query, read in scheduler.queries.items():
        if state := read(_call([word.format(job=job) for word in query.split()]).stdout, job):
            return state
    return None


def _while_unknown(scheduler: Scheduler, entry: Entry) -> str:
    """The state of a job that the scheduler does not know: "running" for a time, then "failed".

    It never waits, since Snakemake asks about one job after the other.
    """
    entry.unknown_since = entry.unknown_since or time.time()
    waited = time.time() - entry.unknown_since
    if waited < LOST_AFTER_SECONDS:
        return "running"
    ping = _call(scheduler.ping.split() or ["true"])
    if ping.returncode and waited < OUTAGE_SECONDS:
        return "running"
    said = f"Job {entry.job} is unknown and left no exit status, so it counts as failed."
    print(said, ping.stderr.strip(), file=sys.stderr)
    return "failed"


def _call(command: list[str], script: str = "") -> subprocess.CompletedProcess[str]:
    patience = None if script else _ANSWER_SECONDS  # a submission that is cut off may still count
    try:
        return subprocess.run(
            command, input=script, capture_output=True, text=True, timeout=patience
        )
    except OSError as error:
        return subprocess.CompletedProcess(command, 127, "", f"{command[0]}: {error.strerror}.")
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 124, "", f"{command[0]} did not answer.")
