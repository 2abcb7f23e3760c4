import itertools

import numpy as np
import pytest
from numba import njit

from mfe.engine import lanes
from mfe.engine.lanes import (
    WIDTH,
    _merge_exchange,
    expm1,
    load,
    maximum,
    minimum,
    multiply_add,
    narrow,
    sort_rows,
    sqrt,
    store,
    where,
    widen,
)


@njit
def sort(rows, start, stop):
    sort_rows(rows, start, stop)


def test_the_network_sorts_every_length_and_nothing_outside():
    rng = np.random.default_rng(0)
    for length in [*range(270), 1000]:
        rows = np.round(rng.normal(size=(length + 5, WIDTH)), 1)
        expected = np.vstack([rows[:3], np.sort(rows[3:-2], axis=0), rows[-2:]])
        sort(rows, 3, length + 3)
        np.testing.assert_array_equal(rows, expected)


@njit
def merge_exchange(rows, start, stop):
    _merge_exchange(rows, start, stop)


@pytest.mark.parametrize("network", [sort, merge_exchange])
def test_the_networks_sort_all_sequences_of_zeros_and_ones(network):
    """A network that does so sorts anything."""
    for length in range(3, 12):
        for block in np.array([*itertools.product([0.0, 1.0], repeat=length)]).reshape(
            -1, WIDTH, length
        ):
            rows = block.T.copy()
            network(rows, 0, length)
            assert (np.diff(rows, axis=0) >= 0).all()


def test_expm1_is_accurate():
    @njit
    def apply(values):
        for start in range(0, len(values), WIDTH):
            store(values, start, expm1(load(values, start)))

    x = -np.r_[0, np.geomspace(1e-300, 1e6, 4000), np.linspace(0, 40, 3999)]
    values = x.copy()
    apply(values)
    np.testing.assert_allclose(values, np.expm1(x), rtol=1e-15)


def test_lanes_round_as_scalars_and_compile_to_vectors():
    @njit
    def apply(a, b, out):
        x, y = load(a, 0), load(b, 0)
        store(out, 0, where(x < y, sqrt(maximum(x, 0.5)) / y, 2 - minimum(x, y) * x + y))

    a, b, out = np.random.default_rng(0).normal(size=(3, WIDTH))
    apply(a, b, out)
    expected = np.where(a < b, np.sqrt(np.maximum(a, 0.5)) / b, 2 - np.minimum(a, b) * a + b)
    np.testing.assert_array_equal(out, expected)
    assert "fmul <8 x double>" in apply.inspect_llvm(apply.signatures[0])


def test_singles_round_as_scalars_and_compile_to_vectors():
    @njit
    def apply(a, b, out):
        x, y = narrow(load(a, 0), load(a, WIDTH)), load(b, 0)
        store(b, 0, maximum(0.1 - x, y))
        first, second = widen(multiply_add(minimum(x, y), 2, y))
        store(out, 0, first)
        store(out, WIDTH, second)

    a, b, out = np.random.default_rng(0).normal(size=(3, 2 * WIDTH))
    x, y, stored = a.astype(np.float32), b.astype(np.float32), b.astype(np.float32)
    apply(a, stored, out)
    np.testing.assert_array_equal(stored, np.maximum(np.float32(0.1) - x, y))
    np.testing.assert_array_equal(out, np.minimum(x, y) * 2 + y)
    assert "fsub <16 x float>" in apply.inspect_llvm(apply.signatures[0])


def test_aligned_zeros():
    assert all(lanes.aligned_zeros(n, 3).ctypes.data % 64 == 0 for n in range(1, 20))
