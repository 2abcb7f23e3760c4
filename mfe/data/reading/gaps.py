"""Which imputation suits the gaps of a table."""

import numpy as np

from mfe.arrays import Bools, Floats

_MOST_FEATURES = 5_000
_LEVEL = 0.002


def suitable_imputation(X: Floats, labels: list[str]) -> str:
    """ "low" if the gaps seem to be values below detection, and "median" otherwise."""
    X = X[:, :: 1 + X.shape[1] // _MOST_FEATURES]
    X = X[:, ~np.isnan(X).all(axis=0)]
    missing = np.isnan(X)
    is_low = missing.any() and (_in_faint_features(X, missing) or _in_one_class(missing, labels))
    return "low" if is_low else "median"


def _in_faint_features(X: Floats, missing: Bools) -> bool:
    """Whether features with lower values have more gaps, by Spearman's correlation."""
    from scipy.stats import spearmanr

    levels, gaps = np.nanmedian(X, axis=0), missing.sum(axis=0)
    if len(gaps) < 5 or np.ptp(levels) == 0 or np.ptp(gaps) == 0:
        return False
    found = spearmanr(levels, gaps, alternative="less")
    return bool(found.pvalue < _LEVEL and found.statistic < -0.1)


def _in_one_class(missing: Bools, labels: list[str]) -> bool:
    """Whether some feature's gaps gather in a class, by Fisher's test with Bonferroni's bound."""
    from scipy.stats import hypergeom

    missing = missing[:, missing.any(axis=0)]
    classes, codes = np.unique(labels, return_inverse=True)
    for code in range(len(classes)):
        inside = missing[codes == code]
        pairs = np.unique([inside.sum(axis=0), missing.sum(axis=0)], axis=1)
        chance = hypergeom.sf(pairs[0] - 1, len(missing), pairs[1], len(inside))
        if chance.min() * missing.shape[1] * len(classes) < 5 * _LEVEL:
            return True
    return False
