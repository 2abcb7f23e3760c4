"""Draw the figures."""

from pathlib import Path

import mfe.study.report.drawing  # noqa: F401  (now, while imports are quick: see mfe.loading)
from mfe.study.report import write_figures
from mfe.study.store.index import load_results


def run(output: str, processes: str = "1") -> None:
    study = Path(output).parent
    write_figures(load_results(study), Path(output), processes=int(processes))
