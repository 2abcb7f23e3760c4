"""Reading a table of counts of TCGA's size, a long table and a workbook, against pandas."""

import tempfile
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import cast

import numpy as np

from benchmarks.measuring import in_new_process, print_table, seconds

N_SAMPLES, N_GENES = 1_000, 60_000
LONG_SHAPE, WORKBOOK_SHAPE = (500, 20_000), (100, 10_000)
_ROUNDS = 3


def report() -> None:
    _report_wide()
    _report_layouts()


def _report_wide() -> None:
    array_mb = 8 * N_SAMPLES * N_GENES / 1e6
    rows = []
    for rows_are in ("genes", "samples"):
        with tempfile.TemporaryDirectory() as folder:
            files = _write_counts(Path(folder), rows_are)
            runs = [
                [_in_new_process(read, *files) for read in (_mfe_seconds, _pandas_seconds)]
                for _ in range(_ROUNDS)
            ]
        (ours, peak), (theirs, their_peak) = np.min(runs, axis=0)
        times = [f"{ours:.1f} s", f"{ours / theirs:.2f}"]
        peaks = [f"{peak:.0f} MB", f"{peak / array_mb:.2f}", f"{peak / their_peak:.2f}"]
        rows.append([rows_are, *times, *peaks])
    header = ["rows", "time", "over `read_csv`'s", "peak", "over the array", "over `read_csv`'s"]
    print_table(f"Reading a TSV of {N_SAMPLES:,} x {N_GENES:,} counts", header, rows)


def _report_layouts() -> None:
    cases = {
        f"a long TSV of {np.prod(LONG_SHAPE):,} rows": (
            _write_long,
            _pivot_seconds,
            "`read_csv` and `pivot`",
        ),
        "a workbook of {:,} x {:,}".format(*WORKBOOK_SHAPE): (
            _write_workbook,
            _excel_seconds,
            "`read_excel` with calamine",
        ),
    }
    rows = []
    for title, (write, peer, peer_name) in cases.items():
        with tempfile.TemporaryDirectory() as folder:
            files = write(Path(folder))
            runs = [
                [_in_new_process(read, *files) for read in (_mfe_seconds, peer)]
                for _ in range(_ROUNDS)
            ]
        (ours, peak), (theirs, their_peak) = np.min(runs, axis=0)
        ratios = [f"{ours / theirs:.2f}", f"{peak / their_peak:.2f}"]
        rows.append([title, f"{ours:.1f} s", peer_name, *ratios])
    header = ["file", "time", "peer", "time over the peer's", "peak over the peer's"]
    print_table("Reading other layouts", header, rows)


def _names(n_samples: int, n_genes: int) -> tuple[list[str], list[str]]:
    return [f"S{n:04}" for n in range(n_samples)], [f"ENSG{n:011}" for n in range(n_genes)]


def _write_sheet(folder: Path, samples: list[str]) -> Path:
    labels = (f"{name},{'AB'[number % 2]}\n" for number, name in enumerate(samples))
    (sheet := folder / "samples.csv").write_text("sample,class\n" + "".join(labels))
    return sheet


def _write_long(folder: Path) -> tuple[Path, Path]:
    """Its columns have no telling names, so that the keys must be searched for."""
    values = np.random.default_rng(0).normal(8, 2, LONG_SHAPE).round(4)
    samples, genes = _names(*LONG_SHAPE)
    with (table := folder / "long.tsv").open("w") as file:
        file.write("a\tb\tc\n")
        for name, row in zip(samples, values.tolist(), strict=True):
            file.writelines(f"{name}\t{gene}\t{x}\n" for gene, x in zip(genes, row, strict=True))
    return table, _write_sheet(folder, samples)


def _write_workbook(folder: Path) -> tuple[Path, Path]:
    import pandas as pd

    samples, genes = _names(*WORKBOOK_SHAPE)
    values = np.random.default_rng(0).normal(8, 2, WORKBOOK_SHAPE[::-1])
    pd.DataFrame(values, genes, samples).to_excel(table := folder / "values.xlsx")
    return table, _write_sheet(folder, samples)


def _write_counts(folder: Path, rows_are: str) -> tuple[Path, Path]:
    """The table and its label sheet. As in RNA-seq, many genes are nearly silent."""
    rng = np.random.default_rng(0)
    means = rng.lognormal(3, 3, size=N_GENES)
    counts = rng.negative_binomial(2, 2 / (2 + means), size=(N_SAMPLES, N_GENES))
    samples, genes = _names(N_SAMPLES, N_GENES)
    header, names = ["sample", *genes], samples
    if rows_are == "genes":
        header, names, counts = ["gene", *samples], genes, counts.T
    table = folder / "counts.tsv"
    with table.open("w") as file:
        print(*header, sep="\t", file=file)
        for name, row in zip(names, counts, strict=True):
            print(name, "\t".join(map(str, row.tolist())), sep="\t", file=file)
    return table, _write_sheet(folder, samples)


def _in_new_process(read: Callable[[Path, Path], float], *files: Path) -> tuple[float, float]:
    time, peak = in_new_process(partial(read, *files))
    return cast(float, time), peak


def _mfe_seconds(table: Path, sheet: Path) -> float:
    from mfe.data.reading import ReadOptions, read_dataset

    if table.stem == "long":
        import_module("pandas")  # which its peer, too, loads before the clock starts
    return seconds(partial(read_dataset, table, ReadOptions(labels=str(sheet))))


def _pandas_seconds(table: Path, sheet: Path) -> float:
    import pandas as pd

    return seconds(partial(pd.read_csv, table, sep="\t", index_col=0))


def _pivot_seconds(table: Path, sheet: Path) -> float:
    import pandas as pd

    return seconds(lambda: pd.read_csv(table, sep="\t").pivot(index="a", columns="b", values="c"))


def _excel_seconds(table: Path, sheet: Path) -> float:
    import pandas as pd

    return seconds(partial(pd.read_excel, table, index_col=0, engine="calamine"))
