"""LIBSVM on a precomputed Gram matrix."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from libsvm import svm

from mfe.arrays import Floats

_NODE = np.dtype([("index", np.intc), ("value", np.float64)], align=True)
_QUICK = 1e4  # samples times C times the kernel, below which training takes no time to speak of


def solve_libsvm(gram: Floats, y: Floats, C: float, tolerance: float) -> Floats:
    """LIBSVM's dual solution ``alpha * y``, for labels of -1 and +1.

    LIBSVM rounds the kernel to single precision. With a singular Gram matrix, a tolerance below
    that rounding makes it run to its limit of ten million iterations.
    """
    if len(y) * max(len(y), C * np.abs(gram).max()) < _QUICK:
        return _train(gram, y, C, tolerance)
    solution: list[Floats] = []
    # Python hears Ctrl-C while it waits for a thread, but not while it is inside LIBSVM.
    worker = threading.Thread(
        target=lambda: solution.append(_train(gram, y, C, tolerance)), daemon=True
    )
    worker.start()
    worker.join()
    return solution[0]


def _train(gram: Floats, y: Floats, C: float, tolerance: float) -> Floats:
    n_samples = len(y)
    # A row is the sample's number from 1, its kernel values, and an end mark. The binding's own
    # conversion is a Python loop that takes ten times as long as the training.
    nodes = np.zeros((n_samples, n_samples + 2), dtype=_NODE)
    nodes["index"] = [*range(n_samples + 1), -1]
    nodes["value"][:, 0] = np.arange(1, n_samples + 1)
    nodes["value"][:, 1:-1] = gram
    rows = nodes.ctypes.data + nodes.strides[0] * np.arange(n_samples, dtype=np.uintp)
    labels = np.ascontiguousarray(y, dtype=np.float64)
    problem = svm.svm_problem.__new__(svm.svm_problem)
    problem.l = n_samples
    problem.y = labels.ctypes.data_as(ctypes.POINTER(ctypes.c_double))
    problem.x = rows.ctypes.data_as(ctypes.POINTER(ctypes.POINTER(svm.svm_node)))

    parameter = svm.svm_parameter("-t 4 -q")
    parameter.C, parameter.eps = C, tolerance
    svm.libsvm.svm_set_print_string_function(parameter.print_func)
    with _one_thread():
        model = svm.toPyModel(svm.libsvm.svm_train(problem, parameter))
    dual = np.zeros(n_samples)
    dual[np.array(model.sv_indices[: model.l], dtype=int) - 1] = model.sv_coef[0][: model.l]
    return dual


@contextmanager
def _one_thread() -> Iterator[None]:
    """Keep LIBSVM to one thread. On a busy machine, more make a small fit 1,000 times slower."""
    if not hasattr(svm.libsvm, "omp_set_num_threads"):
        yield
        return
    threads = svm.libsvm.omp_get_max_threads()
    svm.libsvm.omp_set_num_threads(1)
    try:
        yield
    finally:
        svm.libsvm.omp_set_num_threads(threads)
