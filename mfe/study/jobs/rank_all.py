"""Order the features of a user's data set on all its samples. No error is estimated from it."""

from pathlib import Path
from typing import Any

from mfe.data.reading.names import keep_indices
from mfe.data.transforms.preprocessing import median_scaler
from mfe.engine.elimination.eliminate import eliminate
from mfe.study.halves import load_cohort
from mfe.study.store.records import write_record


def run(
    data: str,
    output: str,
    *,
    names: dict[str, str],
    method: str,
    scale: bool,
    keep: list[str],
    settings: dict[str, Any],
    svm: dict[str, Any],
    seed: int,
) -> None:
    cohort = load_cohort(data)
    path = eliminate(
        median_scaler(cohort.X, scale).apply(cohort.X),
        cohort.signs,
        method,
        keep=keep_indices(cohort.feature_names, keep, names["dataset"]),
        groups=cohort.groups,
        seed=seed,
        progress=False,
        **svm,
        **settings,
    )
    write_record(Path(output), {**names, "order": path.order})
