"""What is measured of a method's runs: error, time, and the features that its splits select."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.study.results import Run
from mfe.study.tables.study import Runs, positions_within

FINAL_SIZES = (1, 300)


@dataclass(frozen=True)
class Measure:
    """One number per split for a method, over a range of sizes. Lower is better."""

    title: str
    per_split: Callable[[Runs, tuple[int, int]], Floats]
    decimals: int


def mean_over_sizes(quantity: str, runs: Runs, sizes: tuple[int, int]) -> Floats:
    """The mean of `quantity` over every count of features in the range.

    A count that a method skipped takes the value of the next smaller size that it has, so that
    methods with different steps are averaged alike.
    """
    curves = runs.curves(quantity)
    counts = np.arange(sizes[0], min(sizes[1], curves.sizes[0]) + 1)
    return curves.values[:, positions_within(curves.sizes, counts)].mean(axis=1)


def separability_lost_at(runs: Runs, sizes: tuple[int, int] | None = None) -> Floats:
    """The largest size at which the classifier does not separate the training set, or 0."""
    return np.array([_lost_at(run, sizes or (1, run.sizes[0])) for run in runs.by_split])


def _lost_at(run: Run, sizes: tuple[int, int]) -> float:
    in_range = (sizes[0] <= run.sizes) & (run.sizes <= sizes[1])
    return float(run.sizes[in_range & ~run.separated].max(initial=0))


def log2_seconds(runs: Runs, sizes: tuple[int, int]) -> Floats:
    """The log2 of each split's time for the whole path. A difference of -1 is twice as fast."""
    return np.log2(np.maximum([run.seconds for run in runs.by_split], 1e-9))


MEASURES = {
    "log2_seconds": Measure("log2 of the seconds of a whole path", log2_seconds, 2),
    "test_error": Measure("Mean test error", partial(mean_over_sizes, "test_error"), 3),
    "refit_test_error": Measure(
        "Mean test error of the refitted SVM", partial(mean_over_sizes, "refit_test_error"), 3
    ),
    "separability_lost_at": Measure(
        "Features left when separability is lost", separability_lost_at, 1
    ),
}


def split_ranks(runs: Runs) -> Ints:
    """The rank of each feature (columns) in each split (rows); 1 is the last to remain."""
    return np.array([np.argsort(run.order[::-1]) + 1 for run in runs.by_split])


def selection_frequency(ranks: Ints, size: int) -> Floats:
    """Per feature, the share of splits that have it among their best `size`."""
    return np.mean(ranks <= size, axis=0)


def short_list_size(n_features: int) -> int:
    """How many features count as selected, where one size must stand for all."""
    return 30 if n_features >= 300 else min(10, max(1, n_features // 2))


def stability(ranks: Ints, sizes: Ints) -> Floats:
    """The index of Nogueira, Sechidis and Brown (2018) at each size below the full one.

    It is 1 if all splits select the same features, and 0 on average if they select at random.
    """
    n, n_features = ranks.shape
    # The j-th split to select a feature raises its squared count from (j - 1)^2 to j^2,
    # so one pass gives the sum of squared counts at every size.
    rises = np.repeat(2 * np.arange(1, n + 1) - 1, n_features)
    squared_counts = np.bincount(np.sort(ranks, axis=0).ravel(), rises).cumsum()[sizes]
    summed_variance = (sizes - squared_counts / n**2) * n / (n - 1)
    return 1 - summed_variance / (sizes * (1 - sizes / n_features))


def planted_retained(ranks: Ints, planted: list[int], sizes: Ints) -> Floats:
    """The mean number of planted features that remain at each size."""
    return np.searchsorted(np.sort(ranks[:, planted], axis=None), sizes, "right") / len(ranks)
