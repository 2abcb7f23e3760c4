"""The table of schedulers: how each takes, reports and cancels a job.

Each reader of a scheduler's output gives "running", "success" or "failed", or None if the output
does not tell. A job that waits in the queue counts as running, as Snakemake expects.
"""

import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass

_SLURM_FAILURES = {
    "BOOT_FAIL",
    "CANCELLED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
}


def pbs_record(output: str, job: str) -> str | None:
    """The state in `qstat -f` of PBS Professional, OpenPBS or Torque."""
    state = _last(r"job_state = (\w)", output)
    if state in ("F", "C"):
        # A job that was deleted before it started has no exit status.
        return "success" if _last(r"[Ee]xit_status = (-?\d+)", output) == "0" else "failed"
    return "running" if state else None


def sge_queue(output: str, job: str) -> str | None:
    """The state in the fifth column of SGE's `qstat`, which lists unfinished jobs only."""
    state = _last(rf"{re.escape(job)}(?: +\S+){{3}} +(\w+)", output)
    if state is None:
        return None
    return "failed" if "E" in state else "running"


def sge_accounting(output: str, job: str) -> str | None:
    """The state in `qacct -j`. Job numbers are reused, so the last record counts."""
    codes = _last(r"failed +(\d+)", output), _last(r"exit_status +(\d+)", output)
    if None in codes:
        return None
    return "success" if codes == ("0", "0") else "failed"


def lsf_word(output: str, job: str) -> str | None:
    return _from_word(output, success="DONE", failures={"EXIT", "ZOMBI"})


def slurm_word(output: str, job: str) -> str | None:
    return _from_word(output, success="COMPLETED", failures=_SLURM_FAILURES)


def _from_word(output: str, success: str, failures: set[str]) -> str | None:
    word = _last(r"([A-Z_]+)(?: by \d+)? *$", output)
    if word is None:
        return None
    return "success" if word == success else "failed" if word in failures else "running"


def _last(pattern: str, output: str) -> str | None:
    """What the pattern captures in the last line that starts with it."""
    matches = re.findall(rf"^\s*{pattern}", output, flags=re.MULTILINE)
    return matches[-1] if matches else None


@dataclass(frozen=True)
class Scheduler:
    """Command templates, whose fields `mfe.study.cluster.jobs` fills in.

    Attributes
    ----------
    submit : takes the job's script on standard input, and passes on the environment.
    job_id : a pattern for the id in what `submit` prints.
    queries : commands with the readers of their output. The first that knows the job decides.
    several_cores : further options of `submit` for a job of more than one core.
    ping : a command that fails if the scheduler is out of reach.
    """

    submit: str
    job_id: str
    queries: dict[str, Callable[[str, str], str | None]]
    cancel: str
    several_cores: str = ""
    ping: str = ""


_QSUB = "qsub -V -N mfe -S /bin/sh -o {logs}/"

SCHEDULERS = {
    "pbs": Scheduler(
        submit=_QSUB + " -j oe -l select=1:ncpus={cores}:mem={mb}mb -l walltime={clock}",
        job_id=r"^(\d+(?:\.\S+)?)$",
        # The first knows no finished job, and the second is refused where job history is off.
        queries={"qstat -f {job}": pbs_record, "qstat -f -x {job}": pbs_record},
        cancel="qdel",
        ping="qstat -B",
    ),
    "torque": Scheduler(
        submit=_QSUB + " -j oe -l nodes=1:ppn={cores},mem={mb}mb,walltime={clock}",
        job_id=r"^(\d+(?:\.\S+)?)$",
        queries={"qstat -f {job}": pbs_record},
        cancel="qdel",
        ping="qstat -B",
    ),
    "sge": Scheduler(
        submit=_QSUB + " -j y -terse -cwd -l mem_free={mb}M,h_rt={clock}",
        several_cores="-pe smp {cores}",
        job_id=r"^(\d+)$",
        queries={"qstat": sge_queue, "qacct -j {job}": sge_accounting},
        cancel="qdel",
        ping="qstat",
    ),
    "lsf": Scheduler(
        submit="bsub -J mfe -o {logs}/%J.log -W {minutes} -M {mb}MB -R rusage[mem={mb}MB]",
        several_cores="-n {cores} -R span[hosts=1]",
        job_id=r"^Job <(\d+)>",
        queries={"bjobs -noheader -o stat {job}": lsf_word},
        cancel="bkill",
        ping="bqueues",
    ),
    "slurm": Scheduler(
        submit="sbatch --parsable -J mfe -o {logs}/%j.log -t {minutes} --mem={mb} -c {cores}",
        job_id=r"^(\d+)(?:;\S+)?$",
        queries={
            "squeue --noheader --states=all --format=%T --jobs={job}": slurm_word,
            "sacct --noheader --allocations --parsable2 --format=State -j {job}": slurm_word,
        },
        cancel="scancel",
        ping="sinfo",
    ),
}


def chosen_scheduler() -> Scheduler:
    """The scheduler that MFE_SCHEDULER names."""
    # Three of them call their command qsub, so the scheduler is not guessed.
    name = os.environ.get("MFE_SCHEDULER", "").lower()
    if name not in SCHEDULERS:
        # Raised while Snakemake reads the profile, an error would drown in its usage text.
        sys.exit(f"Set the variable MFE_SCHEDULER to one of: {', '.join(SCHEDULERS)}.")
    return SCHEDULERS[name]
