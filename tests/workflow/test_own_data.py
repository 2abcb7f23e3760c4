"""A study on a user's file, with awkward names, in jobs spawned as on a cluster."""

import pytest

import mfe
from tests.workflow.harness import Project, write_table

FILE = "données {1} $(touch hacked); 'x'.csv"
CONFIG = f"""\
trials: 1
results: mes résultats
datasets:
  - name: Étude 1 (a,b)
    path: "{FILE}"
    positive: no
methods:
  - {{name: kept, method: rfe, keep: [gene5], C: 2^-3}}
  - {{name: RBF γ=.1, method: mfe-lo, kernel: rbf, gamma: 1e-1, step: 2}}
"""  # noqa: RUF001


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("own"))
    write_table(project.folder / "à part" / FILE)
    config = project.folder / "à part" / "my study.yaml"
    config.write_text(CONFIG, encoding="utf-8-sig", newline="\r\n")
    # Python files in the working folder must not stand in for installed modules.
    (project.folder / "numba.py").write_text("raise SystemExit(1)")
    project.run(config=config, cores=2)
    return project


@pytest.fixture(scope="module")
def results(project):
    return mfe.load_results(project.folder / "mes résultats" / "my study")


def test_the_study_inherits_nothing_from_the_papers(results):
    assert results.name == "my study"
    assert [(each.name, each.origin) for each in results.datasets] == [("Étude 1 (a,b)", "own")]
    assert results.datasets[0].class_names == ("yes", "no")


def test_each_method_runs_with_its_own_options(results):
    kept = [run for run in results.runs if run.method == "kept"]
    assert [(run.initial_C, *run.order[-2:]) for run in kept] == [(0.125, 0, 5)] * 2
    assert results.runs[-1].sizes.tolist() == [8, 6, 4, 2, 1]
    assert results.methods[0].options == {"keep": ["gene5"], "C": 0.125}


def test_the_features_are_also_ranked_on_all_samples(results):
    orders = results.datasets[0].full_orders
    assert orders.keys() == {method.name for method in results.methods}
    assert orders["kept"][-2:].tolist() == [0, 5]


def test_no_name_reaches_a_shell_or_leaves_the_results(project):
    made = {file.name for file in project.folder.iterdir()}
    assert made == {"à part", "numba.py", "mes résultats", ".snakemake"}


def test_a_job_spawned_by_another_executor_sees_the_same_study(project, results):
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    target = next((project.folder / "mes résultats").glob("*/work/halves/*/trial1.npz"))
    drawn = target.read_bytes()
    output = project.run(
        str(target.with_name("trial2.npz").relative_to(project.folder)),
        *("--executor=cluster-generic", "--cluster-generic-submit-cmd=sh", "--jobs=1"),
        *("--seconds-between-status-checks=1", "--config", "trials=2"),
        config="à part/my study.yaml",
    )
    assert "Provided remote nodes" in output
    assert target.with_name("trial2.npz").read_bytes() != drawn == target.read_bytes()
