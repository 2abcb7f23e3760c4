"""`mfe rank`: from the command line to a request."""

from pathlib import Path
from typing import Any

import click

from mfe.cli.common.command import COUNT, NAMES, Listed, Number, SectionedCommand, option, take
from mfe.cli.common.options import READING
from mfe.cli.common.output import output_path
from mfe.cli.rank.request import Request
from mfe.data.reading.options import ReadOptions
from mfe.engine.methods import METHODS
from mfe.engine.settings import BOUNDS, KERNELS, SOLVERS, EliminationSettings, SVMSettings
from mfe.loading import loading

_GRID: dict[str, Any] = {"type": Listed(Number()), "metavar": "X,Y"}


# fmt: off
_SECTIONS = {
    "Ranking": [
        option("--method -m", "One of `mfe methods`.", default="qp1-er", metavar="NAME",
               type=click.Choice(list(METHODS), case_sensitive=False)),
        option("--top --n-features -n top", "Write only the best N features.",
               type=COUNT, metavar="N"),
        option("--keep", "Features that must stay. They get the best ranks.", **NAMES),
        option("--scale/--no-scale", "Standardise the features (the default), or not.",
               default=True, is_flag=True),
        option("--output -o", "Write the CSV here, not to stdout.", metavar="FILE"),
        option("--seed", "Decides the folds.", type=click.IntRange(min=0), default=0, metavar="N"),
        option("--jobs -j", "Cores to use; -1 for all. The result is the same.", default=1,
               metavar="N"),
    ],
    "Error estimate": [
        option("--estimate", "Add the nested cross-validated error, a recommended number of "
               "features, and selection frequencies.", is_flag=True),
        option("--plot", "Draw the error curve (.png, .pdf or .svg). Implies --estimate.",
               metavar="FILE"),
        option("--folds", "Folds, here and for choosing C.", type=click.IntRange(min=2),
               default=SVMSettings.folds, metavar="N"),
        option("--repeats", "Repeat with other folds, for more stable results.", type=COUNT,
               default=1, metavar="N"),
        option("--max-features", "Consider subsets of at most N features.", type=COUNT,
               metavar="N"),
    ],
    "Reading": READING,
    "SVM": [
        option("--C -C C", "The cost, such as 0.1 or 2^-5. By default cross-validation chooses.",
               type=Number()),
        option("--C-grid C_grid", "The costs to choose from.", **_GRID),
        option("--kernel", "The kernel.", type=click.Choice(KERNELS), default=SVMSettings.kernel),
        option("--gamma", "For rbf and poly. By default cross-validation chooses.", type=Number()),
        option("--gamma-grid", "The gammas to choose from, times the number of features.",
               **_GRID),
        option("--degree", "For poly. By default cross-validation chooses.", type=COUNT,
               metavar="N"),
        option("--coef0", "The constant of poly.", type=Number(), default=SVMSettings.coef0),
    ],
    "Elimination": [
        option("--step", "Features to drop a step, or a fraction of those left.", type=Number(),
               default=EliminationSettings.step),
        option("--single-below", "The size below which steps are single.", type=COUNT,
               metavar="N"),
        option("--bound", "The bound that qp1-er and qp1-tr minimise.", type=click.Choice(BOUNDS),
               default=EliminationSettings.bound),
        option("--delta", "Delta of bound 3.", type=Number(), default=EliminationSettings.delta),
        option("--qp1-grid", "The costs that they try, as multiples of C.", **_GRID),
        option("--solver", f"For QP1: {', '.join(SOLVERS)}.", type=click.Choice(SOLVERS),
               default=EliminationSettings.solver, metavar="NAME"),
        option("--screening/--no-screening", "Skip hopeless candidates (the default), or score "
               "all. The order is the same.", default=True, is_flag=True),
    ],
}
# fmt: on


@click.command(cls=SectionedCommand, sections=_SECTIONS, no_args_is_help=True)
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
        output=output_path(output),
        plot=None if plot is None else Path(plot).expanduser(),
        estimate=estimate or plot is not None,
        **given,
    )
    request.check()

    with loading():
        from mfe.cli.rank.work import carry_out

    carry_out(request)
