"""`mfe predict`: from the command line to its work."""

from pathlib import Path
from typing import Any

import click

from mfe.cli.common.command import SectionedCommand, command_line, option, take
from mfe.cli.common.options import READING
from mfe.cli.common.output import output_path
from mfe.data.reading.options import ReadOptions
from mfe.loading import loading

# fmt: off
_SECTIONS = {
    "Predicting": [
        option("--output -o", "Write the CSV here, not to stdout.", metavar="FILE"),
        option("--report", "With labels, write a page on how well it did.", metavar="FILE"),
        option("--standardise --standardize", "Scale the cohort by itself, as for another "
               "platform. Its classes must be mixed about as in training.", is_flag=True),
    ],
    "Reading": READING,
}
# fmt: on


@click.command(cls=SectionedCommand, sections=_SECTIONS, no_args_is_help=True)
@click.argument("signature")
@click.argument("file")
def predict(
    signature: str, file: str, output: str | None, report: str | None, **given: Any
) -> None:
    """Classify the samples of FILE by a SIGNATURE that `mfe select` wrote, as CSV.

    Features are found by name. If the samples have labels, it also says how well it did.

    \b
    Examples:
      mfe predict signature/signature.json new.csv
      mfe predict signature/signature.json cohort.tsv --labels samples.csv --report test.html
    """
    with loading():
        from mfe.cli.predict.work import carry_out

    carry_out(
        Path(signature).expanduser(),
        file,
        take(ReadOptions, given),
        standardise=given["standardise"],
        output=output_path(output),
        report=None if report is None else Path(report).expanduser(),
        command=command_line(),
    )
