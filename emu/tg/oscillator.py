"""Reads one block of a voice's wave, eight frames at a time, with linear or four-point cubic interpolation."""

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.pointers import array_at
from emu.kernel.records import LANES, Record
from emu.kernel.simd import (
    Vector,
    gather,
    lane_numbers,
    lane_value,
    load,
    permute,
    splat,
    store,
    to_floats,
    to_ints,
    where,
)
from emu.memory.models import BLOCK_FRAMES
from emu.waves.zones import LEAD, PADDING

_frames_at = array_at(np.int16)
_NEAR_STEP = 1.99
"""Up to here eight output frames lie within sixteen of the wave, which two loads cover."""


@inline
def _pairs(frames: np.ndarray, first: int, indices: Vector, near: bool) -> tuple[Vector, Vector]:
    """The frames at `first + indices`, and those after them."""
    if near:
        lowest = lane_value(indices, 0)
        offsets = indices - lowest
        even, odd = (
            permute(load(frames, first + lowest), offsets >> 1),
            permute(load(frames, first + lowest + 1), offsets >> 1),
        )
        both = where((offsets << 31) < 0, odd, even)
    else:
        both = gather(frames, indices + first)
    return to_floats((both << 16) >> 16), to_floats(both >> 16)


@inline
def _linear(frames: np.ndarray, first: int, positions: Vector, near: bool) -> Vector:
    indices = to_ints(positions)
    this, following = _pairs(frames, first, indices, near)
    return this + (positions - to_floats(indices)) * (following - this)


@inline
def _cubic(frames: np.ndarray, first: int, positions: Vector, near: bool) -> Vector:
    """Catmull-Rom."""
    indices = to_ints(positions)
    t = positions - to_floats(indices)
    a, b = _pairs(frames, first - 1, indices, near)
    c, d = _pairs(frames, first + 1, indices, near)
    return b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))


@inline
def oscillate(voice: Record, row: np.ndarray, cubic: int) -> None:
    whole, step = int(voice.position), voice.step
    start = splat(voice.position - whole) + to_floats(lane_numbers()) * step
    frames, first = _frames_at(voice.address, LEAD + voice.end + PADDING), LEAD + whole
    if cubic or voice.low_address or step > _NEAR_STEP:
        _oscillate_any(voice, row, first, start, cubic)
    else:
        for frame in range(0, BLOCK_FRAMES, LANES):
            store(row, frame, _linear(frames, first, start + splat(step) * frame, True))

    position = voice.position + np.float64(step) * BLOCK_FRAMES
    if position >= voice.end:
        if voice.loop_length:
            position -= voice.loop_length * (1 + int((position - voice.end) / voice.loop_length))
        else:
            position, voice.ending = voice.end, 1
    voice.position = position


@kernel
def _oscillate_any(voice: Record, row: np.ndarray, first: int, start: Vector, cubic: int) -> None:
    frames, near = _frames_at(voice.address, LEAD + voice.end + PADDING), voice.step <= _NEAR_STEP
    for frame in range(0, BLOCK_FRAMES, LANES):
        positions = start + splat(voice.step) * frame
        value = _cubic(frames, first, positions, near) if cubic else _linear(frames, first, positions, near)
        if voice.low_address:
            value += _linear(_frames_at(voice.low_address, len(frames)), first, positions, False) * (1 / 256)
        store(row, frame, value)
