"""Kernel state: numpy records of fixed size, so that a kernel takes one pointer and allocates nothing."""

import functools
import mmap
from collections.abc import Iterator
from typing import Any

import numpy as np

Record = Any
"""One record, whose fields a kernel reads as attributes. Only numba knows them."""

Field = type | np.dtype | tuple[type | np.dtype, int | tuple[int, ...]]
"""A type, or a type and a shape."""

LANES = 8
"""Floats in one vector."""

ROW_LANES = 64
"""And in a row, which holds a block."""

_VECTOR_BYTES, _ROW_BYTES, _CACHE_LINE = 4 * LANES, 4 * ROW_LANES, 64


def bounded(kind: type, low: float, high: float) -> np.dtype:
    """The type of a field that saved states keep. A state that has it out of these bounds is refused.

    Kernels check no index, so an integer's bounds must keep it inside whatever it indexes. A float's must be wide
    enough for any font and song, and narrow enough that nothing made from it overflows.
    """
    return np.dtype(kind, metadata={"bounds": (low, high)})


floats, ints = functools.partial(bounded, np.float32), functools.partial(bounded, np.int32)


def bounds_of(array: np.ndarray) -> tuple[float, ...]:
    """A field's least and greatest value, or nothing for a field that saved states leave out."""
    return array.dtype.metadata["bounds"] if array.dtype.metadata else ()


def record(**fields: Field) -> np.dtype:
    """A record type whose arrays start on vector boundaries, and rows on cache lines."""
    formats = [np.dtype(field) for field in fields.values()]
    offsets, end, widest = [], 0, 1
    for field in formats:
        alignment = _VECTOR_BYTES if field.itemsize >= _VECTOR_BYTES else 8 if field.base.names else field.alignment
        alignment = _CACHE_LINE if field.itemsize >= _ROW_BYTES else alignment
        offsets.append(end + -end % alignment)
        end = offsets[-1] + field.itemsize
        widest = max(widest, alignment)
    return np.dtype({"names": list(fields), "formats": formats, "offsets": offsets, "itemsize": end + -end % widest})


def lane_record(**fields: type | np.dtype) -> np.dtype:
    """A record of `LANES` like things stored field by field, for `emu.kernel.lanes` to view."""
    return record(**{name: (field, LANES) for name, field in fields.items()})


def allocate(dtype: np.dtype) -> np.ndarray:
    """One zeroed, page-aligned record as a 0-d array. Pages that are never touched cost no memory."""
    return np.ndarray((), dtype, buffer=mmap.mmap(-1, dtype.itemsize, access=mmap.ACCESS_COPY))


def leaves(state: np.ndarray, prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    """Every plain field of a record as a writable view, under its dotted name."""
    for name in state.dtype.names or ():
        if state[name].dtype.names:
            yield from leaves(state[name], f"{prefix}{name}.")
        else:
            yield prefix + name, state[name]
