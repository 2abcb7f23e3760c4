"""How time and memory grow, on generated data."""

from functools import partial
from itertools import pairwise
from typing import cast

import numpy as np

import mfe
from benchmarks.measuring import (
    C,
    generated,
    in_new_process,
    least_seconds,
    path_seconds,
    print_table,
    scikit_learn_rfe,
    seconds,
    warm_path,
)


def report_large() -> None:
    rows = []
    for shape in ((100, 20_000), (22, 71_290)):
        result, peak = in_new_process(partial(_path_seconds_on_generated, *shape))
        ours, rfe = cast(float, result), _estimated_rfe_seconds(*shape)
        rfe_peak = in_new_process(partial(_coarse_rfe_on_generated, *shape))[1]
        rows.append(
            [
                f"{shape[0]} x {shape[1]:,}",
                f"{ours:.1f} s",
                f"{rfe / ours:.0f}",
                f"{peak:.0f} MB",
                f"{peak / rfe_peak:.2f}",
            ]
        )
    header = ["data", "time", "times faster than RFE (its time estimated)", "peak", "over RFE's"]
    print_table("`qp1-er` on large data", header, rows)


def report_growth() -> None:
    by_features = [(22, 2000 * 2**power) for power in range(5)]
    by_samples = [(25 * 2**power, 2000) for power in range(5)]
    for title, shapes, step in [
        ("features", by_features, 1),
        ("samples", by_samples, 1),
        ("features", [(22, 8 * M) for _, M in by_features], 0.1),
    ]:
        paths = {shape: warm_path(*generated(*shape), "qp1-er", step=step) for shape in shapes}
        times = list(least_seconds(paths).values())
        powers = [f"{np.log2(after / before):.2f}" for before, after in pairwise(times)]
        print_table(
            f"`qp1-er` with step={step}, as the number of {title} doubles",
            ["data", *(f"{N} x {M:,}" for N, M in shapes)],
            [["seconds", *(f"{time:.2f}" for time in times)], ["exponent", "", *powers]],
        )


def report_shortlists() -> None:
    """Could a bound that lasts many steps skip most candidates? Not if they soon win."""
    horizons, rows = (4, 16, 64, 256), []
    for n_features in (3_000, 10_000, 30_000):
        X, y = generated(22, n_features)
        path = mfe.eliminate(X, y, "qp1", C=C, progress=False)
        weights, shares = np.asarray(path.initial.weights), []
        for size in np.linspace(0.25, 0.95, 15) * n_features:
            retained = path.order[-int(size) :]
            scores = _qp1_scores(X[:, retained], y, weights[retained])
            ranks = scores.argsort().argsort() / len(scores)
            shares.append([ranks[:horizon].max() for horizon in horizons])
        rows.append(
            [f"22 x {n_features:,}", *(f"{share:.0%}" for share in np.mean(shares, axis=0))]
        )
    print_table(
        "`qp1`: the share of candidates, in order of score, that holds the next winners",
        ["data", *(f"next {horizon}" for horizon in horizons)],
        rows,
    )


def _qp1_scores(X: np.ndarray, y: np.ndarray, weights: np.ndarray) -> np.ndarray:
    z = (X @ weights - (X * weights).T) / np.sqrt(weights @ weights - weights**2)[:, None]
    gaps = np.sort(z[:, y > 0]) + np.sort(-z[:, y < 0])  # the classes are equal in size
    w = np.minimum(C * gaps.cumsum(axis=1), 2 / gaps).max(axis=1).clip(0)
    return w**2 / 2 + C * np.maximum(0, 2 - w[:, None] * gaps).sum(axis=1)


def _path_seconds_on_generated(n_samples: int, n_features: int) -> float:
    return path_seconds(*generated(n_samples, n_features), "qp1-er")


def _coarse_rfe_on_generated(n_samples: int, n_features: int) -> None:
    """Its peak comes with the first fits, whatever the step."""
    scikit_learn_rfe(*generated(n_samples, n_features), step=0.1)


def _estimated_rfe_seconds(n_samples: int, n_features: int, n_steps: int = 200) -> float:
    """From a run with evenly spread steps, each of which costs what a single step would."""
    X, y = generated(n_samples, n_features)
    scikit_learn_rfe(X[:, :20], y)
    step = n_features // n_steps
    return step * seconds(partial(scikit_learn_rfe, X, y, step))
