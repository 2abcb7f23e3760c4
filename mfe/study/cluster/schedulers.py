"""The table of schedulers: how each takes, reports and cancels a job."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass

from mfe.study.cluster import states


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
        queries={"qstat -f {job}": states.pbs_record, "qstat -f -x {job}": states.pbs_record},
        cancel="qdel",
        ping="qstat -B",
    ),
    "torque": Scheduler(
        submit=_QSUB + " -j oe -l nodes=1:ppn={cores},mem={mb}mb,walltime={clock}",
        job_id=r"^(\d+(?:\.\S+)?)$",
        queries={"qstat -f {job}": states.pbs_record},
        cancel="qdel",
        ping="qstat -B",
    ),
    "sge": Scheduler(
        submit=_QSUB + " -j y -terse -cwd -l mem_free={mb}M,h_rt={clock}",
        several_cores="-pe smp {cores}",
        job_id=r"^(\d+)$",
        queries={"qstat": states.sge_queue, "qacct -j {job}": states.sge_accounting},
        cancel="qdel",
        ping="qstat",
    ),
    "lsf": Scheduler(
        submit="bsub -J mfe -o {logs}/%J.log -W {minutes} -M {mb}MB -R rusage[mem={mb}MB]",
        several_cores="-n {cores} -R span[hosts=1]",
        job_id=r"^Job <(\d+)>",
        queries={"bjobs -noheader -o stat {job}": states.lsf_word},
        cancel="bkill",
        ping="bqueues",
    ),
    "slurm": Scheduler(
        submit="sbatch --parsable -J mfe -o {logs}/%j.log -t {minutes} --mem={mb} -c {cores}",
        job_id=r"^(\d+)(?:;\S+)?$",
        queries={
            "squeue --noheader --states=all --format=%T --jobs={job}": states.slurm_word,
            "sacct --noheader --allocations --parsable2 --format=State -j {job}": states.slurm_word,
        },
        cancel="scancel",
        ping="sinfo",
    ),
}


def chosen_scheduler() -> Scheduler:
    # Three of them call their command qsub, so the scheduler is not guessed.
    name = os.environ.get("MFE_SCHEDULER", "").lower()
    if name not in SCHEDULERS:
        # Raised while Snakemake reads the profile, an error would drown in its usage text.
        sys.exit(f"Set the variable MFE_SCHEDULER to one of: {', '.join(SCHEDULERS)}.")
    return SCHEDULERS[name]
