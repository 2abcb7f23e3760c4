"""A failure is told clearly, stops only what depends on it, and leaves no table behind."""

import re
import resource
import shlex

import mfe
from tests.workflow.harness import Project, jobs_in, write_table


def closing_words(output):
    return output.rpartition("is not complete.")[2]


def test_the_data_sets_at_hand_finish_and_can_be_reported(tmp_path):
    project = Project(tmp_path).configure(trials=1, datasets=["duke", "ionosphere"], methods="rfe")
    advice = closing_words(project.run("aggregate", fails=True))
    assert "duke.bz2" in advice and str(tmp_path / "cache") in advice and "make demo" in advice
    assert len(project.stored_runs()) == 2
    assert not (project.results / "tables").exists()

    option = shlex.split(re.search(r"add: (--config .*)", advice)[1])
    assert jobs_in(project.run("aggregate", *option)).keys() == {"index", "aggregate"}
    assert [dataset.name for dataset in mfe.load_results(project.results).datasets] == [
        "ionosphere"
    ]


def test_a_failed_run_stops_no_other_and_no_table_is_built(tmp_path):
    project = Project(tmp_path).configure(trials=1, datasets="ionosphere", methods="rfe")
    project.run("--until", "initial")
    damaged = min(project.results.glob("work/initial/**/*.npz"))
    damaged.write_text("not an archive")
    assert f"{damaged.name}: it is damaged" in closing_words(project.run(fails=True))
    assert [run.name for run in project.stored_runs()] == ["trial1-split2.npz"]
    assert not (project.results / "tables").exists()
    assert not (project.results / "store" / "study.json").exists()


def test_a_file_that_does_not_fit_on_the_disk_is_named_and_not_left_half_written(tmp_path):
    project = Project(tmp_path).configure(datasets="synthetic")
    output = project.run(
        "results/study/work/data/synthetic.npz",
        fails=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000)),
    )
    assert "results/study/work/data/synthetic.npz: cannot write it" in closing_words(output)
    assert not list(project.results.glob("work/data/*"))


def test_too_few_samples_are_refused_once_and_before_any_training(tmp_path):
    write_table(tmp_path / "few.csv", n_samples=12)
    output = Project(tmp_path).configure(datasets="few.csv", methods="rfe").run(fails=True)
    assert "few: The smaller class of a training half has 3 samples" in closing_words(output)
    assert "Set `folds: 3`" in output
    assert "localrule split" not in output
