"""mfe as users install it, with its dependencies from the package index."""

import csv
import re
import shlex
import sys
import zipfile
from pathlib import Path

import pytest

from tests.install.environments import ROOT, call, new_environment

pytestmark = pytest.mark.install


def snapshot(folder):
    return {path: path.lstat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """A source archive, and the wheel built from it."""
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(dist):
    return next(dist.glob("*.whl"))


@pytest.fixture(scope="module")
def git_url(dist):
    """A repository of the present sources, whether they are committed or not."""
    call("tar", "xzf", next(dist.glob("*.tar.gz")), cwd=dist)
    repository = next(dist.glob("mfe-*/"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "Test"]):
        call("git", *step, cwd=repository)
    return f"git+{repository.as_uri()}"


@pytest.fixture(scope="module", params=["wheel", "git_url"])
def environment(request, tmp_path_factory):
    source, folder = request.getfixturevalue(request.param), tmp_path_factory.mktemp("environment")
    return new_environment(folder, "--constraint", ROOT / "constraints.txt", source)


@pytest.fixture
def mfe(environment, tmp_path):
    """Runs the installed command in a folder of its own, and sees that the install is unchanged."""
    folder = tmp_path / "my études"
    folder.mkdir()
    before = snapshot(environment)
    yield folder, lambda *arguments: call(environment / "bin/mfe", *arguments, cwd=folder)
    assert snapshot(environment) == before


def test_the_wheel_has_the_workflow_and_nothing_stray(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    expected = {
        f"mfe/_shipped/{file.relative_to(ROOT)}"
        for folder in ("config", "profiles", "resources", "workflow")
        for file in (ROOT / folder).rglob("*")
        if file.is_file() and file.suffix != ".pyc"
    }
    assert {name for name in names if "_shipped" in name} == {*expected, "mfe/_shipped/Snakefile"}
    sidecar = zipfile.ZipFile(wheel).getinfo("mfe/_shipped/workflow/scripts/watch-cluster")
    assert sidecar.external_attr >> 16 & 0o100
    assert all(name.startswith(("mfe/", "mfe-", "snakemake_logger_plugin_mfe/")) for name in names)


def test_run_demo(mfe):
    folder, run = mfe
    run("run", "demo", "--config", "trials=1", "methods=[mfe-lo]")
    assert "synthetic" in (folder / "results/demo/report.html").read_text()
    with (folder / "results/demo/tables/curves.csv").open() as file:
        rows = [row["dataset"] for row in csv.DictReader(file)]
    assert (rows.count("ionosphere"), rows.count("synthetic")) == (34, 1000)


def test_rank(mfe):
    folder, run = mfe
    rows = [f"{i % 3},{i % 2 * 10 + i % 5},{i % 7},{'ab'[i % 2]}" for i in range(20)]
    (folder / "table.csv").write_text("\n".join(["noise,signal,other,class", *rows, ""]))
    output = run("rank", "table.csv", "--label", "class", "--method", "mfe-lo")
    ranking = [row["feature"] for row in csv.DictReader(output.splitlines())]
    assert (ranking[0], len(ranking)) == ("signal", 3)


def test_the_readmes_commands(mfe):
    folder, run = mfe
    commands = re.findall(r"(?m)^mfe (?:select|predict) [^#\n]*", (ROOT / "README.md").read_text())
    select, predict = (shlex.split(command)[1:] for command in commands)
    assert "MARKER1" in run(*select)
    assert "What to distrust" in (folder / "example/report.html").read_text()
    assert len(run(*predict).split()) == 41


def test_under_conda_jobs_get_the_installed_package_and_none_of_its_neighbours(
    environment, tmp_path
):
    program = (
        "from mfe.study.configuration.load import load_study;"
        "from mfe.study.planning.environment import job_environment;"
        "print(job_environment(load_study(), uses_conda=True)['MFE_PYTHONPATH'])"
    )
    (package,) = Path(
        call(environment / "bin/python", "-c", program, cwd=tmp_path).strip()
    ).iterdir()
    assert package.name == "mfe" and package.resolve().is_relative_to(environment)
