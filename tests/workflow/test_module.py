"""The workflow as snakedeploy sets it up: a module, fetched from a git repository."""

import shutil
import subprocess

import pytest
import yaml

from tests.workflow.harness import ROOT, Project, write_table

SNAKEFILE = (ROOT / "docs" / "workflow.md").read_text().split("```snakemake\n")[1].split("```")[0]
STUDY = {"name": "mine", "datasets": ["table.csv"], "methods": ["mfe-lo"], "trials": 1, "C": 1}


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    repository = tmp_path_factory.mktemp("remote") / "mfe.git"
    shutil.copytree(ROOT / "workflow", repository / "workflow")
    identity = "-c user.name=test -c user.email=test@example.invalid"
    for step in ("init", "add .", f"{identity} commit --no-gpg-sign -m Test", "tag --no-sign v1"):
        subprocess.run(["git", *step.split()], cwd=repository, check=True, capture_output=True)
    return repository.as_uri()


@pytest.fixture
def deploy(url, tmp_path):
    def make(written, config="config", before="", after=""):
        shutil.copytree(ROOT / "config", tmp_path / "config")
        write_table(tmp_path / "table.csv")
        (tmp_path / "config" / "config.yaml").write_text(yaml.safe_dump(written))
        text = SNAKEFILE.replace("file:///path/to/checkout", url).replace(
            "  config\n", f"  {config}\n"
        )
        text = text.replace("module mfe", f"{before}\nmodule mfe") + after
        (tmp_path / "Snakefile").write_text(text)
        return Project(tmp_path, root=tmp_path)

    return make


def test_the_users_config_is_the_study(deploy):
    project = deploy(STUDY)
    assert "report.html" in project.run(config=None, cores=2).partition("Results are in")[2]
    assert "gene0" in (project.folder / "results" / "mine" / "report.html").read_text()
    assert project.pending("--config", "trials=2", config=None)["eliminate"] == 2
    assert "results/smoke/" in (plan := project.run("-n", config="config/smoke.yaml"))
    assert "table" not in plan.replace("tables", "")


@pytest.mark.parametrize(
    ("written", "options"),
    [
        ({"other": 1, "part": STUDY | {"trials": 3}}, {"config": 'config["part"]'}),
        (STUDY, {"before": 'config["trials"] = 3'}),
        (STUDY | {"trials": 3}, {"after": "use rule plot from mfe with:\n    priority: 2"}),
    ],
    ids=["a part", "changed", "used twice"],
)
def test_what_the_importing_snakefile_passes_counts(deploy, written, options):
    assert deploy(written, **options).pending(config=None)["eliminate"] == 6


def test_a_mistake_names_the_users_file(deploy):
    said = deploy(STUDY | {"trails": 2}).run("-n", config=None, fails=True)
    assert "config/config.yaml" in said and "trails" in said
