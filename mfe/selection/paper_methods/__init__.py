"""The paper's methods on a user's samples: their ranking, and the error to expect of it."""

from mfe.selection.paper_methods.estimation import Estimate, estimate

__all__ = ["Estimate", "estimate"]
