"""Order the features of a user's data set on all its samples. No error is estimated from it."""

from pathlib import Path
from typing import Any

from mfe.data.reading.names import keep_indices
from mfe.data.transforms.preprocessing import median_scaler
from mfe.engine.elimination.eliminate import eliminate
from mfe.study.halves import load_dataset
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
    dataset = load_dataset(data)
    path = eliminate(
        median_scaler(dataset.X, scale).apply(dataset.X),
        dataset.y,
        method,
        keep=keep_indices(dataset.feature_names, keep, names["dataset"]),
        groups=dataset.groups,
        seed=seed,
        progress=False,
        **svm,
        **settings,
    )
    write_record(Path(output), {**names, "order": path.order})
