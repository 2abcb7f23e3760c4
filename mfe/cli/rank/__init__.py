"""`mfe rank`: from the command line to a request."""

from pathlib import Path
from typing import Any

import click

from mfe.cli.common.command import SectionedCommand, take
from mfe.cli.rank.options import SECTIONS
from mfe.cli.rank.request import Request
from mfe.data.reading.options import ReadOptions
from mfe.engine.settings import EliminationSettings, SVMSettings
from mfe.loading import loading


@click.command(cls=SectionedCommand, sections=SECTIONS, no_args_is_help=True)
@click.argument("file")
def rank(output: str | None, plot: str | None, estimate: bool, **given: Any) -> None:
    """Rank the features of FILE, as CSV with rank 1 the best.

    It runs the paper's methods on two classes; for a short list to rely on, see `mfe select`.
    What was read, guessed and left out goes to stderr.

    \b
    Examples:
      Samples in rows, with a column of classes:
        mfe rank expression.csv --label diagnosis --top 20
      Genes in rows, with a label sheet:
        mfe rank genes.tsv --labels patients.csv --output ranking.csv
      How many genes to keep, and the error to expect of them:
        mfe rank expression.csv --estimate --groups patient --plot curve.png
      Two of several classes, missing values, and a gene that must stay:
        mfe rank expression.xlsx --classes normal,tumour --impute median --keep TP53
    """
    reading, svm, elimination = (
        take(kind, given) for kind in (ReadOptions, SVMSettings, EliminationSettings)
    )
    request = Request(
        reading=reading,
        svm=svm,
        elimination=elimination,
        output=None if output is None or output == "-" else Path(output).expanduser(),
        plot=None if plot is None else Path(plot).expanduser(),
        estimate=estimate or plot is not None,
        **given,
    )
    request.check()

    with loading():
        from mfe.cli.rank.work import carry_out

    carry_out(request)
