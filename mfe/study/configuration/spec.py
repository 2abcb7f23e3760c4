"""A study as its config describes it, with every default filled in."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mfe.data.reading.options import ReadOptions
from mfe.data.sources.catalogue import Entry
from mfe.study.results import MethodInfo


@dataclass(frozen=True)
class OwnFile:
    path: Path
    options: ReadOptions
    files: list[Path]  # all that reading it opens, such as a label file
    keep: list[str]  # the data set's features to keep, which the reader must not leave out


@dataclass(frozen=True)
class Run:
    """One method on one data set. It holds only the settings that affect its results."""

    method: MethodInfo
    scale: bool
    keep: list[str]
    svm: dict[str, Any]  # fields of SVMSettings
    elimination: dict[str, Any]  # fields of EliminationSettings


@dataclass(frozen=True)
class DatasetSpec:
    name: str
    source: Entry | OwnFile
    seed: int
    runs: list[Run]


@dataclass(frozen=True)
class Study:
    name: str
    folder: Path
    trials: int
    datasets: list[DatasetSpec]
    methods: list[MethodInfo]
    mirror: str | None
    config: dict[str, Any]  # to store and to show: it holds no credentials
