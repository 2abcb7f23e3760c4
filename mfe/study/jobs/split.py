"""Draw a trial's halves."""

from pathlib import Path

from mfe.engine.folds import derive_seed
from mfe.study.halves import draw_halves, load_cohort
from mfe.study.store.records import write_record


def run(data: str, output: str, trial: str, *, seed: int) -> None:
    halves = draw_halves(load_cohort(data), seed, int(trial))
    write_record(Path(output), {"halves": halves, "cv_seed": derive_seed(seed, int(trial), "cv")})
