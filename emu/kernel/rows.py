"""A whole block of samples as one vector, which LLVM cuts into the widest registers that the processor has."""

import numpy as np

from emu.kernel.jit import inline
from emu.kernel.records import ROW_LANES
from emu.kernel.simd import ROW, Vector, load, loader, splat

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
