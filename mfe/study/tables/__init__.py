"""From a study's results to tables: curves, summaries and the verdicts on the paper's claims."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mfe.study.tables.write import write_tables

__all__ = ["write_tables"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the figures are drawn without importing pandas.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from mfe.study.tables.write import write_tables

    return write_tables
