"""From a study's results to its figures and its report."""

from typing import TYPE_CHECKING, Any

from mfe.study.report.figures import write_figures

if TYPE_CHECKING:
    from mfe.study.report.page import write_report

__all__ = ["write_figures", "write_report"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the figures are drawn without importing pandas.
    if name != "write_report":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from mfe.study.report.page import write_report

    return write_report
