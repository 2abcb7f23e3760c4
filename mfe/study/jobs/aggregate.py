"""Write the tables."""

from pathlib import Path

from mfe.aggregate import write_tables
from mfe.store.index import load_results


def run(output: str) -> None:
    study = Path(output).parent
    write_tables(load_results(study), Path(output))
