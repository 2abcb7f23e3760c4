"""mfe on exactly the lowest versions that pyproject.toml allows."""

import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.install.environments import ROOT, call, new_environment

pytestmark = [
    pytest.mark.lowest,
    pytest.mark.skipif(sys.version_info >= (3, 12), reason="some have wheels for Python 3.11 only"),
]

# Each library's part of mfe, without the tests that start many processes, follow long
# paths or simulate many cohorts.
QUICK = [
    "tests/data",
    "tests/engine/elimination/test_kernels.py",
    "tests/engine/elimination/test_options.py",
    "tests/engine/svm",
    "tests/engine/test_lanes.py",
    "tests/output",
    "tests/selection/selectors/test_conformance.py",
    "tests/selection/signature/test_ranking.py",
    "tests/selection/signature/test_regressors.py",
    "tests/selection/signature/test_storage.py",
    "tests/selection/test_discovery.py",
    "tests/selection/test_moderated.py",
    "tests/study/store",
    "tests/study/tables",
    "tests/study/test_config.py",
]
TEST_TOOLS = [
    "cvxopt",
    "openpyxl",
    "playwright",
    "pytest",
    "snakemake-executor-plugin-cluster-generic",
]


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    # Not the extra `cluster`, whose plugin for Slurm demands a recent NumPy.
    declared = map(
        Requirement, project["dependencies"] + project["optional-dependencies"]["parquet"]
    )
    lowest = [
        f"{each.name}=={next(bound.version for bound in each.specifier if bound.operator == '>=')}"
        for each in declared
    ]
    folder = tmp_path_factory.mktemp("lowest")
    return new_environment(folder, "--no-compile", ROOT, *lowest, *TEST_TOOLS)


def test_the_smoke_study(environment, tmp_path):
    call(environment / "bin/mfe", "run", "smoke", cwd=tmp_path)
    assert "Ionosphere" in (tmp_path / "results/smoke/report.html").read_text()


def test_select_and_predict(environment, tmp_path):
    mfe = environment / "bin/mfe"
    assert "MARKER1" in call(mfe, "select", "--example", "-o", "out", cwd=tmp_path)
    predicted = call(mfe, "predict", "out/signature.json", "out/second_cohort.csv", cwd=tmp_path)
    assert len(predicted.split()) == 41


def test_the_quick_tests(environment):
    assert " passed" in call(environment / "bin/python", "-m", "pytest", "-q", *QUICK, cwd=ROOT)
