"""Snakemake's sidecar, which cancels the jobs that a run leaves behind.

Snakemake's own cancelling misses every job whose state it is asking for at that moment.
"""

import os
import signal
import sys
import time
import uuid

from mfe.study.cluster import jobs, ledger
from mfe.study.cluster.answer import answer
from mfe.study.cluster.schedulers import Scheduler


def watch(scheduler: Scheduler) -> None:
    """Snakemake sends SIGTERM when it ends. If it is killed, its next run resumes the jobs."""
    run, parent, received = uuid.uuid4().hex, os.getppid(), []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: received.append(number))
    if not answer(run):
        return
    while os.getppid() == parent:
        time.sleep(0.1)
        if received:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # also for the scheduler's command
            is_last = signal.SIGTERM in received
            if entries := list(ledger.entries_of(run)):
                print(f"Cancelling the jobs in the queue: {len(entries)}.", file=sys.stderr)
                jobs.cancel(scheduler, entries)
            if is_last:
                return
