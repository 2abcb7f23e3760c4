"""`mfe select` with its nested estimate, against RFECV inside the same outer folds."""

import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import cast

import numpy as np

from benchmarks.measuring import in_new_process, print_table, seconds
from mfe.arrays import Floats, Ints

CORES = 2
# Samples, features and classes. The first two are also run through the peer.
SHAPES = ((60, 20_000, 2), (1000, 20_000, 2), (60, 200_000, 2), (200, 20_000, 2), (200, 20_000, 10))


def report() -> None:
    rows = []
    for at, shape in enumerate(SHAPES):
        ours, peak = _command(*shape)
        peer = in_new_process(partial(_estimated_peer_seconds, *shape))[0] if at < 2 else None
        ratio = f"{peer / ours:.0f}" if isinstance(peer, float) else ""
        array = shape[0] * shape[1] * 8 / 1e6
        rows.append(
            [
                "{:,} x {:,}, {}".format(*shape),
                f"{ours:.1f} s",
                ratio,
                f"{peak:,.0f} MB",
                f"{array:,.0f} MB",
            ]
        )
    header = ["Samples x features, classes", "Time", "Times faster than RFECV", "Peak", "Array"]
    print_table(f"`mfe select` on {CORES} cores, from the file to the page", header, rows)


def _generated(n_samples: int, n_features: int, n_classes: int) -> tuple[Floats, Ints]:
    """Each class is raised by one standard deviation in 25 features."""
    y = np.arange(n_samples) % n_classes
    X = np.random.default_rng(0).normal(8, 1, size=(n_samples, n_features))
    X[:, : 25 * n_classes] += np.repeat(np.eye(n_classes)[y], 25, axis=1)
    return X.round(3), y


def _write_table(path: Path, *shape: int) -> None:
    X, y = _generated(*shape)
    header = ",".join(["class", *(f"g{column}" for column in range(X.shape[1]))])
    np.savetxt(path, np.column_stack([y, X]), "%g", ",", header=header, comments="")


def _command(*shape: int) -> tuple[float, float]:
    """Seconds and peak MB."""
    with tempfile.TemporaryDirectory() as folder:
        # Each in a process of its own, since a child's peak memory starts at its parent's.
        in_new_process(partial(_write_table, Path(folder, "table.csv"), *shape))
        return cast(tuple[float, float], in_new_process(partial(_select_in, folder))[0])


def _select_in(folder: str) -> tuple[float, float]:
    command = [sys.executable, "-m", "mfe", "select", "table.csv", "-o", "out", f"-j{CORES}"]
    elapsed = seconds(partial(subprocess.run, command, cwd=folder, capture_output=True, check=True))
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return elapsed, peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def _estimated_peer_seconds(*shape: int) -> float:
    """From sampled fits, as if they shared the cores perfectly.

    In each of five outer folds, RFECV takes a path for each of four inner folds and one more; on
    all samples, five and one more. Its steps are of equal size, and as many as mfe's.
    """
    from sklearn.svm import LinearSVC

    from mfe.engine.settings import EliminationSettings, scheduled_sizes

    X, y = _generated(*shape)
    X = (X - X.mean(axis=0)) / X.std(axis=0)
    n_steps = len(list(scheduled_sizes(X.shape[1], EliminationSettings(step=0.1))))
    sizes = ((np.arange(4) + 0.5) / 4 * X.shape[1]).astype(int)
    total = 0.0
    for share, n_paths in ((0.6, 20), (0.8, 10), (1.0, 1)):
        rows = slice(round(share * len(y)))
        fits = [seconds(partial(LinearSVC().fit, X[rows, :size], y[rows])) for size in sizes]
        total += n_paths * n_steps * float(np.mean(fits))
    return total / CORES
