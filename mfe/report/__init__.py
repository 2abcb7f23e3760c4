"""From a study's results to its figures and its report."""

from mfe.report.figures import write_figures
from mfe.report.page import write_report

__all__ = ["write_figures", "write_report"]
