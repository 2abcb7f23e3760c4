"""The study that Snakemake was given, whether the workflow runs by itself or as a module."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from snakemake.utils import update_config

from mfe.study.configuration.load import Config, load_study, study_from_keys
from mfe.study.configuration.spec import Study


def study_of(workflow: Any, config: Config) -> Study:
    """Files are read anew if they are all that `config` holds, so that text stays text."""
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
