import numpy as np
import pytest
from sklearn.preprocessing import scale

from mfe.engine.constants import constant_columns
from mfe.engine.pairwise.rows import ColumnRanges, move_to_end, products_with, write_samples
from mfe.engine.pairwise.winsorising import winsorise_and_shrink

SHAPES = pytest.mark.parametrize("shape", [(1, 2), (7, 3), (8, 8), (70, 21), (21, 70)])


@SHAPES
def test_products_and_copies_are_numpys(shape):
    random = np.random.default_rng(0)
    X = random.normal(size=shape)
    for count in (1, 3, 8, 10):
        vectors = random.normal(size=(count, shape[1]))
        np.testing.assert_allclose(products_with(X, vectors), X @ vectors.T, atol=1e-13)
    samples, columns = random.permutation(shape[0])[:5], random.permutation(shape[1])[1:]
    write_samples(X, samples, columns, 2, rows := np.zeros((len(columns), len(samples) + 3)))
    np.testing.assert_array_equal(rows, np.pad(X[samples][:, columns].T, ((0, 0), (2, 1))))


def test_rows_move_to_the_end_with_their_columns():
    random, X = np.random.default_rng(0), np.arange(60.0).reshape(20, 3)
    for count in range(1, 21):
        rows, columns, going = X.copy(), np.arange(20), random.permutation(20)[:count]
        move_to_end(rows, columns, going)
        assert (set(columns[-count:]), set(columns)) == (set(going), set(range(20)))
        np.testing.assert_array_equal(rows, X[columns])


@pytest.mark.parametrize("gap", [None, 2, 10])
def test_ranges_tell_constant_columns_and_gaps(gap):
    X = np.random.default_rng(0).normal(size=(6, 11))
    X[:, [1, 2, 9, 10]] = 0.3, -2, 0, 5
    X[4, [1, 9]] *= 1 + 1e-15
    X[:5, 3] = 1
    if gap:
        X[3, gap] = X[:, gap - 2] = np.nan
    ranges = ColumnRanges(11)
    assert [ranges.widen(X[:2]), ranges.widen(X[2:])] == [bool(gap)] * 2
    np.testing.assert_array_equal(ranges.constant, constant_columns(X))


@pytest.mark.parametrize("shape", [(3, 2), (8, 8), (70, 21), (21, 70)])
def test_winsorising_is_that_of_its_definition(shape):
    X = np.random.default_rng(0).standard_t(2, size=shape) * np.arange(shape[1]) + 4
    sd = X.std(axis=0)
    winsorise_and_shrink(rows := X.T.copy(), 1.2)
    expected = scale(scale(X).clip(-1.2, 1.2)) * sd / (sd + np.median(sd[1:]))
    np.testing.assert_allclose(rows.T, expected, atol=1e-13)
