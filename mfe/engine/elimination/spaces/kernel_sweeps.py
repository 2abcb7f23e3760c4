"""Each candidate's kernel matrix times a vector: exactly, or for RBF as a cheap estimate."""

from typing import NamedTuple

import numpy as np

from mfe.arrays import Bools, Floats
from mfe.engine.compiled import compiled, inlined
from mfe.engine.lanes import (
    WIDTH,
    Lanes,
    broadcast,
    expm1,
    load,
    mask_bits,
    maximum,
    minimum,
    multiply_add,
    store,
)

_LARGEST_EXPONENT = 0.25  # beyond it, an estimate is too rough to rule much out
_REMAINDER = np.exp(_LARGEST_EXPONENT) / 6  # times u^3, it bounds that of 1 + u + u^2/2


class Formula(NamedTuple):
    """A `Kernel` in the form that compiled code takes."""

    is_rbf: bool
    gamma: float
    degree: int
    coef0: float


class Sweep(NamedTuple):
    """The products of a vector v with each candidate's kernel matrix K."""

    products: Floats  # K v, in tiles
    norms: Floats  # v'K v
    traces: Floats  # v' diag K
    diameters: Floats  # max K_ii + K_jj - 2 K_ij
    exact: Bools  # the tiles for which all of these have been computed


class Expansion(NamedTuple):
    """The present RBF kernel matrix E, about which the candidates' are expanded."""

    gamma: float
    halves: Floats  # -log(E) / 2
    weighted: Floats  # 2 E_ij v_j
    outputs: Floats
    rounding: float  # more than rounding can have moved an output
    noise: float  # a norm below it counts as zero


@compiled
def fill_exact(
    first_tile: int,
    stop_tile: int,
    sweep: Sweep,
    wanted: Bools,
    formula: Formula,
    sums: Floats,
    tiles: Floats,
    v: Floats,
) -> None:
    diagonal = np.empty((len(v), WIDTH))
    for tile in range(first_tile, stop_tile):
        if sweep.exact[tile] or not wanted[tile]:
            continue
        norm, trace, diameter = broadcast(0.0), broadcast(0.0), broadcast(0.0)
        for i in range(len(v)):
            x = load(tiles, (tile, i))
            own = _kernel_without(formula, sums[i, i], x, x)
            store(diagonal, i, own)
            product = v[i] * own
            trace += product
            for j in range(i):
                value = _kernel_without(formula, sums[i, j], x, load(tiles, (tile, j)))
                product += v[j] * value
                store(sweep.products, (tile, j), load(sweep.products, (tile, j)) + v[i] * value)
                diameter = maximum(own + load(diagonal, j) - 2.0 * value, diameter)
            store(sweep.products, (tile, i), product)
        for i in range(len(v)):
            norm += v[i] * load(sweep.products, (tile, i))
        store(sweep.norms, tile * WIDTH, norm)
        store(sweep.traces, tile * WIDTH, trace)
        store(sweep.diameters, tile * WIDTH, diameter)
        sweep.exact[tile] = True


@compiled
def fill_optimistic(
    first_tile: int,
    stop_tile: int,
    sweep: Sweep,
    too_rough: Bools,
    about: Expansion,
    tiles: Floats,
    v: Floats,
    n_positive: int,
) -> None:
    """Fill the products and norms as `Space.optimistic_candidates` says, or mark the tile.

    Without a feature x, E_ij grows by the factor ``exp(u)``, where ``u = gamma (x_i - x_j)^2``.
    Two terms of its series stand for it, and each result is moved by a bound on the rest.
    """
    scaled, changes = np.empty((len(v), WIDTH)), np.empty((len(v), WIDTH))
    root, length = np.sqrt(about.gamma / 2), 0.0
    for i in range(len(v)):
        length += abs(v[i])
    for tile in range(first_tile, stop_tile):
        low, high = broadcast(np.inf), broadcast(-np.inf)
        for i in range(len(v)):
            x = root * (load(tiles, (tile, i)) - load(tiles, (tile, 0)))
            store(scaled, i, x)
            low, high = minimum(x, low), maximum(x, high)
        largest = 2.0 * (high - low) * (high - low)
        too_rough[tile] = mask_bits(largest > _LARGEST_EXPONENT)
        if too_rough[tile]:
            continue
        for i in range(len(v)):
            x, change = load(scaled, i), broadcast(0.0)
            for j in range(np.uintp(i)):
                difference = x - load(scaled, j)
                half = minimum(difference * difference, about.halves[np.uintp(i), j])
                growth = multiply_add(half, half, half)  # (u + u^2/2) / 2
                change = multiply_add(growth, about.weighted[np.uintp(i), j], change)
                other = multiply_add(growth, about.weighted[j, np.uintp(i)], load(changes, j))
                store(changes, j, other)
            store(changes, i, change)
        error = (_REMAINDER * length) * largest * largest * largest + about.rounding
        norm = -length * error
        for i in range(len(v)):
            output = about.outputs[i] + load(changes, i)
            norm += v[i] * output
            store(sweep.products, (tile, i), output + error if i < n_positive else output - error)
        store(sweep.norms, tile * WIDTH, norm)
        too_rough[tile] = mask_bits(norm <= about.noise)


@inlined
def _kernel_without(formula: Formula, total: float, a: Lanes, b: Lanes) -> Lanes:
    """`Kernel.values` of a sum from which the term of the values a and b is taken."""
    if formula.is_rbf:
        return expm1(formula.gamma * minimum((a - b) * (a - b) - total, 0.0))
    scaled = value = formula.gamma * (total - a * b)
    constant = 1.0
    for _ in range(1, formula.degree):
        constant *= formula.coef0
        value = value * (scaled + formula.coef0) + constant * scaled
    return value
