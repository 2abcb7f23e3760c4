"""A permutation test of the whole procedure."""

from dataclasses import dataclass

import numpy as np

from mfe.arrays import Floats
from mfe.engine.folds import derive_seed
from mfe.output.progress import Progress
from mfe.selection.outcomes.outcome import Outcome
from mfe.selection.signature.procedure import validate
from mfe.selection.signature.settings import Settings
from mfe.selection.workers import in_processes

ALPHA = 0.05
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Chance:
    """The nested balanced errors with the true labels and with shuffled ones."""

    observed: float
    shuffled: Floats

    @property
    def p_value(self) -> float:
        as_good = int(np.count_nonzero(self.shuffled <= self.observed + _ROUNDING))
        return (1 + as_good) / (1 + len(self.shuffled))

    @property
    def can_decide(self) -> bool:
        """Whether there were enough shuffles for a significant p-value."""
        return 1 / (1 + len(self.shuffled)) <= ALPHA


def shuffled_errors(
    X: Floats,
    outcome: Outcome,
    settings: Settings,
    n_shuffles: int,
    n_jobs: int | None = None,
    progress: Progress = None,
) -> Floats:
    """The nested error of the whole procedure on each shuffle of the outcome."""
    seeds = (derive_seed(settings.seed, "shuffle", number) for number in range(n_shuffles))
    tasks = [(X, outcome.shuffled(seed), settings) for seed in seeds]
    return np.array(in_processes(_nested_error, tasks, n_jobs, progress))


def _nested_error(X: Floats, outcome: Outcome, settings: Settings) -> float:
    nested = validate(np.asarray(X), outcome, settings, nested=True).nested
    assert nested is not None
    return outcome.error(nested.predictions)
