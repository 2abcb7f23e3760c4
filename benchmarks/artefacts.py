"""How often each artefact is flagged, and how often clean data of the same shape is."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from joblib import Parallel, delayed
from numpy.random import Generator
from numpy.typing import ArrayLike

from benchmarks.measuring import print_table
from mfe.arrays import Floats, Ints
from mfe.data.cohort import Cohort
from mfe.selection.checks.chance import Verdict
from mfe.selection.discovery import Checks, Discovery, discover
from mfe.selection.signature.settings import Settings

N_SEEDS, N_FEATURES, N_MARKERS = 100, 300, 10
Y = np.repeat([0, 1], 30)


def cohort_of(X: Floats, y: Ints = Y, **sheet: ArrayLike) -> Cohort:
    features, samples = (
        [f"{kind}{at}" for at in range(n)] for kind, n in zip("gs", X.T.shape, strict=True)
    )
    columns = {name: list(map(str, np.asarray(values))) for name, values in sheet.items()}
    return Cohort(X.astype(float), features, samples, y, ["control", "case"], None, columns)


def noise(random: Generator, shift: float = 0.0, y: Ints = Y) -> Floats:
    """Standard normal values, of which the markers are raised in the cases."""
    X = random.normal(size=(len(y), N_FEATURES))
    X[:, :N_MARKERS] += shift * y[:, None]
    return X


# Each takes whether the artefact is there. Without it, the classes really differ.


def replicates(random: Generator, is_there: bool) -> Cohort:
    """Twenty people, each measured three times."""
    people = np.repeat(random.normal(0, 2, (20, N_FEATURES)), 3, axis=0)
    return cohort_of(noise(random) + people if is_there else noise(random, 1.5))


def copies(random: Generator, is_there: bool) -> Cohort:
    """One sample in five is there twice. The clean data has six strong subtypes."""
    X = noise(random)
    X[1::10] = X[::10]
    subtypes = random.normal(0, 2, (6, N_FEATURES)) * (random.random((6, N_FEATURES)) < 0.3)
    return cohort_of(X if is_there else noise(random, 2) + np.repeat(subtypes, 10, axis=0))


def cages(random: Generator, is_there: bool) -> Cohort:
    """Twelve cages that leave a faint mark, and that hold one class each or both."""
    cage = np.arange(60) // 5 if is_there else np.arange(60) % 12
    marks = random.normal(0, 0.4, (12, N_FEATURES))[cage]
    return cohort_of(noise(random, 0 if is_there else 1.5) + marks, cage=cage)


def depth(random: Generator, is_there: bool) -> Cohort:
    """Sparse counts, of which the cases have a third as many reads."""
    levels = random.normal(0, 2, N_FEATURES)
    levels[:N_MARKERS] = 0  # an abundant marker would really crowd out the other taxa
    shares = np.exp(levels + noise(random, 0 if is_there else 2))
    reads = 9000 * random.lognormal(0, 0.4, 60) / 3.0 ** (Y * is_there)
    return cohort_of(
        random.poisson(shares / shares.sum(axis=1, keepdims=True) * reads[:, None]) * 1.0
    )


def dilution(random: Generator, is_there: bool) -> Cohort:
    """Intensities, of which the cases are 1.7 times as concentrated."""
    X = np.exp(random.normal(9, 2, N_FEATURES) + 0.4 * noise(random, 0 if is_there else 2))
    return cohort_of(X * (random.lognormal(0, 0.3, 60) * 1.7 ** (Y * is_there))[:, None])


def gaps(random: Generator, is_there: bool) -> Cohort:
    """The cases have a higher limit of detection, and so more missing values."""
    X = random.normal(22, 2, N_FEATURES) + 0.5 * noise(random, 0 if is_there else 2)
    limits = random.normal(19, 0.3, 60) + 0.7 * Y * is_there
    return cohort_of(np.where(limits[:, None] < X, X, np.nan))


def age(random: Generator, is_there: bool) -> Cohort:
    """The cases are older. Some features do or do not follow age."""
    years = np.rint(random.normal(45, 8, 60) + 18 * Y)
    X = noise(random, 0 if is_there else 1.5)
    X[:, -20:] += is_there * (years[:, None] - 54) / 10
    return cohort_of(X, age=years)


def sex(random: Generator, is_there: bool) -> Cohort:
    """Five in six cases are male, and one in six controls. Features do or do not follow sex."""
    is_male = (np.arange(60) % 6 > 0) == Y
    X = noise(random, 0 if is_there else 1.5)
    X[:, -10:] += is_there * 3 * is_male[:, None]
    return cohort_of(X, sex=np.where(is_male, "M", "F"))


def run(random: Generator, is_there: bool) -> Cohort:
    """Two runs that shift all features, and that do or do not go with the class."""
    second = (np.arange(60) % 5 > 0) == Y if is_there else np.arange(60) % 2 == 1
    X = noise(random, 0 if is_there else 1.5) + np.outer(second, random.normal(size=N_FEATURES))
    return cohort_of(X, run=np.where(second, "B", "A"))


# Per artefact, its cohorts and the words that name it.
ARTEFACTS: dict[str, tuple[Callable[[Generator, bool], Cohort], str]] = {
    "Replicates": (replicates, "near-copies"),
    "Copies": (copies, "are copies"),
    "Cages": (cages, "resemble each other"),
    "Sequencing depth": (depth, "Library size"),
    "Dilution": (dilution, "move one way"),
    "Missing values": (gaps, "share of missing"),
    "Age": (age, "'age'"),
    "Sex": (sex, "'sex'"),
    "Run": (run, "'run'"),
}


def _plain(n_a_class: int, shift: float) -> Callable[[Generator], Cohort]:
    y = np.repeat([0, 1], n_a_class)
    return lambda random: cohort_of(noise(random, shift, y), y)


def _age_and_markers(random: Generator) -> Cohort:
    cohort = age(random, True)
    cohort.X[:, :N_MARKERS] += 2 * Y[:, None]
    years = np.rint(np.array(cohort.annotations["age"], dtype=float) + random.normal(0, 15, 60))
    return replace(cohort, annotations={"age": list(map(str, years))})


VERDICTS: dict[str, tuple[Callable[[Generator], Cohort], Checks]] = {
    "Noise, 10 against 10": (_plain(10, 0), Checks()),
    "Noise, 30 against 30": (_plain(30, 0), Checks()),
    "Markers of 1.6 SD, 10 against 10": (_plain(10, 1.6), Checks()),
    "Replicates of noise": (lambda random: replicates(random, True), Checks()),
    "Run alone, with `--batch`": (lambda random: run(random, True), Checks(batch="run")),
    "Sex alone, with `--covariates`": (
        lambda random: sex(random, True),
        Checks(covariates=("sex",)),
    ),
    "Age alone, with `--covariates`": (
        lambda random: age(random, True),
        Checks(covariates=("age",)),
    ),
    "Markers and age, with `--covariates`": (_age_and_markers, Checks(covariates=("age",))),
}


def found_in(cohort: Cohort, checks: Checks) -> Discovery:
    impute = "low" if np.isnan(cohort.X).any() else None
    return discover(cohort, Settings(N_MARKERS, impute=impute), checks)


def report() -> None:
    rows = []
    with Parallel(-1) as parallel:
        for name in ARTEFACTS:
            counts = np.sum(
                parallel(delayed(_flags)(name, seed) for seed in range(N_SEEDS)), axis=0
            )
            rows.append([name, *map(str, counts)])
    header = ["Artefact", "Flagged", "Clean data with any warning"]
    print_table(f"Warnings in {N_SEEDS} cohorts each", header, rows)


def report_verdicts() -> None:
    rows = []
    with Parallel(-1) as parallel:
        for name in VERDICTS:
            verdicts = parallel(delayed(_verdict)(name, seed) for seed in range(N_SEEDS))
            rows.append([name, *(str(verdicts.count(each)) for each in Verdict)])
    header = ["Data", *(each.value.capitalize() for each in Verdict)]
    print_table(f"Verdicts in {N_SEEDS} cohorts each", header, rows)


def _flags(name: str, seed: int) -> tuple[bool, bool]:
    draw, words = ARTEFACTS[name]
    faulty, clean = (
        found_in(draw(np.random.default_rng(seed), is_there), Checks(permutations=0)).warnings
        for is_there in (True, False)
    )
    return words in " ".join(faulty), bool(clean)


def _verdict(name: str, seed: int) -> Verdict | None:
    draw, checks = VERDICTS[name]
    return found_in(draw(np.random.default_rng(seed)), checks).verdict
