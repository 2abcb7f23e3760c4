"""A median that searches for one value. NumPy's searches for several, in five times as long."""

import numpy as np
from numpy.typing import NDArray


def median_of_positive(sizes: NDArray[np.floating]) -> float:
    """`sizes` is a vector without negative values, and is reordered. NaN if none is positive."""
    if not (count := np.count_nonzero(sizes > 0)):
        return np.nan
    sizes.partition(middle := np.count_nonzero(sizes == 0) + count // 2)  # NaN goes last
    return (float(sizes[middle]) + float(sizes[: middle + count % 2].max())) / 2
