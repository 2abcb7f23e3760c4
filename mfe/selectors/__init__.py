"""Feature selectors that take the place of scikit-learn's RFE and RFECV."""

from mfe.selectors.cross_validated import MFESelectorCV
from mfe.selectors.fixed_size import MFESelector

__all__ = ["MFESelector", "MFESelectorCV"]
