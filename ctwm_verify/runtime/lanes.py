"""Eight numbers that kernels treat as one, with the processor's vector instructions.

Operators and the functions here work lane by lane, and a plain number counts for all eight. Lanes
hold floats, whole numbers, or the flags that comparisons give. Floats follow IEEE arithmetic.
"""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.imputils import lower_constant
from numba.extending import (
    lower_builtin,
    models,
    register_model,
    type_callable,
    typeof_impl,
)
from numpy.typing import NDArray

WIDTH = 8
Lanes = Any


class _Constant(tuple[float, ...]):
    pass


def constant(floats: Iterable[float]) -> Lanes:
    """A tuple that kernels see as lanes."""
    return _Constant(floats)


class _Kind(types.Type):
    def __init__(self, entry: Any, code: Any) -> None:
        self.entry, self.vector = entry, ir.VectorType(code, WIDTH)
        super().__init__(f"lanes of {entry}")


@register_model(_Kind)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Kind) -> None:
        super().__init__(manager, kind, kind.vector)


_FLOATS = _Kind(types.float64, ir.DoubleType())
_SINGLES = _Kind(types.float32, ir.FloatType())
_WHOLE = _Kind(types.int64, ir.IntType(64))
_FLAGS = _Kind(types.boolean, ir.IntType(1))

typeof_impl.register(_Constant)(lambda value, context: _FLOATS)
lower_constant(_Kind)(lambda context, builder, kind, value: kind.vector(list(value)))


def _picked(builder: Any, vector: Any, places: Any) -> Any:
    """The lanes at these `places`. Place 8 holds 0."""
    indices = ir.VectorType(ir.IntType(32), WIDTH)(list(places))
    return builder.shuffle_vector(vector, vector.type(None), indices)


def _common(*kinds: Any) -> _Kind:
    entries = {getattr(kind, "entry", kind) for kind in kinds}
    return next((kind for kind in (_SINGLES, _FLOATS, _FLAGS) if kind.entry in entries), _WHOLE)


def _spread(context: Any, builder: Any, kinds: Any, given: Any) -> list[Any]:
    """The operands as vectors of one kind."""
    common, vectors = _common(*kinds), []
    for value, kind in zip(given, kinds, strict=True):
        if kind != common:
            value = context.cast(builder, value, kind, common.entry)
            value = builder.insert_element(common.vector(None), value, ir.IntType(32)(0))
            value = _picked(builder, value, [0] * WIDTH)
        vectors.append(value)
    return vectors


def _define(operation: Any, on_floats: Any, on_others: Any, result: Any = None) -> None:
    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        emit = on_floats if _common(*signature.args) in (_FLOATS, _SINGLES) else on_others
        return emit(builder, *_spread(context, builder, signature.args, given))

    def typer(a: Any, b: Any) -> Any:
        return result or _common(a, b) if _Kind in (type(a), type(b)) else None

    type_callable(operation)(lambda _: typer)
    for kinds in ((_Kind, _Kind), (_Kind, types.Number), (types.Number, _Kind)):
        lower_builtin(operation, *kinds)(lower)


def _define_comparison(operation: Any, sign: str) -> None:
    on_floats = lambda builder, a, b: builder.fcmp_ordered(sign, a, b)
    _define(operation, on_floats, lambda builder, a, b: builder.icmp_signed(sign, a, b), _FLAGS)


_define(operator.add, ir.IRBuilder.fadd, ir.IRBuilder.add)
_define(operator.sub, ir.IRBuilder.fsub, ir.IRBuilder.sub)
_define(operator.mul, ir.IRBuilder.fmul, ir.IRBuilder.mul)
_define(operator.rshift, None, ir.IRBuilder.ashr)
_define(operator.and_, None, ir.IRBuilder.and_)
_define(operator.or_, None, ir.IRBuilder.or_)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define_comparison(getattr(operator, _name), _sign)
type_callable(abs)(lambda _: lambda a: a if a == _FLOATS else None)
type_callable(operator.getitem)(lambda _: lambda a, k: a.entry if a == _FLOATS else None)


@lower_builtin(abs, _Kind)
def _magnitude(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    bits = builder.and_(builder.bitcast(*given, _WHOLE.vector), _WHOLE.vector(2**63 - 1))
    return builder.bitcast(bits, _FLOATS.vector)


@lower_builtin(operator.getitem, _Kind, types.Integer)
def _lane(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    return builder.extract_element(*given)


def _function(typer: Callable[..., Any], emit: Callable[..., Any]) -> Any:
    """A function for kernels: `typer` gives the kind of its result, and `emit` writes its code."""

    def name() -> None: ...

    type_callable(name)(lambda _: typer)
    lower_builtin(name, types.VarArg(types.Any))(
        lambda context, builder, signature, given: emit(context, builder, signature.args, given)
    )
    return name


def _choice(sign: str) -> Any:
    """`max` or `min` in one instruction, for floats or their lanes. It passes over a first NaN."""

    def emit(context: Any, builder: Any, kinds: Any, given: Any) -> Any:
        if _Kind in map(type, kinds):
            given = _spread(context, builder, kinds, given)
        return builder.select(builder.fcmp_ordered(sign, *given), *given)

    return _function(
        lambda a, b: _common(a, b) if _Kind in (type(a), type(b)) else types.float64, emit
    )


def _moved(places: list[int]) -> Any:
    emit = lambda _, builder, kinds, given: _picked(builder, given[0], places)
    return _function(lambda a: a, emit)


def _where(context: Any, builder: Any, kinds: Any, given: Any) -> Any:
    return builder.select(given[0], *_spread(context, builder, kinds[1:], given[1:]))


def _every(context: Any, builder: Any, kinds: Any, given: Any) -> Any:
    flags = _bits(context, builder, kinds, given)
    return builder.icmp_signed("==", flags, flags.type(2**WIDTH - 1))


def _bits(context: Any, builder: Any, kinds: Any, given: Any) -> Any:
    return builder.zext(builder.bitcast(*given, ir.IntType(WIDTH)), ir.IntType(64))


def _across(combine: Callable[..., Any]) -> Any:
    """One number from all lanes, combined in pairs."""

    def emit(context: Any, builder: Any, kinds: Any, given: Any) -> Any:
        (vector,) = given
        for distance in (4, 2, 1):
            other = _picked(builder, vector, [k ^ distance for k in range(WIDTH)])
            vector = combine(builder, vector, other)
        return builder.extract_element(vector, ir.IntType(32)(0))

    return _function(lambda a: a.entry, emit)


def _sums_before(context: Any, builder: Any, kinds: Any, given: Any) -> Any:
    later = lambda vector, by: _picked(builder, vector, [WIDTH] * by + [*range(WIDTH - by)])
    sums = later(given[0], 1)
    for by in (1, 2, 4):
        sums = builder.fadd(sums, later(sums, by))
    return sums


def _aligned(context: Any, builder: Any, kinds: Any, given: Any) -> Any:
    address = builder.ptrtoint(*given, ir.IntType(64))
    address = builder.and_(builder.add(address, address.type(63)), address.type(-64))
    return builder.inttoptr(address, _common(kinds[0].dtype).vector.as_pointer())


def aligned(*shape: int) -> NDArray[np.float64]:
    """Zeros that begin on a cache line, so that `as_lanes` skips none."""
    memory = np.zeros((size := math.prod(shape)) + WIDTH)
    return memory[-memory.ctypes.data % 64 // 8 :][:size].reshape(shape)


larger, smaller = _choice(">"), _choice("<")
spread = _function(lambda a: _common(a), lambda *arguments: _spread(*arguments)[0])
where = _function(lambda flags, a, b: _common(a, b), _where)
every = _function(lambda flags: types.boolean, _every)
bits = _function(lambda flags: types.int64, _bits)
total = _across(ir.IRBuilder.fadd)
lowest = _across(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
narrowed = _function(lambda a: _SINGLES, lambda _, code, __, a: code.fptrunc(*a, _SINGLES.vector))
"""Rounded to single precision, in which lanes take half the room and half the time."""
sums_before = _function(lambda a: a, _sums_before)
"""In each lane, the sum of the lanes before it."""
following, preceding = _moved([1, 2, 3, 4, 5, 6, 7, 7]), _moved([0, 0, 1, 2, 3, 4, 5, 6])
"""In each lane, its neighbour's number. The lane at the end keeps its own."""
as_lanes = _function(lambda pointer: types.CPointer(_common(pointer.dtype)), _aligned)
"""A pointer to floats as one to lanes. It skips up to 60 bytes, to reach a cache line."""
