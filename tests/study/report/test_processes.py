import os
import signal
import subprocess
import sys

import pytest

from mfe.errors import MFEError
from mfe.study.report.processes import map_in_processes

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are forked on Linux")

PROGRAM = """
import os, time
from mfe.study.report.processes import map_in_processes

def wait(seconds):
    os.write(1, b"waiting\\n")
    time.sleep(seconds)

list(map_in_processes(wait, [600, 600], 2))
"""


def with_process(item):
    return item, os.getpid()


def test_other_processes_give_the_results_in_order():
    items, processes = zip(*map_in_processes(with_process, range(9), 2), strict=True)
    assert items == tuple(range(9)) and os.getpid() not in processes
    assert list(map_in_processes(with_process, [0], 2)) == [with_process(0)]


def test_a_killed_process_is_an_error():
    with pytest.raises(MFEError, match="was killed"):
        list(map_in_processes(signal.raise_signal, [signal.SIGKILL] * 2, 2))


def test_the_processes_end_with_their_parent():
    with subprocess.Popen([sys.executable, "-c", PROGRAM], stdout=subprocess.PIPE) as parent:
        assert [parent.stdout.readline() for _ in range(2)] == [b"waiting\n"] * 2
        parent.kill()
        parent.communicate(timeout=60)  # which ends when no process holds the pipe
