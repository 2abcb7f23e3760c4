import ast
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from mfe.data.locations import workflow_root

ROOT = workflow_root()
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def by_name(lines):
    return {canonicalize_name(each.name): each.specifier for each in map(Requirement, lines)}


def imported_modules():
    folders = ("mfe", "snakemake_logger_plugin_mfe", "workflow")
    for file in (file for folder in folders for file in ROOT.glob(f"{folder}/**/*.py")):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module


def test_every_import_is_a_declared_dependency():
    modules = {name.partition(".")[0] for name in imported_modules()}
    optional = PROJECT["optional-dependencies"]["parquet"]
    providers, declared = packages_distributions(), by_name(PROJECT["dependencies"] + optional)
    undeclared = {
        module
        for module in modules - sys.stdlib_module_names - {"mfe"}
        if not declared.keys() & map(canonicalize_name, providers[module])
    }
    assert undeclared == set()


def test_every_dependency_is_pinned_within_its_range():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = by_name(line for line in lines if not line.startswith("#"))
    for group in [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]:
        for name, allowed in by_name(group).items():
            (pin,) = pins[name]
            assert pin.operator == "=="
            assert pin.version in allowed, name


def test_the_conda_environment_has_the_dependencies_and_no_path():
    environment = yaml.safe_load((ROOT / "workflow" / "envs" / "mfe.yaml").read_text())
    needed = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["parquet"]
    assert environment["dependencies"][-1]["pip"] == ["--prefer-binary", *needed]


@pytest.mark.parametrize("pins_exist", [True, False])
def test_make_falls_back_on_the_declared_ranges_and_says_so(pins_exist, tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    python = tmp_path / ".venv" / "bin" / "python"
    python.parent.mkdir(parents=True)
    refusal = (
        "" if pins_exist else 'case "$*" in *cluster[],]*) echo ERROR: no numba >&2; exit 1; esac'
    )
    for program in (python, python.with_name("pip")):
        program.write_text(f'#!/bin/sh\necho "$*" >> calls\n{refusal}\n')
        program.chmod(0o755)
    command = ["make", "install", f"PYTHON={sys.executable}"]
    said = subprocess.check_output(command, cwd=tmp_path, text=True, stderr=subprocess.STDOUT)
    calls = (tmp_path / "calls").read_text().splitlines()
    assert ["--constraint" in call for call in calls] == [True] + [False] * 3 * (not pins_exist)
    for words in ("ERROR: no numba", "newest versions", "Left out: the profile slurm"):
        assert (words in said) != pins_exist
    assert "Left out: the tools" not in said
    assert (tmp_path / ".venv" / "installed").exists()
