"""`mfe select`: against RFECV inside the same outer folds, with shuffles, and on many counts."""

import tempfile
from functools import partial
from pathlib import Path
from typing import cast

import numpy as np

from benchmarks.commands import EARLIER, run_mfe, time_and_peak, unpack_earlier
from benchmarks.measuring import in_new_process, least_seconds, print_table, seconds
from mfe.arrays import Floats, Ints

CORES = 2
# Samples, features and classes. The first two are also run through the peer.
SHAPES = ((60, 20_000, 2), (1000, 20_000, 2), (60, 200_000, 2), (200, 20_000, 2), (200, 20_000, 10))
COUNTS, MANY_SAMPLES = (1000, 60_000), (10_000, 2000)
SELECT = f"select table.csv -o out -j{CORES}"
_WARM_UP = "select --example -o example"


def report() -> None:
    rows = []
    for at, shape in enumerate(SHAPES):
        rounds = [_command_and_peer(shape, at < 2) for _ in range(3 if at == 0 else 1)]
        ours, peak, peer = np.min(rounds, axis=0)
        ratio = f"{peer / ours:.1f}" if peer else ""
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


def report_shuffles() -> None:
    with tempfile.TemporaryDirectory() as name:
        write_table((folder := Path(name)) / "table.csv", *SHAPES[0])
        commands = SELECT, f"{SELECT} --permutations 99"
        runs = {command: partial(run_mfe, command, folder) for command in commands}
        plain, shuffled = least_seconds(runs).values()
    title = "`mfe select --permutations 99` at {:,} x {:,}".format(*SHAPES[0])
    row = [f"{shuffled:.1f} s", f"{plain:.1f} s", f"{shuffled / plain:.1f}"]
    print_table(f"{title}, on {CORES} cores", ["Time", "The plain command", "Over that"], [row])


def report_counts() -> None:
    ours, peak, ratio = _on_counts(*COUNTS, compare=True)
    allowed = 3 * COUNTS[0] * COUNTS[1] * 8 / 1e6 + 300
    print_table(
        "`mfe select` on counts at {:,} x {:,}, on {} cores".format(*COUNTS, CORES),
        ["Time", f"Over that of {EARLIER}", "Peak", "Over 3 arrays and 300 MB"],
        [[f"{ours:.1f} s", ratio, f"{peak:,.0f} MB", f"{peak / allowed:.2f}"]],
    )


def report_many_samples() -> None:
    ours, peak, ratio = _on_counts(*MANY_SAMPLES, compare=True)
    half = _on_counts(MANY_SAMPLES[0] // 2, MANY_SAMPLES[1], compare=False)[0]
    print_table(
        "`mfe select` on counts at {:,} x {:,}, on {} cores".format(*MANY_SAMPLES, CORES),
        ["Time", f"Over that of {EARLIER}", "Over that of half the samples", "Peak"],
        [[f"{ours:.1f} s", ratio, f"{ours / half:.2f}", f"{peak:,.0f} MB"]],
    )


def _on_counts(n_samples: int, n_features: int, compare: bool) -> tuple[float, float, str]:
    """Seconds, peak MB, and the time over that of the earlier commit if there is one to compare."""
    arguments = f"select counts.csv --labels labels.csv -o out -j{CORES}"
    with tempfile.TemporaryDirectory() as name:
        _write_counts(folder := Path(name), n_samples, n_features)
        run_mfe(_WARM_UP, folder)
        ours, peak = time_and_peak(arguments, folder)
        if not (compare and unpack_earlier(source := folder / "earlier")):
            return ours, peak, ""
        run_mfe(_WARM_UP, folder, source)
        return ours, peak, f"{ours / time_and_peak(arguments, folder, source)[0]:.2f}"


def _generated(n_samples: int, n_features: int, n_classes: int) -> tuple[Floats, Ints]:
    """Each class is raised by one standard deviation in 25 features."""
    y = np.arange(n_samples) % n_classes
    X = np.random.default_rng(0).normal(8, 1, size=(n_samples, n_features))
    X[:, : 25 * n_classes] += np.repeat(np.eye(n_classes)[y], 25, axis=1)
    return X.round(3), y


def write_table(path: Path, *shape: int) -> None:
    X, y = _generated(*shape)
    header = ",".join(["class", *(f"g{column}" for column in range(X.shape[1]))])
    np.savetxt(path, np.column_stack([y, X]), "%g", ",", header=header, comments="")


def _write_counts(folder: Path, n_samples: int, n_features: int) -> None:
    """Genes in rows, from silent to abundant. One class has half as many more reads of 50."""
    random, y = np.random.default_rng(0), np.arange(n_samples) % 2
    depths = random.lognormal(0, 0.3, n_samples)
    with open(folder / "counts.csv", "w") as file:
        print("gene", *(f"s{row}" for row in range(n_samples)), sep=",", file=file)
        for gene, level in enumerate(random.lognormal(1, 3, n_features).clip(max=5000)):
            means = level * depths * random.gamma(5, 0.2, n_samples) * (1 + y * (gene < 50) / 2)
            file.write(f"g{gene},{','.join(map(str, random.poisson(means).tolist()))}\n")
    sheet = "".join(f"s{row},{'ab'[code]}\n" for row, code in enumerate(y))
    (folder / "labels.csv").write_text(f"sample,class\n{sheet}")


def _command_and_peer(shape: tuple[int, ...], compare: bool) -> tuple[float, float, float]:
    """Seconds, peak MB, and the peer's seconds or else 0."""
    with tempfile.TemporaryDirectory() as name:
        run_mfe(_WARM_UP, folder := Path(name))
        write_table(folder / "table.csv", *shape)
        ours, peak = time_and_peak(SELECT, folder)
    peer = in_new_process(partial(_estimated_peer_seconds, *shape))[0] if compare else 0.0
    return ours, peak, cast(float, peer)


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
