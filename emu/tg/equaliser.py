"""The MU90's high-pass filter and two shelves, eight voices at a time."""

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.lanes import all_lanes
from emu.kernel.records import LANES, Record
from emu.kernel.simd import Vector, load, store, transpose, where
from emu.memory.models import BLOCK_FRAMES
from emu.tg.filters import flushed
from emu.tg.mixer import SMOOTHING


@inline
def _one_pole(x: Vector, state: Vector, k: Vector) -> tuple[Vector, Vector]:
    """The low-passed value and the next state, by the trapezoidal rule."""
    change = k * (x - state)
    return state + change, state + 2.0 * change


@inline
def _four_rows(rows: np.ndarray, at: int) -> tuple[Vector, ...]:
    n = BLOCK_FRAMES
    return load(rows, at), load(rows, at + n), load(rows, at + 2 * n), load(rows, at + 3 * n)


@kernel
def _equalised(voices: Record, x: Vector) -> Vector:
    low, voices.hpf1 = _one_pole(x, voices.hpf1, voices.hpf_k)
    x -= low
    low, voices.hpf2 = _one_pole(x, voices.hpf2, voices.hpf_k)
    x -= low
    low, voices.bass = _one_pole(x, voices.bass, voices.bass_k)
    x += voices.bass_gain * low
    low, voices.treble = _one_pole(x, voices.treble, voices.treble_k)
    return x + voices.treble_gain * (x - low)


@kernel
def equalise(group: Record, rows: np.ndarray) -> None:
    """`rows` starts with the group's. A voice that uses none of the filters passes unchanged."""
    v = all_lanes(group)
    v.bass_gain += SMOOTHING * flushed(v.bass_gain_target - v.bass_gain)
    v.treble_gain += SMOOTHING * flushed(v.treble_gain_target - v.treble_gain)
    for frame in range(0, BLOCK_FRAMES, LANES):
        x = transpose(_four_rows(rows, frame) + _four_rows(rows, 4 * BLOCK_FRAMES + frame))
        first = _equalised(v, x[0]), _equalised(v, x[1]), _equalised(v, x[2]), _equalised(v, x[3])
        last = _equalised(v, x[4]), _equalised(v, x[5]), _equalised(v, x[6]), _equalised(v, x[7])
        for lane, piece in enumerate(transpose(first + last)):
            store(rows, lane * BLOCK_FRAMES + frame, piece)
    leak = where(v.hpf_k > 0.0, 1.0, 0.9)  # a high-pass that is switched off lets go of what it held
    v.hpf1, v.hpf2, v.bass, v.treble = (
        flushed(v.hpf1 * leak),
        flushed(v.hpf2 * leak),
        flushed(v.bass),
        flushed(v.treble),
    )
