"""Eight single floats as one value in a kernel, which the processor works on at once.

The compiler does not find this by itself in loops as short as the number of jobs. ``+``, ``-``
and ``*`` work element by element. A table is a contiguous array of shape (rows, blocks, ``WIDTH``).
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 8
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_instruction: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


class _Vector(types.Type):  # type: ignore[misc, unused-ignore]
    pass


_VECTOR_TYPE = _Vector("vector")
register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, values[0])
    place = [values[1], values[2], values[2].type(0)]
    first = cgutils.get_item_pointer(context, builder, signature.args[0], table, place)
    return builder.bitcast(first, _VECTOR.as_pointer())


@_instruction
def get(_: Any, table: Any, row: Any, block: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4, typ=_VECTOR)

    return _VECTOR_TYPE(table, types.intp, types.intp), emit


@_instruction
def put(_: Any, table: Any, row: Any, block: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[3], _address(context, builder, signature, values), align=4)

    return types.none(table, types.intp, types.intp, _VECTOR_TYPE), emit


@_instruction
def spread(_: Any, number: Any) -> Any:
    """The number in every element."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), values[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return _VECTOR_TYPE(types.float32), emit


@_instruction
def if_above(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values[:2]), *values[2:])

    return _VECTOR_TYPE(*[_VECTOR_TYPE] * 4), emit


def _pairwise(write: Callable[..., Any]) -> Callable[..., Any]:
    def typed(_: Any, left: Any, right: Any) -> Any:
        return _VECTOR_TYPE(
            _VECTOR_TYPE, _VECTOR_TYPE
        ), lambda _context, builder, _kinds, pair: write(builder, *pair)

    return _instruction(typed)


def _define(symbol: Callable[..., Any], write: Callable[..., Any]) -> None:
    instruction = _pairwise(write)

    def implementation(left: Any, right: Any) -> Any:
        return (
            (lambda left, right: instruction(left, right))
            if left == right == _VECTOR_TYPE
            else None
        )

    overload(symbol, strict=False, jit_options={"forceinline": True})(implementation)


def _across(write: Callable[..., Any]) -> Callable[..., Any]:
    """Of all elements, in a fixed order, so that every processor gives the same sum."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        def folded(vector: Any, step: int) -> Any:
            partners = ir.VectorType(ir.IntType(32), WIDTH)([n ^ step for n in range(WIDTH)])
            return write(builder, vector, builder.shuffle_vector(vector, vector, partners))

        return builder.extract_element(reduce(folded, (4, 2, 1), values[0]), ir.IntType(32)(0))

    def typed(_: Any, vector: Any) -> Any:
        return types.float32(_VECTOR_TYPE), emit

    return _instruction(typed)


def _larger(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", one, other), one, other)


larger = _pairwise(_larger)
largest = _across(_larger)
total = _across(ir.IRBuilder.fadd)
_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
