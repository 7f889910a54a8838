"""Vectors of eight float32 or int32 as a numba type, so that hot loops do not depend on the auto-vectoriser.

These are LLVM's generic vectors: one AVX2 register, or two on SSE and NEON. Arithmetic, comparison and bit operators
work lane by lane, and a scalar operand is converted to the vector's type and repeated.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.datamodel import DataModelManager
from numba.core.typing import Signature
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

from emu.kernel.jit import Builder, Context, Definition, Kind, Value, Values, inline
from emu.kernel.pointers import item_address
from emu.kernel.records import LANES, ROW_LANES

Vector = Any
"""In kernel code, a value of a `VectorType`. Only numba knows its operators."""
Operand = Vector | float

_I32 = ir.IntType(32)
_FAST = ("contract", "nsz")


class VectorType(types.Type):
    def __init__(self, element: Kind, lanes: int = LANES) -> None:
        self.element, self.lanes = element, lanes
        super().__init__(f"{element}x{lanes}")


FLOATS, INTS, MASK = VectorType(types.float32), VectorType(types.int32), VectorType(types.boolean)
ROW = VectorType(types.float32, ROW_LANES)
"""It has arithmetic, `minimum` and `maximum` only. See `emu.kernel.rows`."""
TWINS = VectorType(types.float32, 2 * LANES)
"""Two vectors that are worked on in step, so that neither waits alone on its last result. It has what `ROW` has."""
SIDES = VectorType(types.float64, 2)
"""A left and a right in double precision, for a filter that float32 would not do for. It has what `ROW` has."""
VECTOR_OF = {types.float32: FLOATS, types.int32: INTS}


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, vector: VectorType) -> None:
        super().__init__(manager, vector, ir.VectorType(manager.lookup(vector.element).get_value_type(), vector.lanes))


def constants(values: Sequence[int]) -> ir.Constant:
    return ir.Constant(ir.VectorType(_I32, len(values)), list(values))


@lower_cast(types.Number, VectorType)
def _broadcast(context: Context, builder: Builder, scalar: Kind, vector: VectorType, value: Value) -> Value:
    empty = ir.Constant(context.get_value_type(vector), None)
    single = builder.insert_element(empty, context.cast(builder, value, scalar, vector.element), _I32(0))
    return builder.shuffle_vector(single, single, constants([0] * vector.lanes))


def _vector_among(*operands: Kind) -> VectorType | None:
    """The one vector type among operands that are otherwise numbers."""
    vectors = {each for each in operands if not isinstance(each, types.Number)}
    vector = vectors.pop() if len(vectors) == 1 else None
    return vector if isinstance(vector, VectorType) else None


def _has_floats(*kinds: Kind) -> bool:
    return any(each in kinds for each in (FLOATS, TWINS, ROW, SIDES))


def _as_vectors(context: Context, builder: Builder, kinds: Sequence[Kind], values: Values) -> list[Value]:
    vector = _vector_among(*kinds)
    return [context.cast(builder, value, kind, vector) for kind, value in zip(kinds, values, strict=True)]


def _operator(
    operations: tuple[Callable, ...], floats: Callable | None, ints: Callable | None, result: VectorType | None = None
) -> None:
    def typer(left: Kind, right: Kind) -> Kind | None:
        vector = _vector_among(left, right)
        return (result or vector) if vector and (floats if _has_floats(vector) else ints) else None

    def lower(context: Context, builder: Builder, signature: Signature, values: Values) -> Value:
        emit = floats if _has_floats(*signature.args) else ints
        assert emit  # or the typer would have refused
        return emit(builder, *_as_vectors(context, builder, signature.args, values))

    for operation in operations:
        type_callable(operation)(lambda _: typer)
        for pair in ((VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType)):
            lower_builtin(operation, *pair)(lower)


def _comparison(operation: Callable, symbol: str) -> None:
    _operator(
        (operation,), lambda b, x, y: b.fcmp_ordered(symbol, x, y), lambda b, x, y: b.icmp_signed(symbol, x, y), MASK
    )


_operator((operator.add, operator.iadd), lambda b, x, y: b.fadd(x, y, flags=_FAST), ir.IRBuilder.add)
_operator((operator.sub, operator.isub), lambda b, x, y: b.fsub(x, y, flags=_FAST), ir.IRBuilder.sub)
_operator((operator.mul, operator.imul), lambda b, x, y: b.fmul(x, y, flags=_FAST), ir.IRBuilder.mul)
_operator((operator.truediv, operator.itruediv), lambda b, x, y: b.fdiv(x, y, flags=_FAST), None)
_operator((operator.and_, operator.iand), None, ir.IRBuilder.and_)
_operator((operator.or_, operator.ior), None, ir.IRBuilder.or_)
_operator((operator.lshift,), None, ir.IRBuilder.shl)
_operator((operator.rshift,), None, ir.IRBuilder.ashr)
_comparison(operator.lt, "<")
_comparison(operator.le, "<=")
_comparison(operator.gt, ">")
_comparison(operator.ge, ">=")
_comparison(operator.eq, "==")
_comparison(operator.ne, "!=")


def call_llvm(builder: Builder, name: str, result: ir.Type, *arguments: Value) -> Value:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _unary(source: VectorType, result: Kind, emit: Callable[[Builder, Value, ir.Type], Value]) -> Callable:
    def typer(_: object, vector: Kind) -> Definition:
        if vector != source:
            return None
        return result(vector), lambda context, builder, _, x: emit(builder, x[0], context.get_value_type(result))

    return intrinsic(typer)


def _llvm(name: str) -> Callable:
    return _unary(FLOATS, FLOATS, lambda b, x, kind: call_llvm(b, f"llvm.{name}.v{LANES}f32", kind, x))


absolute = _llvm("fabs")
floor = _llvm("floor")
sqrt = _llvm("sqrt")
to_ints = _unary(FLOATS, INTS, ir.IRBuilder.fptosi)
to_floats = _unary(INTS, FLOATS, ir.IRBuilder.sitofp)
_bits_of = _unary(FLOATS, INTS, ir.IRBuilder.bitcast)
_from_bits = _unary(INTS, FLOATS, ir.IRBuilder.bitcast)
lane_bits = _unary(MASK, types.int64, lambda b, x, kind: b.zext(b.bitcast(x, ir.IntType(LANES)), kind))
"""A mask as an integer, with lane 0 in bit 0."""


@intrinsic
def splat(_: object, scalar: Kind) -> Definition:
    """A number in every lane, as floats."""
    return FLOATS(scalar), lambda context, builder, signature, x: context.cast(builder, x[0], scalar, FLOATS)


@intrinsic
def lane_numbers(_: object) -> Definition:
    """0 to 7, as ints."""
    return INTS(), lambda *_: constants(range(LANES))


@intrinsic
def lane_value(_: object, vector: Kind, index: Kind) -> Definition:
    return vector.element(vector, types.int32), lambda _, builder, __, x: builder.extract_element(*x)


@intrinsic
def where(_: object, mask: Kind, chosen: Kind, other: Kind) -> Definition:
    """`chosen` in the lanes of the mask and `other` in the rest. Two numbers give floats."""
    vector = _vector_among(chosen, other) or FLOATS

    def emit(context: Context, builder: Builder, signature: Signature, x: Values) -> Value:
        return builder.select(x[0], *(context.cast(builder, x[i], signature.args[i], vector) for i in (1, 2)))

    return vector(mask, chosen, other), emit


def _extreme(symbol: str) -> Callable:
    def emit(context: Context, builder: Builder, signature: Signature, values: Values) -> Value:
        x, y = _as_vectors(context, builder, signature.args, values)
        compare = builder.fcmp_ordered if _has_floats(*signature.args) else builder.icmp_signed
        return builder.select(compare(symbol, x, y), x, y)

    def typer(_: object, left: Kind, right: Kind) -> Definition:
        vector = _vector_among(left, right)
        return (vector(left, right), emit) if vector else None

    return intrinsic(typer)


minimum = _extreme("<")
maximum = _extreme(">")


def loader(*vectors: VectorType) -> Callable:
    """A function that reads whichever of these suits a contiguous array, from its flat index `first`."""

    def typer(_: object, array: Kind, first: Kind) -> Definition:
        (result,) = (vector for vector in vectors if vector.element == array.dtype)

        def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
            address = item_address(context, builder, array, x[0], x[1], cgutils.intp_t(result.lanes))
            return builder.load(builder.bitcast(address, context.get_value_type(result).as_pointer()), align=4)

        return result(array, types.intp), emit

    return intrinsic(typer)


load = loader(FLOATS, INTS)


@intrinsic
def store(_: object, array: Kind, first: Kind, vector: Kind) -> Definition:
    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        address = item_address(context, builder, array, x[0], x[1], cgutils.intp_t(vector.lanes))
        builder.store(x[2], builder.bitcast(address, x[2].type.as_pointer()), align=4)

    return (types.none(array, types.intp, vector), emit) if vector.element == array.dtype else None


def gather_items(
    context: Context, builder: Builder, kind: Kind, array: Value, indices: Value, result: ir.Type
) -> Value:
    """Emits a read of 32 bits at each index."""
    vector = ir.Constant(result, None)
    for lane in map(_I32, range(LANES)):
        index = builder.zext(builder.extract_element(indices, lane), cgutils.intp_t)
        address = item_address(context, builder, kind, array, index, cgutils.intp_t(32 // kind.dtype.bitwidth))
        item = builder.load(builder.bitcast(address, result.element.as_pointer()), align=2)
        vector = builder.insert_element(vector, item, lane)
    return vector


@intrinsic
def gather(_: object, array: Kind, indices: Kind) -> Definition:
    """`array[indices]` of a float32 array."""

    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        return gather_items(context, builder, array, x[0], x[1], context.get_value_type(FLOATS))

    return FLOATS(array, INTS), emit


def shuffler(*lanes: int) -> Callable:
    """A function of two vectors that picks these lanes from them, where 8 to 15 are those of the second."""

    def typer(_: object, first: Kind, second: Kind) -> Definition:
        return first(first, second), lambda _, builder, __, x: builder.shuffle_vector(x[0], x[1], constants(lanes))

    return intrinsic(typer)


@intrinsic
def joined(_: object, first: Kind, second: Kind) -> Definition:
    return TWINS(FLOATS, FLOATS), lambda _, builder, __, x: builder.shuffle_vector(*x, constants(range(2 * LANES)))


@intrinsic
def sides(_: object, left: Kind, right: Kind) -> Definition:
    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        both = context.cast(builder, x[0], left, SIDES)
        return builder.insert_element(both, context.cast(builder, x[1], right, types.float64), _I32(1))

    return SIDES(left, right), emit


@intrinsic
def parted(_: object, twins: Kind) -> Definition:
    """The two vectors that were `joined`."""
    both = types.UniTuple(FLOATS, 2)

    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        halves = [builder.shuffle_vector(x[0], x[0], constants(range(first, first + LANES))) for first in (0, LANES)]
        return context.make_tuple(builder, both, halves)

    return both(TWINS), emit


@intrinsic
def transpose(_: object, rows: Kind) -> Definition:
    """A tuple of eight vectors with rows and columns exchanged. Of `TWINS`, each half is done apart."""
    rounds = (
        (1, (0, 8, 2, 10, 4, 12, 6, 14), (1, 9, 3, 11, 5, 13, 7, 15)),
        (2, (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15)),
        (4, (0, 1, 2, 3, 8, 9, 10, 11), (4, 5, 6, 7, 12, 13, 14, 15)),
    )

    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        vectors, width = cgutils.unpack_tuple(builder, x[0]), rows.dtype.lanes
        for distance, *picks in rounds:
            halves = range(0, width, LANES)
            low, high = ([half + n % LANES + n // LANES * width for half in halves for n in each] for each in picks)
            vectors = [
                builder.shuffle_vector(
                    vectors[row & ~distance], vectors[row | distance], constants(high if row & distance else low)
                )
                for row in range(LANES)
            ]
        return context.make_tuple(builder, rows, vectors)

    return rows(rows), emit


@inline
def clamp(x: Vector, low: Operand, high: Operand) -> Vector:
    return minimum(maximum(x, low), high)


@inline
def exp2(x: Vector) -> Vector:
    """2 ** x within 0.001 cent, for x from -126 to 126."""
    whole = floor(x + 0.5)
    f = x - whole
    power = 1.0 + f * (0.69314718 + f * (0.24022211 + f * (0.05550327 + f * (0.00967077 + f * 0.00133953))))
    return _from_bits(_bits_of(power) + (to_ints(whole) << 23))


@inline
def log2(x: Vector) -> Vector:
    """The logarithm of a positive x, within 0.001."""
    bits = _bits_of(x)
    f = _from_bits((bits & 0x7FFFFF) | 0x3F800000) - 1.0
    return to_floats((bits >> 23) - 127) + f * (1.42286530 + f * (-0.58208536 + f * 0.15922006))
