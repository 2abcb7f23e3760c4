"""Where `mfe rank` is a poor guide to a short list, and says so."""

from itertools import compress

import numpy as np

from mfe.arrays import Bools
from mfe.cli.rank.request import Request
from mfe.data.cohort import WARNING, Cohort
from mfe.data.reading.names import listing
from mfe.data.transforms.scale_guess import guess_scale
from mfe.engine.constants import constant_columns
from mfe.selection.checks.giveaways import giveaway_warning

_STRONG_IMBALANCE = 4  # the larger class over the smaller


def cautions_on_data(request: Request, data: Cohort) -> list[str]:
    said, y = [], data.y
    if (constant := constant_columns(data.X)).any():
        said.append(
            f"Constant features rank last: {listing(compress(data.feature_names, constant), 4)}."
        )
    if giveaway := giveaway_warning(data.X, y, data.feature_names, request.reading.label):
        said.append(WARNING + giveaway)
    if guess_scale(data.X) == "counts":
        said.append(
            f"{WARNING}The values look like raw counts, in which sequencing depth can pass for "
            "signal. `mfe select` normalises them."
        )
    smaller, larger = sorted(np.bincount(y))
    if larger >= _STRONG_IMBALANCE * smaller:
        said.append(
            f"{WARNING}The classes are imbalanced ({larger} against {smaller}), and the larger "
            "dominates here. `mfe select` weights them equally."
        )
    return said


def cautions_on_ranking(request: Request, degenerate: Bools) -> list[str]:
    """`degenerate` is per rank."""
    if not (shown := degenerate[: request.top]).any():
        return []
    return [
        f"{WARNING}The criterion of {request.method} degenerated at {shown.sum():,} of these "
        f"{len(shown):,} ranks, the best of them {shown.argmax() + 1}. For a short list, use "
        "`mfe select`."
    ]
