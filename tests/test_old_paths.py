import json
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from mfe._old_paths import MODULES, PACKAGES, new_homes

ROOT = Path(__file__).parents[1]
RELEASED = [
    name
    for file in (ROOT / "tests" / "released").rglob("interface.json")
    for name in json.loads(file.read_text())["modules"]
]


def test_an_old_path_gives_the_same_objects_as_the_new():
    moved = [name for name in RELEASED if new_homes(name)]
    assert {*MODULES, *PACKAGES} <= set(moved)
    for name in moved:
        for home in map(import_module, new_homes(name)):
            for key, value in list(vars(home).items()):
                if getattr(value, "__module__", None) == home.__name__ and key[0] != "_":
                    assert getattr(import_module(name), key) is value
            assert home.__spec__.name == home.__name__


def test_old_paths_work_as_attributes_and_with_a_star():
    program = (
        "import mfe; print(mfe.evaluation.refit.__name__, mfe.readers.arff.__name__);"
        "from mfe.readers import *; from mfe.evaluation import *; from mfe.study import plan;"
        "print(read_dataset.__name__, evaluate.__name__, plan.Plan.__name__)"
    )
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert output.split() == ["refit", "mfe.data.formats.arff", "read_dataset", "evaluate", "Plan"]


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError, match=r"mfe\.readers\.nothing"):
        import_module("mfe.readers.nothing")


def test_mfe_itself_uses_no_old_path():
    """The digests of code, and the check of the layers, would not follow one."""
    old = re.compile(rf"(from|import) ({'|'.join(map(re.escape, [*MODULES, *PACKAGES]))})\b")
    files = [*ROOT.glob("mfe/**/*.py"), *ROOT.glob("workflow/*/*.smk")]
    assert [file for file in files if old.search(file.read_text())] == []
