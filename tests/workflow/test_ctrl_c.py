"""`mfe run` ends cleanly whenever Ctrl-C falls. Each process presses it itself, to hit a moment."""

import os
import sys

import pytest

from tests.terminal import OnTerminal
from tests.workflow.harness import Project, write_table

COMMAND = [sys.executable, "-m", "mfe", "run", "study.yaml"]
STOPPED = b"Stopped. The same command goes on"
SITE = """
import os, signal, sys, time

def press():
    os.killpg(0, signal.SIGINT)
    time.sleep(0.3)

class Finalizer:
    def __del__(self):
        press()

def upon(event, subject, act):
    sys.addaudithook(lambda name, args: name == event and subject in str(args[0]) and act())

def is_script(name):
    return any(word.endswith(name) for word in sys.orig_argv)
"""
MOMENTS = {
    "first imports": "upon('import', 'click.core', press)",
    "python starts": "if is_script('launch.py'): press()",
    "snakemake loads": "upon('import', 'snakemake.workflow', press)",
    "snakefile": "upon('import', 'mfe.study.planning.plan', press)",
    "finalizer": "upon('import', 'mfe.study.planning.plan', Finalizer)",
    "folder is locked": "upon('open', 'locks/0.output.lock', press)",
    "job starts": "if is_script('data.py'): press()",
    "job works": "if is_script('data.py'): upon('open', 'table.csv', press)",
}


def run_until(moment, folder, *options):
    write_table(folder / "table.csv")
    Project(folder).configure(datasets=[{"path": "table.csv"}], methods=["rfe"], trials=2, C=1)
    (folder / "site").mkdir()
    (folder / "site" / "sitecustomize.py").write_text(f"{SITE}\n{moment}\n")
    search_path = filter(None, [str(folder / "site"), os.environ.get("PYTHONPATH")])
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(search_path)}
    process = OnTerminal([*COMMAND, *options], cwd=folder, env=variables)
    assert process.wait() == 130, process.shown.decode()
    for noise in (b"Traceback", b"Error", b"Exception", b"not complete", b"Results are in"):
        assert noise not in process.shown, process.shown.decode()
    assert not list(folder.glob(".snakemake/locks/*"))
    assert not list(folder.glob("results/**/*.npz"))
    return process.shown


@pytest.mark.parametrize("moment", MOMENTS)
def test_ctrl_c_ends_a_run_in_one_line(moment, tmp_path):
    assert (STOPPED in run_until(MOMENTS[moment], tmp_path)) == (moment != "first imports")


def test_a_batch_hears_of_an_interrupt_that_only_mfe_got(tmp_path):
    moment = "upon('import', 'snakemake.workflow', lambda: os.kill(os.getppid(), signal.SIGINT))"
    assert STOPPED in run_until(moment, tmp_path, "--batches=2")
