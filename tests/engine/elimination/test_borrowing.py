import sys

import numpy as np
from numba import njit

from mfe.engine.elimination.borrowing import borrowed


def test_a_borrowed_array_is_the_same_and_is_neither_kept_nor_freed():
    @njit
    def fill(given):
        number, (array, _) = borrowed(given)
        array[0] = number

    array = np.zeros(2)
    references = sys.getrefcount(array)
    fill((3.0, (array, None)))
    assert (array.tolist(), sys.getrefcount(array)) == ([3, 0], references)
