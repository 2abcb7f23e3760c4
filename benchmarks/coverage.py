"""How often the 95% intervals hold the true error of the model that is fitted on all samples."""

from itertools import product

import numpy as np
from joblib import Parallel, delayed

import mfe
from benchmarks.measuring import print_table
from mfe.arrays import Floats, Ints
from mfe.selection.outcomes.classes import Classes
from mfe.selection.outcomes.performance import Performance, balanced_error
from mfe.selection.paper_methods.procedure import Procedure
from mfe.selection.signature.model import Signature
from mfe.selection.signature.procedure import validate
from mfe.selection.signature.settings import Settings

N_COHORTS, N_FEATURES, N_MARKERS, N_NEW = 200, 100, 5, 4000
SHIFTS = {"none": 0.0, "weak": 0.6, "strong": 1.4}  # of each marker, in standard deviations
SAMPLES = (30, 80, 200)
RANK_COSTS = (2.0**-5, 2.0**-3, 2.0**-1)  # the greater ones would take most of the time
RANK_SIZES = (1, 2, 3, 5, 10, 20, 50, 100)


def report() -> None:
    rows = []
    for (signal, shift), n_samples in product(SHIFTS.items(), SAMPLES):
        runs = (delayed(_cohort)(n_samples, shift, seed) for seed in range(N_COHORTS))
        truth, low, high = np.transpose(Parallel(-1)(runs))
        covered = ((low <= truth) & (truth <= high)).mean(axis=1)
        figures = zip(truth.mean(axis=1), (high - low).mean(axis=1), covered, strict=True)
        entries = [f"**{hit:.1%}** ({error:.0%}, {width:.0%})" for error, width, hit in figures]
        rows.append([signal, str(n_samples), *entries])
    title = f"Coverage (true error, width) in {N_COHORTS} cohorts each"
    print_table(title, ["Signal", "Samples", "`mfe select`", "`mfe rank --estimate`"], rows)


def _drawn(n_samples: int, shift: float, random: np.random.Generator) -> tuple[Floats, Ints]:
    y = (np.arange(n_samples) % 5 < 2).astype(np.int64)
    X = random.normal(size=(n_samples, N_FEATURES))
    X[:, :N_MARKERS] += shift * y[:, None]
    return X, y


def _cohort(n_samples: int, shift: float, seed: int) -> list[tuple[float, float, float]]:
    """Per command, the true error and the interval."""
    random = np.random.default_rng([seed, n_samples, round(10 * shift)])
    (X, y), (X_new, y_new) = _drawn(n_samples, shift, random), _drawn(N_NEW, shift, random)

    settings = Settings("auto")
    validation = validate(X, Classes.of(y), settings, nested=True)
    assert validation.nested is not None
    signature = Signature.fit(X, Classes.of(y), validation, settings, np.arange(2))
    truth = balanced_error(signature.probabilities(signature.standardised(X_new))[None], y_new)
    selected = float(truth), *Performance(validation.nested.predictions, y, None, True).interval

    result = mfe.estimate(X, y, sizes=RANK_SIZES, C_grid=RANK_COSTS, progress=False)
    ranking = Procedure("qp1-er", scale=True, options={"C_grid": RANK_COSTS}).fit(
        X, 2.0 * y - 1, None
    )
    decisions = ranking.decisions(X_new, np.array([result.n_features]))[:, 0]
    return [selected, (float(np.mean((decisions > 0) != y_new)), *result.interval)]
