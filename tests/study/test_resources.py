import numpy as np

from mfe.study.configuration.load import load_study
from mfe.study.planning.plan import Plan
from mfe.study.store.records import write_record
from tests.workflow.harness import write_table


def plan_of(tmp_path, **overrides):
    datasets = [str(write_table(tmp_path / "a.csv"))]
    return Plan(load_study([], {"datasets": datasets, "results": str(tmp_path), **overrides}))


def test_a_run_of_the_papers_study_asks_for_little():
    runs = [run for data in Plan(load_study()).datasets.values() for run in data.methods.values()]
    assert max(run.eliminate_cost().runtime(1) for run in runs) <= 2
    assert max(run.eliminate_cost().mem_mb(1) for run in runs) < 1000


def test_requests_follow_the_data_once_it_is_read_and_double_at_each_attempt(tmp_path):
    data = plan_of(tmp_path).datasets["a"]
    small = data.methods["rfe"].eliminate_cost()
    write_record(data.stored, {"X": np.zeros((200, 20_000))})
    large = data.methods["rfe"].eliminate_cost()
    assert large.mem_mb(1) > small.mem_mb(1) and large.runtime(1) > small.runtime(1)
    assert (large.mem_mb(3), large.runtime(3)) == (4 * large.mem_mb(1), 4 * large.runtime(1))


def test_slower_settings_ask_for_more_time(tmp_path):
    def seconds(**settings):
        plan = plan_of(tmp_path, datasets="duke", **settings)
        return plan.datasets["duke"].methods["qp1-er"].eliminate_cost().seconds

    assert seconds(step=0.1) < seconds() < seconds(kernel="rbf") < seconds(solver="libsvm")
