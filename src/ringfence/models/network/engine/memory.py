"""Items of the buffers that Python lends to a run.

A bare kernel takes no arrays, so steps reach them by address. A step that appends checks the
capacity, and sets `run.overflowed` so that the replicate is run again with more room. Under
`jit.CHECKED`, as in the tests, every index is checked too.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ringfence.jit import CHECKED, instruction
from ringfence.models.network.engine.layout import BUFFER


def items_of(dtype: np.dtype[Any], bound: str = "capacity") -> Callable[[Any, int], Any]:
    """A compiled `item(buffer, index)` for records of this type, valid below the buffer's bound."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        buffer, index = arguments
        if CHECKED:
            ends = (_field(builder, buffer, index, end) for end in (bound, "capacity"))
            beyond = (builder.icmp_unsigned(">=", index, end) for end in ends)
            with builder.if_then(builder.or_(*beyond), likely=False):
                context.call_conv.return_user_exc(builder, IndexError, ("outside its buffer",))
        address = _address(builder, buffer, index, dtype)
        return builder.inttoptr(address, context.get_value_type(signature.return_type))

    def define(buffer: Any, _index: Any) -> Any:
        from numba import from_dtype, int64

        return from_dtype(dtype)(buffer, int64), generate

    return instruction(define)


def _define_copy(target: Any, _source: Any) -> Any:
    from numba import int64, none
    from numba.core.cgutils import raw_memcpy

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        size = context.get_constant(int64, target.size)
        raw_memcpy(builder, arguments[0], arguments[1], size, 1, align=8)
        return context.get_dummy_value()

    return none(target, target), generate


#: `copy(target, source)` overwrites one record with another.
copy = instruction(_define_copy)


def fetcher_of(dtype: np.dtype[Any]) -> Callable[[Any, int], None]:
    """A compiled `fetch(buffer, index)`: a hint that the item will soon be read. Any index is safe.

    A large outbreak spends most of its time waiting for memory, unless it asks ahead.
    """

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        from llvmlite import ir

        buffer, index = arguments
        pointer, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        form = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        address = builder.inttoptr(_address(builder, buffer, index, dtype), pointer)
        # To read, into every level of the cache, as data.
        hints = [word(0), word(3), word(1)]
        builder.call(
            builder.module.declare_intrinsic("llvm.prefetch", [pointer], form), [address, *hints]
        )
        return context.get_dummy_value()

    def define(buffer: Any, _index: Any) -> Any:
        from numba import int64, none

        return none(buffer, int64), generate

    return instruction(define)


def _field(builder: Any, buffer: Any, index: Any, name: str) -> Any:
    words = builder.bitcast(buffer, index.type.as_pointer())
    return builder.load(builder.gep(words, [index.type(list(BUFFER.names or ()).index(name))]))


def _address(builder: Any, buffer: Any, index: Any, dtype: np.dtype[Any]) -> Any:
    offset = builder.mul(index, index.type(dtype.itemsize))
    return builder.add(_field(builder, buffer, index, "address"), offset)
