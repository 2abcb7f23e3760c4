"""The linear systems of `mfe.engine.svm.least_squares`, built and solved in compiled code.

The ridge keeps them well conditioned, so conjugate gradients reach the limit of rounding in a few
dozen passes. A symmetric matrix A is held as the lower triangle T with ``A = T + T'``, in rows
that are padded with zeros to whole lanes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfe.arrays import Floats, Ints
from mfe.engine.compiled import compiled, inlined
from mfe.engine.lanes import WIDTH, broadcast, lane_sum, load, multiply_add, store
from mfe.engine.svm.least_squares import ROUNDING

_RESIDUAL = 1e-16  # as a share of the right-hand side
_USUAL_PASSES = 60


class Scatter(NamedTuple):
    """What the primal problem needs of one class. That of fewer features is a part of it.

    Attributes
    ----------
    matrix : the products of the deviations from the mean.
    places : per column of the whole table, its place in `mean` and `matrix`.
    """

    n_samples: int
    mean: Floats
    matrix: Floats
    places: Ints

    @classmethod
    def of(cls, rows: Floats, columns: Ints) -> "Scatter":
        """`rows` has the class's values of each of these columns, and is overwritten."""
        first = rows[:, 0].copy()
        rows -= first[:, None]  # leaves a constant feature exactly zero
        rows -= (mean := rows.mean(axis=1))[:, None]
        places = np.zeros(columns.max() + 1, np.int64)
        places[columns] = np.arange(len(columns))
        return cls(rows.shape[1], first + mean, rows @ rows.T, places)


def solve_dual(
    gram: Floats, members: Ints, targets: Floats, shares: Floats, softness: float
) -> Floats:
    """The dual of `fit_to_gram` for some of a Gram matrix's samples, in ascending order."""
    triangle = _empty_triangle(len(members))
    if not _fill_dual_system(gram, members, shares, softness, ROUNDING, triangle):
        return np.zeros(len(members))
    _make_sum_zero(dual := solve_triangle(triangle, targets), shares)
    return dual


def solve_primal(
    classes: Sequence[Scatter], columns: Ints, pull: Floats, softness: float
) -> tuple[Floats, float]:
    """The weights and the ridge of `fit_to_features`, without a pass over the samples.

    `pull` is each feature's sum of ``N s t x``. With numbers as targets, there is one class.
    """
    n_samples = sum(each.n_samples for each in classes)
    means = [each.mean[each.places[columns]] for each in classes]
    triangle, total, midpoint = _empty_triangle(len(columns)), 0.0, sum(means) / len(classes)
    for each, mean in zip(classes, means, strict=True):
        places, offset = each.places[columns], mean - midpoint
        total += each.matrix.diagonal()[places].sum() + each.n_samples * (offset @ offset)
        _add_class(each.matrix, places, each.n_samples, offset, n_samples / len(classes), triangle)
    if total == 0:
        return np.zeros(len(pull)), np.inf
    ridge = softness * total / n_samples
    triangle.flat[:: triangle.shape[1] + 1] += ridge / 2
    return solve_triangle(triangle, pull), ridge


def solve_triangle(triangle: Floats, right: Floats) -> Floats:
    """The x with ``(T + T') x = right``, for a positive definite matrix."""
    vectors = np.zeros((4, triangle.shape[1]))
    if _conjugate_gradients(triangle, right, _USUAL_PASSES + len(right) // 10, vectors):
        return vectors[0, : len(right)]
    square = triangle[:, : len(right)]  # a tiny ridge, under which elimination is quicker
    return np.asarray(np.linalg.solve(square + square.T, right), float)


@compiled
def subtract_gram(gram: Floats, part: Floats) -> float:
    """Take `part` from the lower triangle, which is all that is read, and return the trace."""
    trace = 0.0
    for row in range(len(gram)):
        own, gone = gram[row], part[row]
        for at in range(row + 1):
            own[at] -= gone[at]
        trace += own[row]
    return trace


def _empty_triangle(size: int) -> Floats:
    return np.zeros((size, size + -size % WIDTH))


@compiled
def _fill_dual_system(
    gram: Floats, members: Ints, shares: Floats, softness: float, rounding: float, triangle: Floats
) -> bool:
    """Centre the members' part of the Gram matrix and add the ridge. False if it has no radius."""
    size, to_midpoint = len(members), np.zeros(len(members))
    for row in range(size):
        products, own = gram[members[row]], triangle[row]
        for at in range(row + 1):
            own[at] = products[np.uintp(members[at])]
    trace = 0.0
    for row in range(size):
        trace += triangle[row, row]
        triangle[row, row] /= 2
    padded = np.zeros((2, triangle.shape[1]))
    for row in range(size):
        padded[0, row] = shares[row]
    _multiply(triangle, padded[0], padded[1])
    square, total = _dot(padded[0], padded[1]), trace
    for row in range(size):
        to_midpoint[row] = padded[1, row] - square / 2
        total -= 2 * to_midpoint[row]
    if total <= rounding * abs(trace):
        return False
    for row in range(size):
        own, shift = triangle[row], to_midpoint[row]
        for at in range(row):
            own[at] -= shift + to_midpoint[at]
        own[row] += softness * total / (2 * size * size * shares[row]) - shift
    return True


@compiled
def _make_sum_zero(dual: Floats, shares: Floats) -> None:
    total = 0.0
    for value in dual:
        total += value
    for at in range(len(dual)):
        dual[at] -= shares[at] * total


@compiled
def _add_class(
    scatter: Floats, places: Ints, n_samples: int, offset: Floats, weight: float, triangle: Floats
) -> None:
    """Add `weight` times a class's mean products about a point that is `offset` from its mean."""
    for row in range(len(places)):
        products, own = scatter[places[row]], triangle[row]
        factor, shift = weight / n_samples, weight * offset[row]
        for at in range(row):
            own[at] += factor * products[np.uintp(places[at])] + shift * offset[at]
        own[row] += (factor * products[places[row]] + shift * offset[row]) / 2


@compiled
def _conjugate_gradients(triangle: Floats, right: Floats, most: int, vectors: Floats) -> bool:
    """Whether `most` passes were enough. `vectors` holds zeros; its first row gets the solution."""
    solution, residual, direction, product = vectors[0], vectors[1], vectors[2], vectors[3]
    largest = 0.0
    for at in range(len(right)):
        largest = max(largest, abs(right[at]))
    if largest == 0:
        return True
    for at in range(len(right)):  # so that no square overflows, whatever the features' unit
        residual[at] = direction[at] = right[at] / largest
    first = square = _dot(residual, residual)
    for _ in range(most):
        _multiply(triangle, direction, product)
        length = square / _dot(direction, product)
        for at in range(len(solution)):
            solution[at] += length * largest * direction[at]
            residual[at] -= length * product[at]
        last, square = square, _dot(residual, residual)
        if square <= _RESIDUAL**2 * first:
            return True
        for at in range(len(solution)):
            direction[at] = residual[at] + square / last * direction[at]
    return False


@inlined
def _multiply(triangle: Floats, vector: Floats, product: Floats) -> None:
    """``product = (T + T') vector``, in one pass over T."""
    for at in range(len(product)):
        product[at] = 0.0
    for row in range(len(triangle)):
        sums, own = broadcast(0.0), vector[row]
        for at in range(0, row + 1, WIDTH):
            entries = load(triangle, (row, at))
            sums = multiply_add(entries, load(vector, at), sums)
            store(product, at, multiply_add(entries, own, load(product, at)))
        product[row] += lane_sum(sums)


@inlined
def _dot(first: Floats, second: Floats) -> float:
    sums = broadcast(0.0)
    for at in range(0, len(first), WIDTH):
        sums = multiply_add(load(first, at), load(second, at), sums)
    return lane_sum(sums)
