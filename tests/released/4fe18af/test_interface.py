"""Every module path, every name that a doc or an __all__ offered, and the flags."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

HERE = Path(__file__).parent
INTERFACE = json.loads((HERE / "interface.json").read_text())


def test_every_module_imports():
    assert len([import_module(name) for name in INTERFACE["modules"]]) == 295


@pytest.mark.parametrize("name", INTERFACE["names"])
def test_a_name_takes_its_arguments_and_has_its_members(name):
    module, _, attribute = name.rpartition(".")
    thing, pinned = getattr(import_module(module), attribute), INTERFACE["names"][name]
    if "parameters" in pinned:
        now = inspect.signature(thing).parameters
        for position, (parameter, (kind, default)) in enumerate(pinned["parameters"].items()):
            assert now[parameter].kind.name == kind
            assert kind != "POSITIONAL_OR_KEYWORD" or list(now)[position] == parameter
            assert default is None or repr(now[parameter].default) == default
        added = [each for key, each in now.items() if key not in pinned["parameters"]]
        assert all(each.default is not each.empty or "VAR" in each.kind.name for each in added)
    assert [member for member in pinned.get("members", []) if not hasattr(thing, member)] == []


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_the_flags_keep_their_defaults(command):
    from mfe.cli import main

    options = main.commands[command].params
    now = {flag: each.default for each in options for flag in each.opts + each.secondary_opts}
    for flag, default in INTERFACE["flags"][command].items():
        assert flag in now
        assert default is None or now[flag] == default, flag


def test_a_program_that_reads_a_file():
    from mfe.data.reading import ReadOptions, describe, input_files, read_cohort, read_dataset

    file = HERE / "counts" / "train.csv"
    cohort = read_cohort(file)
    assert (cohort.class_names, cohort.y[:4].tolist()) == (["A", "B", "C"], [0, 1, 2, 0])
    assert (cohort.sample_names[1], cohort.feature_names[1]) == ("s1", "g1")
    assert (cohort.X.shape, cohort.groups) == ((36, 40), None)
    dataset = read_dataset(file, ReadOptions(classes=("C", "A")))
    assert (dataset.class_names, dataset.y[:2].tolist()) == (("C", "A"), [1.0, -1.0])
    assert describe(dataset)[0] == "24 samples, 40 features"
    assert input_files(file, ReadOptions()) == [file]


def test_a_program_that_fetches_refits_and_iterates():
    import mfe
    from mfe.data.sources import fetch, planted_features, value_digest
    from mfe.engine.qp1.active_set import iterates
    from mfe.engine.refit import refit

    data = fetch("ionosphere")
    assert value_digest(data.X, data.y).startswith("3f6c786042b7c1da")
    assert len(planted_features("synthetic")) == 20
    path = mfe.eliminate(data.X, data.y, "rfe", C=1.0)
    assert (refit(path, data.X, data.y, n_features=10).predict(data.X) == data.y).mean() > 0.85
    assert list(iterates(data.X[:, 2].copy(), data.y, 1.0, (0.0, 0.0)))
