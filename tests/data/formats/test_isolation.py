import os
import signal

import h5py
import pytest

from mfe.data.formats import isolation
from tests.data.writers import h5ad


def _loop(*_):
    sum(range(10**12))  # in C, where no handler of Python's could run


def _crash(*_):
    os.kill(os.getpid(), signal.SIGSEGV)


@pytest.mark.parametrize("fault", [_loop, _crash])
def test_a_parser_that_loops_or_crashes_ends_in_an_error(study, refusal, monkeypatch, fault):
    data = h5ad(study)
    monkeypatch.setattr(isolation, "_PATIENCE_SECONDS", 0.2)
    monkeypatch.setattr(h5py.Dataset, "__getitem__", fault)
    assert "the HDF5 file is truncated or damaged" in refusal(data)


def test_progress_buys_time(monkeypatch):
    def work():
        isolation.expect(10**8)
        return sum(range(10**7))

    monkeypatch.setattr(isolation, "_PATIENCE_SECONDS", 0.02)
    assert isolation.isolated(work, "file", "HDF5") == sum(range(10**7))
