"""Error rates, as studies, estimates and signatures all count them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def balanced_mean(losses: NDArray[Any], y: NDArray[Any]) -> Any:
    """The mean over the last axis, in which each class of `y` counts equally.

    Of which samples were misclassified, or of how often each was, this is the balanced error.
    """
    return np.mean([losses[..., y == label].mean(axis=-1) for label in np.unique(y)], axis=0)
