"""Arrays over memory that is known by its address, or as a record."""

from collections.abc import Callable

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.typing import Signature
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from emu.kernel.jit import Builder, Context, Definition, Kind, Value, Values


def _array(context: Context, builder: Builder, kind: Kind, data: Value, length: Value) -> Value:
    array = context.make_array(kind)(context, builder)
    size = cgutils.intp_t(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    populate_array(array, builder.bitcast(data, array.data.type), [length], [size], size, meminfo=None)
    return array._getvalue()


def array_at(dtype: type | np.dtype) -> Callable:
    """A function from an address and a length to an array of this type."""
    kind = types.Array(from_dtype(np.dtype(dtype)), 1, "C")

    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        return _array(context, builder, kind, builder.inttoptr(x[0], cgutils.voidptr_t), x[1])

    return intrinsic(lambda _, address, length: (kind(types.int64, types.int64), emit))


@intrinsic
def floats_of(_: object, record: Kind) -> Definition:
    """A whole record as an array of float32."""
    kind = types.Array(types.float32, 1, "C")
    return kind(record), lambda context, builder, _, x: _array(
        context, builder, kind, x[0], cgutils.intp_t(record.size // 4)
    )


@intrinsic
def span(_: object, array: Kind, start: Kind, length: Kind) -> Definition:
    """`array.ravel()[start : start + length]`, without the cost of clamping."""
    kind = types.Array(array.dtype, 1, "C")

    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        return _array(context, builder, kind, item_address(context, builder, array, x[0], x[1], x[2]), x[2])

    return kind(array, types.intp, types.intp), emit


def item_address(context: Context, builder: Builder, kind: Kind, array: Value, first: Value, count: Value) -> Value:
    """The address of a contiguous array's item. With bounds checks on, `count` items from there must exist."""
    array = context.make_array(kind)(context, builder, array)
    if context.enable_boundscheck:
        for index in (first, builder.sub(builder.add(first, count), first.type(1))):
            cgutils.do_boundscheck(context, builder, index, array.nitems)
    return builder.gep(array.data, [first], inbounds=True)


@intrinsic
def prefetch(_: object, array: Kind, index: Kind) -> Definition:
    """Ask the processor to fetch an item that will soon be read. It need not exist."""

    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> None:
        address = builder.gep(context.make_array(array)(context, builder, x[0]).data, [x[1]])
        arguments = [builder.bitcast(address, cgutils.voidptr_t), *map(cgutils.int32_t, (0, 3, 1))]
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), arguments)

    return types.none(array, types.intp), emit
