"""`mfe run`: the workflow, from any folder."""

import os
import re
import sys
from pathlib import Path

import click

from mfe.cli.run.batches import DRY_RUN, run_batches, take_batches
from mfe.cli.run.launch import SNAKEMAKE, hold_interrupts
from mfe.data.locations import workflow_root
from mfe.errors import MFEError
from mfe.study.configuration.files import read_config_files

STUDIES = {
    "demo": "demo.yaml",
    "paper": "config.yaml",
    "extended": "extended.yaml",
    "smoke": "smoke.yaml",
}

_ASKS_FOR_OUTPUT = re.compile(
    r"--(verbose|printshellcmds|quiet|logger|report|unlock|touch|cleanup-.*|delete-.*)(=.*)?"
    rf"|-[a-z]*[pq][a-z]*|{DRY_RUN.pattern}"
)

EXAMPLES = """\b
Examples:
  mfe run demo                     two small data sets, no download
  mfe run paper --cores 4          the paper's comparison
  mfe run study.yaml --dry-run     list the jobs of your own study
  mfe run paper --profile slurm    on a cluster; also cluster-generic
  mfe run large.yaml --batches 25  100,000 cells, planned 4,000 at a time
"""


@click.command(context_settings={"allow_interspersed_args": False}, epilog=EXAMPLES)
@click.argument("study")
@click.argument("options", nargs=-1, type=click.UNPROCESSED, metavar="[SNAKEMAKE OPTIONS]")
@click.pass_context
def run(context: click.Context, study: str, options: tuple[str, ...]) -> None:
    """Run a study that compares methods, and write its report.

    STUDY is demo, paper, extended, smoke or a YAML file. The options after it go to Snakemake.
    Results go to results/ in the current folder. All cores are used unless you say otherwise.
    It shows a progress bar; --verbose gives Snakemake's own output.
    """
    if "--help" in options:
        click.echo(context.get_help())
        return
    n_batches, others = take_batches(list(options))
    arguments = snakemake_arguments(study, others)
    if n_batches:
        run_batches(arguments, n_batches)
    # Snakemake takes over this process, so signals and the exit status are its own.
    hold_interrupts()
    os.execv(sys.executable, [*SNAKEMAKE, *arguments])


def snakemake_arguments(study: str, options: list[str]) -> list[str]:
    root = workflow_root()
    options = _with_shipped_profiles(_split_at_equals(options))
    is_brief = not any(_ASKS_FOR_OUTPUT.fullmatch(option) for option in options)
    if "--verbose" in options:  # a second one reaches Snakemake, and gives its debugging output
        options.remove("--verbose")
    return [
        *(["--logger=mfe"] if is_brief else []),
        f"--snakefile={root / 'Snakefile'}",
        f"--workflow-profile={root / 'profiles' / 'default'}",
        *([] if _sets_cores(options) else ["--cores=all"]),
        *_with_config(options, _config_file(study)),
    ]


def _config_file(study: str) -> Path:
    if study in STUDIES:
        return workflow_root() / "config" / STUDIES[study]
    file = os.path.expanduser(study)
    if not os.path.isfile(file):
        raise MFEError(
            f"There is no study {study!r}. Choose from: {', '.join(STUDIES)}, "
            "or give the path of a YAML file."
        )
    read_config_files([Path(file)])  # Snakemake would name neither the file nor the line
    return Path(file).absolute()


def _split_at_equals(options: list[str]) -> list[str]:
    """Spell the options that mfe looks into in one way."""
    joined = ("--profile=", "--configfile=", "--configfiles=")
    return [
        part
        for option in options
        for part in (option.split("=", 1) if option.startswith(joined) else [option])
    ]


def _with_shipped_profiles(options: list[str]) -> list[str]:
    shipped = {folder.name: str(folder) for folder in (workflow_root() / "profiles").iterdir()}
    return [
        shipped.get(option, option) if previous == "--profile" else option
        for previous, option in zip(["", *options], options, strict=False)
    ]


def _sets_cores(options: list[str]) -> bool:
    """A profile counts, as --cores would override the size of its cluster jobs."""
    given = any(re.fullmatch(r"--profile|--(cores|jobs)(=.*)?|-[cj].*", word) for word in options)
    return given or "SNAKEMAKE_PROFILE" in os.environ


def _with_config(options: list[str], config: Path) -> list[str]:
    """Snakemake heeds only the last --configfile, so the study must join the user's list."""
    for place in reversed(range(len(options))):
        if options[place] in ("--configfile", "--configfiles"):
            return [*options[: place + 1], str(config), *options[place + 1 :]]
    return [f"--configfile={config}", *options]
