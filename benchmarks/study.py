"""Whole studies, against their jobs' work in running processes, and against an earlier commit."""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
from functools import partial
from importlib import import_module
from itertools import product
from pathlib import Path

from benchmarks.commands import EARLIER, run_mfe, unpack_earlier
from benchmarks.measuring import print_table, seconds
from mfe.data.locations import workflow_root
from mfe.engine.warmup import compile_all
from mfe.study.configuration.load import load_study
from mfe.study.planning.plan import Plan
from mfe.study.store import layout

CORES = 2
Call = tuple[str, list[str], str]  # a job, its arguments and its task


def report() -> None:
    compile_all()
    origin = Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            command = [sys.executable, "-m", "mfe", "run", "paper", f"--cores={CORES}"]
            whole = seconds(partial(subprocess.run, command, check=True, capture_output=True))
            plan = Plan(load_study([workflow_root() / "config" / "config.yaml"], {}))
            work = _seconds_of(_numerical_stages(plan))
        finally:
            os.chdir(origin)
    print_table(
        f"The paper's study on {CORES} cores",
        ["`make paper`", "its splits, SVMs and runs alone", "ratio"],
        [[f"{whole:.0f} s", f"{work:.0f} s", f"{whole / work:.2f}"]],
    )


def report_against_earlier(study: str, rounds: int = 1) -> None:
    with tempfile.TemporaryDirectory() as name:
        sources = [workflow_root()]
        if unpack_earlier(old := Path(name, "source")):
            sources.append(old)
        times = [
            [_whole_seconds(study, Path(tempfile.mkdtemp(dir=name)), source) for source in sources]
            for _ in range(rounds)
        ]
    ours, *earlier = map(min, zip(*times, strict=True))
    row = [f"{ours:.0f} s", f"{ours / earlier[0]:.2f}" if earlier else ""]
    print_table(f"`make {study}` on {CORES} cores", ["Time", f"Over that of {EARLIER}"], [row])


def _whole_seconds(study: str, folder: Path, source: Path) -> float:
    """With the data fetched and the code compiled beforehand."""
    command = f"run {study} --cores={CORES}"
    run_mfe(f"{command} --until compile data --config name=warm-up", folder, source)
    return seconds(partial(run_mfe, command, folder, source))


def _seconds_of(stages: list[list[Call]]) -> float:
    with multiprocessing.get_context("fork").Pool(CORES) as pool:
        return sum(seconds(partial(pool.starmap, _call, stage, 1)) for stage in stages)


def _numerical_stages(plan: Plan) -> list[list[Call]]:
    splits: list[Call] = []
    svms: list[Call] = []
    runs: list[Call] = []
    for (dataset, data), trial in product(plan.datasets.items(), range(1, plan.study.trials + 1)):
        stored, halves = (
            str(data.stored),
            plan.path(layout.HALVES.format(dataset=dataset, trial=trial)),
        )
        splits.append(("split", [stored, halves, str(trial)], data.split_task))
        for split in layout.SPLITS:
            at = {"dataset": dataset, "trial": trial, "split": split}
            initial = {svm: plan.path(layout.INITIAL.format(svm=svm, **at)) for svm in data.by_svm}
            for svm, run in data.by_svm.items():
                svms.append(
                    ("initial", [stored, halves, initial[svm], str(split)], run.initial_task)
                )
            for method, run in data.methods.items():
                stored_run = plan.path(layout.RUN.format(method=method, **at))
                files = [stored, halves, initial[run.svm], stored_run]
                runs.append(
                    (
                        "eliminate",
                        [*files, str(trial), str(split)],
                        run.with_timeout(run.eliminate_task),
                    )
                )
    return [splits, svms, runs]


def _call(job: str, arguments: list[str], task: str) -> None:
    import_module(f"mfe.study.jobs.{job}").run(*arguments, **json.loads(task))
