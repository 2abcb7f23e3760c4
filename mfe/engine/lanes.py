"""Eight doubles that compiled code treats as one number, to score eight candidates at once.

`Lanes` is an LLVM vector. Its arithmetic becomes SIMD instructions on any processor, whatever the
auto-vectoriser would make of a loop. Each lane is rounded as a scalar would be, so a candidate's
score does not depend on its lane. A scalar operand stands for eight copies of itself.

`Singles` are sixteen numbers of single precision, in the same room. `narrow` makes them of two
`Lanes`, and `widen` undoes that. They have only `load`, `store`, subtraction, `multiply_add`,
`minimum` and `maximum`.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from mfe.arrays import Floats
from mfe.engine.compiled import inlined

WIDTH = 8
Lanes = Any  # exists only in compiled code
Singles = Any

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_SINGLES = ir.VectorType(ir.FloatType(), 2 * WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)


class _VectorType(types.Type):
    pass


_LANES, _NARROW, _MASK = _VectorType("Lanes"), _VectorType("Narrow"), _VectorType("Mask")
_VECTORS = {_LANES: _DOUBLES, _NARROW: _SINGLES, _MASK: ir.VectorType(ir.IntType(1), WIDTH)}
_BY_ELEMENT = {types.float64: _LANES, types.float32: _NARROW}


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _VectorType) -> None:
        super().__init__(manager, kind, _VECTORS[kind])


def aligned_zeros(*shape: int) -> Floats:
    """Zeros that start on a cache line, so that no load of lanes straddles two."""
    size = int(np.prod(shape))
    padded = np.zeros(size + WIDTH)
    start = -padded.ctypes.data % (8 * WIDTH) // 8
    return padded[start : start + size].reshape(shape)


def _picked(builder: Any, first: Any, second: Any, places: Sequence[int]) -> Any:
    """A vector of the elements at these places in two others, which are counted through."""
    return builder.shuffle_vector(
        first, second, ir.VectorType(ir.IntType(32), len(places))([*places])
    )


def _generator(emit: Callable[..., Any]) -> Callable[..., Any]:
    """A numba code generator that calls ``emit(builder, *vectors)``."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        element = types.float32 if _NARROW in signature.args else types.float64

        def vector(value: Any, kind: Any) -> Any:
            if isinstance(kind, _VectorType):
                return value
            scalar = context.cast(builder, value, kind, element)
            whole = _VECTORS[_BY_ELEMENT[element]]
            first = builder.insert_element(whole(None), scalar, ir.IntType(32)(0))
            return _picked(builder, first, first, [0] * whole.count)

        return emit(builder, *map(vector, values, signature.args))

    return generate


def _as_operands(*kinds: Any) -> Any:
    """The signature of a function whose result has the precision of its operands."""
    return (_NARROW if _NARROW in kinds else _LANES)(*kinds)


def _unary(result: Any, emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a: (result(a), _generator(emit)))


def _binary(result: Any, emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a, b: (result(a, b), _generator(emit)))


def _ternary(result: Any, emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a, b, c: (result(a, b, c), _generator(emit)))


def _define(symbols: list[Any], result: Any, emit: Callable[..., Any], kind: Any = _LANES) -> None:
    for symbol in symbols:
        type_callable(symbol)(lambda _: lambda a, b: result if kind in (a, b) else None)
        for operands in ((kind, kind), (kind, types.Number), (types.Number, kind)):
            lower_builtin(symbol, *operands)(_generator(emit))


def _llvm_function(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *vectors: Any) -> Any:
        vector = vectors[0].type
        kind = ir.FunctionType(vector, [vector] * len(vectors))
        full_name = f"llvm.{name}.v{vector.count}{vector.element.intrinsic_name}"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, full_name), vectors
        )

    return emit


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _first_if(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, a, b), a, b)


def _bits(builder: Any, mask: Any) -> Any:
    return builder.bitcast(mask, ir.IntType(WIDTH))


def _narrowed(builder: Any, first: Any, second: Any) -> Any:
    return builder.fptrunc(_picked(builder, first, second, range(2 * WIDTH)), _SINGLES)


def _widened(builder: Any, a: Any) -> Any:
    halves = [_picked(builder, a, a, range(start, start + WIDTH)) for start in (0, WIDTH)]
    return cgutils.pack_array(builder, [builder.fpext(half, _DOUBLES) for half in halves])


def _shift_into_exponent(builder: Any, a: Any) -> Any:
    shifted = builder.shl(builder.bitcast(a, _INTEGERS), _INTEGERS([52] * WIDTH))
    return builder.bitcast(shifted, _DOUBLES)


def _split_bits(builder: Any, a: Any) -> tuple[Any, Any]:
    """The integer e and the m for which ``a = m 2^e``, with m between the roots of 1/2 and 2."""
    bits, shift = builder.bitcast(a, _INTEGERS), _INTEGERS([52] * WIDTH)
    least = _INTEGERS([int(np.sqrt(0.5).view(np.int64))] * WIDTH)
    exponent = builder.ashr(builder.sub(bits, least), shift)
    rest = builder.bitcast(builder.sub(bits, builder.shl(exponent, shift)), _DOUBLES)
    short = builder.trunc(exponent, ir.VectorType(ir.IntType(32), WIDTH))  # which AVX2 converts
    return builder.sitofp(short, _DOUBLES), rest


_define([operator.add, operator.iadd], _LANES, ir.IRBuilder.fadd)
_define([operator.sub, operator.isub], _LANES, ir.IRBuilder.fsub)
_define([operator.sub], _NARROW, ir.IRBuilder.fsub, _NARROW)
_define([operator.mul, operator.imul], _LANES, ir.IRBuilder.fmul)
_define([operator.truediv], _LANES, ir.IRBuilder.fdiv)
_define([operator.lt], _MASK, _comparison("<"))
_define([operator.le], _MASK, _comparison("<="))
_define([operator.gt], _MASK, _comparison(">"))

broadcast = _unary(_LANES, lambda _, a: a)
narrow = _binary(_NARROW, _narrowed)
widen = _unary(types.UniTuple(_LANES, 2), _widened)
absolute = _unary(_LANES, _llvm_function("fabs"))
sqrt = _unary(_LANES, _llvm_function("sqrt"))
multiply_add = _ternary(_as_operands, _llvm_function("fmuladd"))
where = _ternary(_LANES, ir.IRBuilder.select)
# Where an operand is NaN, these two give the second one.
minimum = _binary(_as_operands, _first_if("<"))
maximum = _binary(_as_operands, _first_if(">"))
mask_bits = _unary(types.uint8, _bits)  # lane i gives bit i
binary_exponent = _unary(_LANES, lambda builder, a: _split_bits(builder, a)[0])
mantissa = _unary(_LANES, lambda builder, a: _split_bits(builder, a)[1])
_exponent_from_low_bits = _unary(_LANES, _shift_into_exponent)


def _address(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    array_kind, index_kind = kinds[:2]
    array = context.make_array(array_kind)(context, builder, values[0])
    if isinstance(index_kind, types.BaseTuple):
        given = list(zip(cgutils.unpack_tuple(builder, values[1]), index_kind, strict=True))
    else:
        given = [(values[1], index_kind)]
    index = [context.cast(builder, value, kind, types.intp) for value, kind in given]
    index += [context.get_constant(types.intp, 0)] * (array_kind.ndim - len(index))
    pointer = cgutils.get_item_pointer(context, builder, array_kind, array, index)
    return builder.bitcast(pointer, _VECTORS[_lanes_of(array_kind)].as_pointer())


def _lanes_of(array: Any) -> Any:
    """The kind of lanes that an array holds, or None if it is not one of contiguous floats."""
    contiguous = isinstance(array, types.Array) and array.layout == "C"
    return _BY_ELEMENT.get(array.dtype) if contiguous else None


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The lanes or singles from ``array[index]`` on. A short index is filled with 0."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature.args, values)
        return builder.load(address, align=array.dtype.bitwidth // 8)

    return (kind(array, index), generate) if (kind := _lanes_of(array)) else None


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature.args, values)
        builder.store(values[2], address, align=array.dtype.bitwidth // 8)

    return (types.void(array, index, kind), generate) if (kind := _lanes_of(array)) else None


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Have ``array[index]`` fetched for a later `load`. An index past the end does no harm."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, signature.args, values)
        hints = [ir.IntType(32)(hint) for hint in (0, 3, 1)]  # to read, into all caches, as data
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(hint.type for hint in hints)])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *hints])

    return (types.void(array, index), generate) if _lanes_of(array) else None


@intrinsic
def lane(_: Any, lanes: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(*values)

    return types.float64(_LANES, types.intp), generate


@inlined
def least_lane(lanes: Lanes) -> float:
    least = lane(lanes, 0)
    for index in range(1, WIDTH):
        least = min(least, lane(lanes, index))
    return least


@inlined
def lane_sum(lanes: Lanes) -> float:
    total = 0.0
    for index in range(WIDTH):
        total += lane(lanes, index)
    return total


_MOST_TO_BUBBLE = 128  # rows. A bubble sort compares more often, but waits less for memory.


@inlined
def sort_rows(rows: Floats, start: int, stop: int) -> None:
    """Sort each lane of ``rows[start:stop]``, by a network that never branches on the values."""
    if stop - start > _MOST_TO_BUBBLE:
        _merge_exchange(rows, start, stop)
        return
    for last in range(stop - 1, start, -1):
        rising = load(rows, start)
        for row in range(start, last):
            above = load(rows, row + 1)
            store(rows, row, minimum(rising, above))
            rising = maximum(rising, above)
        store(rows, last, rising)


@inlined
def _merge_exchange(rows: Floats, start: int, stop: int) -> None:
    """Batcher's sort."""
    top = 1
    while 2 * top < stop - start:
        top *= 2
    run = top
    while run > 0:
        merged, offset, distance = top, 0, run
        while True:
            index = 0
            while start + offset + index < stop - distance:
                row = start + offset + index
                low, high = load(rows, row), load(rows, row + distance)
                store(rows, row, minimum(low, high))
                store(rows, row + distance, maximum(low, high))
                index = ((index | run) + 1) & ~run  # the next without the bit `run`
            if merged == run:
                break
            merged, offset, distance = merged // 2, run, merged - run
        run //= 2


_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # the first times 1000 is exact
_ROUNDER = 1.5 * 2**52 + 1023  # adding it leaves the nearest integer in the low bits, biased
_TAYLOR = tuple(1 / np.prod(np.arange(1.0, order + 1)) for order in range(13, 0, -1))


@inlined
def expm1(x: Lanes) -> Lanes:
    """``exp(x) - 1`` for x <= 0, to a few units in the last place."""
    x = maximum(x, -700.0)
    biased = multiply_add(x, 1 / np.log(2), _ROUNDER)
    halvings = _ROUNDER - biased
    rest = multiply_add(halvings, _LN2_LOW, multiply_add(halvings, _LN2_HIGH, x))
    series = broadcast(_TAYLOR[0])
    for order in range(1, len(_TAYLOR)):
        series = multiply_add(series, rest, _TAYLOR[order])
    power = _exponent_from_low_bits(biased)
    return multiply_add(power, series * rest, power - 1.0)
