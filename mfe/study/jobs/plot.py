"""Draw the figures."""

from pathlib import Path

from mfe.study.report import drawing, write_figures  # noqa: F401  (imports here are quicker)
from mfe.study.store.index import load_results


def run(output: str, processes: str = "1") -> None:
    study = Path(output).parent
    write_figures(load_results(study), Path(output), processes=int(processes))
