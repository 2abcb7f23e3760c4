"""What the workflow takes from Snakemake's undocumented parts."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from snakemake.utils import update_config

from mfe.study.configuration.load import Config, load_study, study_from_keys
from mfe.study.configuration.spec import Study


def study_of(workflow: Any, config: Config) -> Study:
    """The study that Snakemake was given, whether the workflow runs by itself or as a module.

    Files are read anew if they are all that `config` holds, so that text stays text.
    """
    given = workflow.config_settings
    # Those that an importing Snakefile names with `configfile:`.
    declared = [Path(file) for file in workflow.configfiles if file not in given.configfiles]
    merged: Config = {}
    with suppress(yaml.YAMLError):  # only Snakemake can read it, so `config` must do
        for file in declared:
            update_config(merged, yaml.safe_load(file.read_bytes()) or {})
    update_config(merged, given.overwrite_config or {})
    if config != merged:
        return study_from_keys(config)
    return load_study(given.configfiles or declared, given.config)


def lift_local_rate_limit(workflow: Any) -> None:
    """Turn off Snakemake's rate limiter in a local run, if it is still where it was.

    It spares a cluster's queue, and no option turns it off. Each finished job leaves it another
    timer that reschedules all waiting jobs once a second, which in a local run of a thousand short
    jobs takes a core from them.
    """
    with suppress(AttributeError):
        if not workflow.non_local_exec and workflow.scheduler.job_rate_limiter:
            workflow.scheduler.job_rate_limiter = None


def has_record_of(workflow: Any, rule: Any, file: str) -> bool:
    """Whether .snakemake/ says how the file was made. In doubt, it does not."""
    try:
        from snakemake.io import IOFile

        return workflow.persistence.metadata(IOFile(file, rule=rule.rule)) is not None
    except (AttributeError, ImportError, TypeError):
        return False
