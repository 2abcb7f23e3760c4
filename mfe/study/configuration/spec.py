"""A study as its config describes it, with the settings of each method on each data set."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from mfe.data.reading.options import ReadOptions
from mfe.data.sources.catalogue import Entry
from mfe.engine.methods import METHODS, Method
from mfe.engine.settings import EliminationSettings, SVMSettings
from mfe.errors import MFEError
from mfe.study.results import MethodInfo

SVM_KEYS = tuple(field.name for field in fields(SVMSettings))
ELIMINATION_KEYS = tuple(field.name for field in fields(EliminationSettings))
SETTING_KEYS = (*SVM_KEYS, *ELIMINATION_KEYS, "keep", "scale")

_FIXED_BY_GRID = {"C_grid": "C", "gamma_grid": "gamma"}


@dataclass(frozen=True)
class OwnFile:
    """A user's data set: where it is, and how to read it."""

    path: Path
    options: ReadOptions
    files: list[Path]  # all that reading it opens, such as a label file
    keep: list[str]  # the data set's features to keep, which the reader must not leave out


@dataclass(frozen=True)
class MethodSpec:
    """One method on one data set. It holds only the settings that affect its results."""

    info: MethodInfo
    scale: bool
    keep: list[str]
    svm: dict[str, Any]  # fields of SVMSettings
    elimination: dict[str, Any]  # fields of EliminationSettings


@dataclass(frozen=True)
class DatasetSpec:
    """A data set of a study, with the methods that run on it."""

    name: str
    source: Entry | OwnFile
    seed: int
    methods: list[MethodSpec]


@dataclass(frozen=True)
class Study:
    """A checked config, with every default filled in."""

    name: str
    folder: Path
    trials: int
    datasets: list[DatasetSpec]
    methods: list[MethodInfo]
    mirror: str | None
    config: dict[str, Any]  # to store and to show: it holds no credentials


def settings_in(entry: Mapping[str, Any]) -> dict[str, Any]:
    """The settings among the keys of a study, data set or method, checked."""
    settings = {key: value for key, value in entry.items() if key in SETTING_KEYS}
    _complete(settings)
    return settings


def check_options_apply(method: MethodInfo) -> None:
    """Refuse an option that has no effect on the method."""
    for key in _ignored_by(METHODS[method.base]):
        if key in method.options:
            users = [name for name, each in METHODS.items() if key not in _ignored_by(each)]
            raise MFEError(f"{key} has no effect on {method.base}, only on {', '.join(users)}.")


def method_spec(method: MethodInfo, *layers: Mapping[str, Any]) -> MethodSpec:
    """A method's settings on a data set. Later layers win, and its own options win over all."""
    settings: dict[str, Any] = {}
    for layer in (*layers, method.options):
        for grid in _FIXED_BY_GRID.keys() & layer.keys():
            settings.pop(_FIXED_BY_GRID[grid], None)
        settings |= layer
    svm, elimination = _complete(settings)
    # Without the settings that have no effect, a change to one of them reruns nothing.
    idle = _idle_in_svm(svm) + _idle_in_elimination(elimination) + _ignored_by(METHODS[method.base])
    return MethodSpec(
        method,
        scale=settings["scale"],
        keep=sorted(set(settings.get("keep", []))),
        svm=_without(idle, svm),
        elimination=_without(idle, elimination),
    )


def _complete(settings: Mapping[str, Any]) -> tuple[SVMSettings, EliminationSettings]:
    settings = {"step": 1.0, **settings}  # as the schema spells it
    return (
        SVMSettings(**{key: settings[key] for key in SVM_KEYS if key in settings}),
        EliminationSettings(**{key: settings[key] for key in ELIMINATION_KEYS if key in settings}),
    )


def _ignored_by(method: Method) -> list[str]:
    if method.criterion == "radius-qp1":
        return []
    return ["bound", "delta", "qp1_grid"] + ([] if method.criterion == "qp1" else ["solver"])


def _idle_in_svm(svm: SVMSettings) -> list[str]:
    fixes_gamma = svm.kernel == "linear" or svm.gamma is not None
    fixes_degree = svm.kernel != "poly" or svm.degree is not None
    idle = {
        "C_grid": svm.C is not None,
        "gamma": svm.kernel == "linear",
        "gamma_grid": fixes_gamma,
        "degree": svm.kernel != "poly",
        "coef0": svm.kernel != "poly",
        "folds": svm.C is not None and fixes_gamma and fixes_degree,
    }
    return [key for key in idle if idle[key]]


def _idle_in_elimination(elimination: EliminationSettings) -> list[str]:
    idle = {"delta": elimination.bound != 3, "single_below": elimination.step == 1}
    return [key for key in idle if idle[key]]


def _without(keys: list[str], settings: SVMSettings | EliminationSettings) -> dict[str, Any]:
    return {key: value for key, value in asdict(settings).items() if key not in keys}
