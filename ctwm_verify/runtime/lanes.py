"""Four floats that kernels treat as one number, with the processor's vector instructions.

`+`, `-`, `*`, `abs`, `larger` and `smaller` work lane by lane, and a plain number counts for all
four. `<=` and `>=` say whether all lanes agree. Each lane is ordinary IEEE arithmetic.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = np.dtype("f8,f8,f8,f8")
"""The entries of an array that a kernel reads as lanes."""

_VECTOR, _INDEX = ir.VectorType(ir.DoubleType(), 4), ir.IntType(32)


class _Lanes(types.Type):
    pass


KIND = _Lanes("lanes")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _packed(builder: Any, numbers: Any) -> Any:
    vector = _VECTOR(ir.Undefined)
    for k, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, _INDEX(k))
    return vector


@intrinsic
def _lanes(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    return KIND(*[types.float64] * 4), lambda context, builder, _, given: _packed(builder, given)


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    """`emit` gets floats, or if any operand has lanes, vectors."""

    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        operands = []
        for operand, kind in zip(given, signature.args, strict=True):
            if kind != KIND:
                operand = context.cast(builder, operand, kind, types.float64)
                operand = _packed(builder, [operand] * 4) if KIND in signature.args else operand
            operands.append(operand)
        return emit(builder, *operands)

    return lower


def _define(operation: Any, result: Any, emit: Callable[..., Any]) -> None:
    type_callable(operation)(lambda _: lambda a, b: result if KIND in (a, b) else None)
    for kinds in ((KIND, KIND), (KIND, types.Number), (types.Number, KIND)):
        lower_builtin(operation, *kinds)(_lowering(emit))


def _in_all_lanes(comparison: str) -> Callable[..., Any]:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(comparison, a, b), ir.IntType(4))
        return builder.icmp_unsigned("==", bits, bits.type(15))

    return emit


def _choice(comparison: str) -> Any:
    """`max` or `min` in one instruction. If either number is NaN, the result is the second."""
    emit = _lowering(
        lambda builder, *two: builder.select(builder.fcmp_ordered(comparison, *two), *two)
    )
    return intrinsic(lambda _, a, b: ((KIND if KIND in (a, b) else types.float64)(a, b), emit))


lanes: Any = _lanes
larger, smaller = _choice(">"), _choice("<")
_define(operator.add, KIND, ir.IRBuilder.fadd)
_define(operator.sub, KIND, ir.IRBuilder.fsub)
_define(operator.mul, KIND, ir.IRBuilder.fmul)
_define(operator.le, types.boolean, _in_all_lanes("<="))
_define(operator.ge, types.boolean, _in_all_lanes(">="))
type_callable(abs)(lambda _: lambda a: KIND if a == KIND else None)
type_callable(operator.getitem)(lambda _: lambda a, k: types.float64 if a == KIND else None)


@lower_builtin(abs, KIND)
def _magnitude(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    whole = ir.VectorType(ir.IntType(64), 4)
    return builder.bitcast(
        builder.and_(builder.bitcast(*given, whole), whole([2**63 - 1] * 4)), _VECTOR
    )


@lower_builtin(operator.getitem, KIND, types.Integer)
def _lane(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    return builder.extract_element(*given)


# NumPy aligns an array for its floats only.
@lower_builtin(operator.getitem, types.CPointer(KIND), types.Integer)
def _load(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    return builder.load(builder.gep(given[0], [given[1]]), align=8)


@lower_builtin(operator.setitem, types.CPointer(KIND), types.Integer, KIND)
def _store(context: Any, builder: Any, signature: Any, given: Any) -> None:
    builder.store(given[2], builder.gep(given[0], [given[1]]), align=8)
