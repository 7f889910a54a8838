"""A whole block of samples as one vector, which LLVM cuts into the widest registers that the processor has."""

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.records import LANES, ROW_LANES
from emu.kernel.simd import ROW, Vector, load, loader, splat, store

load_row = loader(ROW)
"""`load` for a block of float32. `store` takes either width."""

_ALONG = np.arange(1, ROW_LANES + 1, dtype=np.float32) / np.float32(ROW_LANES)


@inline
def ramp(start: float, end: float) -> Vector:
    """A line that reaches `end` with the block's last frame."""
    return start + (end - start) * load_row(_ALONG, 0)


@inline
def ramp_at(start: float, end: float, frame: int) -> Vector:
    """Eight frames of it."""
    return splat(start) + splat(end - start) * load(_ALONG, frame)


@kernel
def clear(samples: np.ndarray) -> None:
    for frame in range(0, samples.size, LANES):
        store(samples, frame, splat(0))


@kernel
def copy(target: np.ndarray, source: np.ndarray) -> None:
    for frame in range(0, source.size, LANES):
        store(target, frame, load(source, frame))


@kernel
def add(target: np.ndarray, source: np.ndarray, start: float, end: float) -> None:
    """Add a row to another, under a ramp."""
    if start != 0 or end != 0:
        store(target, 0, load_row(target, 0) + ramp(start, end) * load_row(source, 0))


@kernel
def scale(row: np.ndarray, start: float, end: float) -> None:
    if start != 1 or end != 1:
        store(row, 0, ramp(start, end) * load_row(row, 0))
