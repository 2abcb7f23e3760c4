"""What only a real process shows."""

import os
import signal
import subprocess
import sys

import pytest

import mfe
from mfe.engine.svm.libsvm_package import OFFICIAL, libsvm_package
from tests.terminal import OnTerminal

MFE = [sys.executable, "-m", "mfe"]


def test_help_and_methods_load_nothing_heavy():
    for arguments, expected in (["rank", "--help"], "Examples:"), (["methods"], "qp1-er-cinit"):
        command = [sys.executable, "-X", "importtime", "-m", "mfe", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert expected in done.stdout
        assert "click" in done.stderr
        assert "numpy" not in done.stderr


def test_select_and_predict_load_only_what_they_need(table):
    slow = (
        {"pandas", "sklearn", "scipy.stats", "scipy.optimize"}
        if libsvm_package() == OFFICIAL
        else set()
    )
    only_to_fit = {"sklearn", "numba", "joblib", "matplotlib", "scipy.special", "scipy.linalg"}
    table[:1].drop(columns="diagnosis").to_csv("one.csv")
    code = "import sys, mfe.cli; mfe.cli.main(standalone_mode=False); print(*sys.modules)"
    for arguments, unwanted in (
        ("select data.csv -o out -n 2 --permutations 0", slow),
        ("predict out one.csv", slow | only_to_fit),
    ):
        printed = subprocess.check_output(
            [sys.executable, "-c", code, *arguments.split()], text=True
        )
        assert unwanted & {*printed.split()} == set()


def test_version_and_methods(invoke):
    assert mfe.__version__ in invoke("--version").stdout
    assert [line.split()[0] for line in invoke("methods").stdout.splitlines()] == list(mfe.METHODS)


def test_a_closed_pipe_ends_quietly(table):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*MFE, "rank", "data.csv", "--C", "1"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.stderr.splitlines()[-1].startswith(("Ranked by", "Warning: The criterion"))


def test_ctrl_c_ends_quietly_and_writes_nothing(table):
    with subprocess.Popen(
        [*MFE, "rank", "data.csv", "--estimate", "--repeats", "500", "--output", "ranking.csv"],
        stderr=subprocess.PIPE,
        text=True,
        # A suite that runs in the background passes on an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert "30 samples" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    assert os.listdir() == ["data.csv"]


@pytest.mark.parametrize(
    ("arguments", "bar"),
    [
        ("select data.csv -o out --repeats 2000", b"Cross-validating:"),
        ("select data.csv -o out --permutations 9999 --jobs 2", b"Shuffling labels:"),
        ("rank data.csv -o out --estimate --repeats 500 --jobs 2", b"Cross-validating:"),
    ],
)
def test_a_terminal_shows_progress_until_ctrl_c_stops_every_process(table, arguments, bar):
    process = OnTerminal([*MFE, *arguments.split()])
    process.wait_for(bar + rb" +\d+%.*\| *[1-9]\d*/")
    assert process.interrupt() == 130
    for noise in (b"Traceback", b"Warning: ", b"resource_tracker"):
        assert noise not in process.shown.rpartition(bar)[2], process.shown[-2000:].decode()
    assert os.listdir() == ["data.csv"]
