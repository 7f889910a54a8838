"""Vector reads of int16 frames. A `pair` is one int32 lane that holds a frame and, in its upper half, the next one.

On AVX2, `near_pairs` and `weigh` are one instruction each. Other processors get the same results by plainer means.
"""

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import Signature
from numba.extending import intrinsic

from emu.kernel.jit import Builder, Context, Definition, Kind, Value, Values, inline
from emu.kernel.pointers import item_address
from emu.kernel.records import LANES
from emu.kernel.simd import INTS, Vector, call_llvm, constants, gather_items

_BYTES, _HALVES, _WORDS = (ir.VectorType(ir.IntType(bits), 32 * LANES // bits) for bits in (8, 16, 32))


def _has_avx2(context: Context) -> bool:
    return "+avx2" in context.codegen().magic_tuple()[2]


@intrinsic
def pairs_at(_: object, frames: Kind, indices: Kind) -> Definition:
    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        return gather_items(context, builder, frames, x[0], x[1], _WORDS)

    return INTS(frames, INTS), emit


@inline
def picks_of(offsets: Vector) -> Vector:
    """The places of the four bytes of the pair that is 0 to 6 frames on."""
    return offsets * 0x02020202 + 0x03020100


@intrinsic
def near_pairs(_: object, frames: Kind, low: Kind, high: Kind, picks: Kind) -> Definition:
    """The pairs that `picks_of` names, counting from index `low` in lanes 0-3 and from `high` in lanes 4-7."""

    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        array, *starts, picks = x
        if not _has_avx2(context):
            offsets = builder.lshr(builder.and_(picks, constants([0xFF] * LANES)), constants([1] * LANES))
            firsts = ir.Constant(_WORDS, None)
            for lane in range(LANES):
                start = builder.trunc(starts[lane // 4], _WORDS.element)
                firsts = builder.insert_element(firsts, start, _WORDS.element(lane))
            return gather_items(context, builder, frames, array, builder.add(firsts, offsets), _WORDS)
        half = ir.VectorType(_WORDS.element, LANES // 2).as_pointer()
        addresses = (item_address(context, builder, frames, array, start, cgutils.intp_t(8)) for start in starts)
        halves = [builder.load(builder.bitcast(address, half), align=2) for address in addresses]
        window = builder.shuffle_vector(*halves, constants(range(LANES)))
        operands = builder.bitcast(window, _BYTES), builder.bitcast(picks, _BYTES)
        return builder.bitcast(call_llvm(builder, "llvm.x86.avx2.pshuf.b", _BYTES, *operands), _WORDS)

    return INTS(frames, types.intp, types.intp, INTS), emit


@intrinsic
def weigh(_: object, pairs: Kind, weights: Kind) -> Definition:
    """In each lane, the lower halves' product plus the upper halves'."""

    def emit(context: Context, builder: Builder, _: Signature, x: Values) -> Value:
        if _has_avx2(context):
            return call_llvm(builder, "llvm.x86.avx2.pmadd.wd", _WORDS, *(builder.bitcast(v, _HALVES) for v in x))
        sixteen = constants([16] * LANES)
        lower = builder.mul(*(builder.ashr(builder.shl(each, sixteen), sixteen) for each in x))
        return builder.add(lower, builder.mul(*(builder.ashr(each, sixteen) for each in x)))

    return INTS(INTS, INTS), emit
