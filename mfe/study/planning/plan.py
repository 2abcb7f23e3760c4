"""The jobs of a study, as the rules ask for them.

Snakemake asks about every job, so whatever jobs have in common is worked out once, here.
"""

import json
import os
from dataclasses import asdict, dataclass
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import Any

from mfe.errors import MFEError
from mfe.study.configuration.spec import DatasetSpec, OwnFile, Run, Study
from mfe.study.planning import resources
from mfe.study.planning.digests import code_digest
from mfe.study.planning.resources import Cost
from mfe.study.store import layout
from mfe.study.store.checksums import checksum, text_checksum
from mfe.study.store.records import read_record

_READERS = tuple(
    f"mfe.data.{name}" for name in ("reading", "formats", "grid", "layout", "labels", "tools")
)
_GUESSED_SAMPLES = 100
_VALUES_PER_BYTE = 0.5


def as_task(**arguments: Any) -> str:
    """The keyword arguments of a job's `run`, as the job reads them."""
    return json.dumps(arguments, default=str)


@dataclass(frozen=True)
class RunPlan:
    """The jobs of one method on one data set."""

    data: "DataPlan"
    run: Run

    @cached_property
    def svm(self) -> str:
        """Names the initial SVM, so that methods with equal settings share it."""
        return f"{self.run.svm['kernel']}-{text_checksum(self.initial_task)}"

    @cached_property
    def initial_task(self) -> str:
        return as_task(scale=self.run.scale, svm=self.run.svm)

    @cached_property
    def eliminate_task(self) -> str:
        # On the paper's sets the criteria run as published: Ionosphere has a constant feature.
        return as_task(**self._elimination(), constant_first=bool(self.data.own_files))

    @cached_property
    def rank_all_task(self) -> str:
        return as_task(**self._elimination(), svm=self.run.svm, seed=self.data.spec.seed)

    def initial_cost(self) -> Cost:
        n_samples, n_features = self.data.shape()
        return resources.training(n_samples // 2, n_features, self.run)

    def eliminate_cost(self) -> Cost:
        n_samples, n_features = self.data.shape()
        return resources.eliminating(n_samples // 2, n_features, self.run)

    def rank_all_cost(self) -> Cost:
        return resources.eliminating(*self.data.shape(), self.run)

    def _elimination(self) -> dict[str, Any]:
        run = self.run
        return {
            "names": {"dataset": self.data.spec.name, "method": run.method.name},
            "method": run.method.base,
            "scale": run.scale,
            "keep": run.keep,
            "settings": run.elimination,
        }


class DataPlan:
    """The jobs of one data set."""

    def __init__(self, spec: DatasetSpec, study: Study) -> None:
        self.spec, self._study = spec, study
        self.stored = study.folder / layout.DATA.format(dataset=layout.slug(spec.name))
        self.runs = {layout.slug(run.method.name): RunPlan(self, run) for run in spec.runs}
        self.by_svm = {run.svm: run for run in self.runs.values()}
        self.own_files = spec.source.files if isinstance(spec.source, OwnFile) else []
        self.split_task = as_task(seed=spec.seed)

    @cached_property
    def task(self) -> str:
        source, runs = self.spec.source, self.spec.runs
        return as_task(
            name=self.spec.name,
            source=asdict(source) if isinstance(source, OwnFile) else source.name,
            keep=sorted({name for run in runs for name in run.keep}),
            folds=sorted({run.svm["folds"] for run in runs if "folds" in run.svm}),
            trials=self._study.trials,
            seed=self.spec.seed,
        )

    @cached_property
    def fingerprint(self) -> str:
        """All that the stored data depends on. A file counts by its content, not its date."""
        source, job = self.spec.source, "mfe.study.jobs.data"
        if isinstance(source, OwnFile):
            code = code_digest(job, without=("mfe.data.sources",))
            # In a folder, the names of the files are those of the samples.
            names = [os.path.relpath(file, source.path) for file in source.files]
            content = checksum(*source.files), names if source.path.is_dir() else []
            options = asdict(source.options)
            return as_task(code=code, content=content, options=options, keep=source.keep)
        # The values are verified against their digest, so it does not matter what code got them.
        code = code_digest(job, without=("mfe.data.sources", *_READERS))
        return as_task(code=code, content=source.digest, classes=source.class_names)

    def work(self) -> list[str]:
        """The files that the cells are made from."""
        dataset, trials = layout.slug(self.spec.name), range(1, self._study.trials + 1)
        return [
            layout.DATA.format(dataset=dataset),
            *(layout.HALVES.format(dataset=dataset, trial=trial) for trial in trials),
            *(
                layout.INITIAL.format(dataset=dataset, svm=svm, trial=trial, split=split)
                for svm, trial, split in product(self.by_svm, trials, layout.SPLITS)
            ),
        ]

    def cells(self) -> list[str]:
        name, trials = self.spec.name, self._study.trials
        return [
            p for run in self.spec.runs for p in layout.cell_paths(name, run.method.name, trials)
        ]

    def full_orders(self) -> list[str]:
        runs = self.spec.runs if self.own_files else []
        return [layout.full_order_path(self.spec.name, run.method.name) for run in runs]

    def shape(self) -> tuple[int, int]:
        """Samples and features; a guess from the size of a file that has not been read yet."""
        if not isinstance(self.spec.source, OwnFile):
            return self.spec.source.n_samples, self.spec.source.n_features
        try:
            return _stored_shape(self.stored, self.stored.stat().st_mtime_ns)
        except (OSError, MFEError):
            return self._guessed_shape

    def data_cost(self) -> Cost:
        return resources.parsing(*self.shape())

    def split_cost(self) -> Cost:
        return resources.loading(*self.shape())

    @cached_property
    def _guessed_shape(self) -> tuple[int, int]:
        values = sum(file.stat().st_size for file in self.own_files) * _VALUES_PER_BYTE
        return _GUESSED_SAMPLES, max(2, int(values / _GUESSED_SAMPLES))


class Plan:
    """The jobs of a study. Data sets and methods are found by their wildcards."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.datasets = {layout.slug(spec.name): DataPlan(spec, study) for spec in study.datasets}

    def path(self, name: str) -> str:
        return f"{self.study.folder}/{name}"

    def work(self) -> list[str]:
        return [self.path(name) for data in self.datasets.values() for name in data.work()]

    def results(self) -> list[str]:
        """Every file that the index lists."""
        plans = self.datasets.values()
        return [self.path(name) for data in plans for name in data.cells() + data.full_orders()]

    @cached_property
    def compile_task(self) -> str:
        runs = (run for spec in self.study.datasets for run in spec.runs)
        variants = {
            as_task(method=r.method.base, kernel=r.svm["kernel"], **r.elimination) for r in runs
        }
        return as_task(variants=[json.loads(variant) for variant in sorted(variants)])

    @cached_property
    def stamp(self) -> str:
        """Changes with the config, the data and the code that computes results."""
        jobs = ("split", "initial", "eliminate")
        code = [code_digest(f"mfe.study.jobs.{job}") for job in jobs]
        data = [data.fingerprint for data in self.datasets.values()]
        return text_checksum(as_task(config=self.study.config, code=code, data=data))

    @cached_property
    def index_task(self) -> str:
        study = self.study
        return as_task(
            name=study.name,
            stamp=self.stamp,
            config=study.config,
            trials=study.trials,
            methods=[asdict(method) for method in study.methods],
            datasets=[_described(spec) for spec in study.datasets],
        )

    def report_cost(self) -> Cost:
        per_split = sum(data.shape()[1] * len(data.runs) for data in self.datasets.values())
        return resources.reporting(
            per_split * len(layout.SPLITS) * self.study.trials, len(self.datasets)
        )


def _described(spec: DatasetSpec) -> dict[str, Any]:
    source = spec.source
    origin = (
        {"origin": "own", "catalogue_name": None}
        if isinstance(source, OwnFile)
        else {"origin": source.origin, "catalogue_name": source.name, "credit": source.credit}
    )
    return {"name": spec.name, "methods": [run.method.name for run in spec.runs], **origin}


@cache
def _stored_shape(path: Path, modified: int) -> tuple[int, int]:
    return read_record(path)["X"].shape
