"""How many features to keep, and the error to expect of them on new samples."""

from mfe.estimation.nested import estimate
from mfe.estimation.result import Estimate

__all__ = ["Estimate", "estimate"]
