import os
import sys
import time
from contextlib import contextmanager
from importlib.resources import files

import yaml
from snakemake.settings.types import DeploymentMethod

from mfe.errors import MFEError
from mfe.study.store import layout
from mfe.study.planning.snakemake_internals import study_of
from mfe.study.planning.digests import code_digest
from mfe.study.planning.environment import job_environment
from mfe.study.planning.outcome import (
    advice_on_size,
    check_unchanged,
    failure_message,
    success_message,
)
from mfe.study.planning.plan import Plan
from mfe.study.planning.resources import compiling
from mfe.study.planning.snakemake_internals import has_record_of, lift_local_rate_limit

STARTED = time.time()


@contextmanager
def refusing():
    """End with the message alone, to which Snakemake would add a traceback."""
    try:
        yield
    except MFEError as error:
        sys.exit(f"Error: {error}")


# There is no `configfile:` here, since Snakemake would merge a user's study into that file's.
with refusing():
    study = study_of(workflow, config)

plan = Plan(study)
path = plan.path
uses_conda = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
os.environ.update(job_environment(study, uses_conda))

# `snakemake --report` shows these two, and a mirror's URL may hold a password.
config = study.config
if study.mirror:
    workflow.configfiles.clear()


wildcard_constraints:
    dataset="|".join(plan.datasets),
    method=r"[\w-]+",
    svm=r"[\w-]+",
    trial=r"\d+",
    split="[12]",


def job(name, arguments):
    """The command that runs workflow/scripts/<name>.py.

    It starts faster than a `script:`, which also fails if Python's path has a space.
    """
    return command("", name, f"{{log:q}} {arguments}")


def short_job(name, arguments):
    """The same for a job that may be handed to a running process.

    Such a job writes its own benchmark file, as `benchmark:` would measure a process that waits.
    """
    logs = "--benchmark {log.benchmark:q} {log.text:q}"
    return command('-S "$MFE_SCRIPTS/hand_over.py" ', name, f"{logs} {arguments}")


def command(launcher, name, arguments):
    python = 'PYTHONPATH="$MFE_PYTHONPATH" "$MFE_PYTHON" -P'
    return f'{python} {launcher}"$MFE_SCRIPTS"/{name}.py {arguments} <<< {{params.task:q}}'


def code_of(name):
    """A parameter with the digest of a job's code. It is lazy, so a cluster job takes only its own."""
    return lambda wildcards: code_digest(f"mfe.study.jobs.{name}")


def untracked(function):
    """A parameter whose change reruns nothing, as Snakemake takes it to derive from the output."""
    return lambda wildcards, output: function(wildcards)


def data_of(wildcards):
    return plan.datasets[wildcards.dataset]


def method_of(wildcards):
    return data_of(wildcards).methods[wildcards.method]


def svm_of(wildcards):
    return data_of(wildcards).by_svm[wildcards.svm]


def own_files(wildcards):
    # Snakemake would take braces for wildcards. The fingerprint notices a change either way.
    names = map(str, data_of(wildcards).own_files)
    return [ancient(name) for name in names if not set(name) & set("{}<>")]


def initial_of(wildcards):
    return path(layout.INITIAL.format(svm=method_of(wildcards).svm, **wildcards))


def all_data(wildcards):
    return [str(data.stored) for data in plan.datasets.values()]


def all_results(wildcards):
    return plan.results()


def checked_index(wildcards):
    """The index's path. A changed study is refused if .snakemake/ has no record of it."""
    index = path(layout.INDEX)
    is_unrecorded = os.path.exists(index) and not has_record_of(workflow, rules.index, index)
    if is_unrecorded and not workflow.dag_settings.forceall:
        with refusing():
            check_unchanged(plan)
    return index


def all_work(wildcards):
    if advice := advice_on_size(plan):  # here, as only the whole study asks for these files
        logger.warning(advice)
    return plan.work()


def memory(cost):
    return lambda wildcards, attempt: cost(wildcards).mem_mb(attempt)


def minutes(cost):
    return lambda wildcards, attempt: cost(wildcards).runtime(attempt)


def captions(package):
    file = files("mfe.study") / package / "captions.yaml"
    return untracked(lambda wildcards: yaml.safe_load(file.read_bytes()))
