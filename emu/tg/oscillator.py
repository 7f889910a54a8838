"""Reads one block of a voice's wave, eight frames at a time, with linear or four-point cubic interpolation.

All is in integers until a row is written, so that every processor gives the same frames.

| Number | Format |
|---|---|
| frame | int16. A 24-bit wave keeps its low bytes in a second array, at `low_address`. |
| `voice.position` | Whole frames into the wave. |
| `step`, `fraction`, `start`, `positions` | Frames past that, in fixed point: 18 bits (`_POINT`) after the point. |
| phase | The top 15 of those 18 bits, which is all that the chip interpolates by. |
| pair | An int32: frame n in its lower half, and frame n + 1 in its upper. |
| weights | An int32: 32767 - phase in its lower half, and the phase in its upper. |
| picks | An int32: the places of a pair's four bytes, among the 16 that one load brings. |
| row | float32, pair . weights: the frame times 32767. A voice's gain takes `FULL_SCALE` out. |

The three bits below the phase make a step eight times finer than the chip's, so eight steps are `step` units of phase.
"""

import numpy as np

from emu.kernel.frames import near_pairs, pairs_at, picks_of, weigh
from emu.kernel.jit import inline, kernel
from emu.kernel.pointers import array_at, prefetch
from emu.kernel.records import LANES, Record
from emu.kernel.simd import Vector, lane_numbers, maximum, store, to_floats, to_ints, where
from emu.memory.models import BLOCK_FRAMES
from emu.tg.state import PHASE_BITS, STEP_UNIT
from emu.waves.zones import LEAD, PADDING

FULL_SCALE = 32768 * 32767
"""Of the rows that it writes: a frame times an interpolation weight."""

_frames_at = array_at(np.int16)
_POINT = STEP_UNIT.bit_length() - 1
_FRACTION = STEP_UNIT - 1
_PHASE, _BELOW_PHASE = (1 << PHASE_BITS) - 1, _POINT - PHASE_BITS
_NEAR_STEP = 2 * STEP_UNIT
"""Up to here four output frames lie within eight of the wave, which one load covers."""


@inline
def _weights(phases: Vector) -> Vector:
    """The later frame's is the phase, and the earlier one's is the rest."""
    return (phases & _PHASE) * 0xFFFF + _PHASE


@inline
def _line(pairs: Vector, weights: Vector) -> Vector:
    return to_floats(weigh(pairs, weights))


@inline
def _cubic(earlier: Vector, middle: Vector, later: Vector, weights: Vector) -> Vector:
    """Catmull-Rom, from the straight lines through three pairs in a row: the middle one, bent by their difference."""
    t = to_floats(weights >> 16) * (1 / _PHASE)
    return middle + (t - t * t) * (middle - 0.5 * (earlier + later))


@inline
def fetch_wave(voice: Record) -> None:
    """Start to bring in the frames that a voice is about to read."""
    for ahead in range(0, 96, 32):
        prefetch(_frames_at(voice.address, 0), voice.position + ahead)


@inline
def oscillate(voice: Record, row: np.ndarray, cubic: int) -> None:
    frames, first = _frames_at(voice.address, LEAD + voice.end + PADDING), LEAD + voice.position
    start, step = int(voice.fraction), int(voice.step)
    if voice.low_address or step > _NEAR_STEP:
        _oscillate_any(voice, row, frames, first, start, step, cubic)
    elif cubic:  # each of these becomes a loop of its own, with no test in it
        _oscillate_near(row, frames, first, start, step, 1)
    else:
        _oscillate_near(row, frames, first, start, step, 0)


@inline
def _oscillate_near(row: np.ndarray, frames: np.ndarray, first: int, start: int, step: int, cubic: int) -> None:
    """The usual case, in which nothing is multiplied or shifted in the loop.

    Each frame is a fixed `distance` past the first of its four. So it lies a fixed number of whole frames further on,
    or one more where its phase has wrapped. Eight frames later, its phase has moved by `step` exactly.

    `low` and `high` are where lanes 0 and 4 are, as whole frames above a 15-bit phase. `turn` adds `step` to the upper
    half of the weights and takes it from the lower, each modulo 2 ** 15; the mask drops the carries. A lane's phase has
    wrapped if it is now less than its distance's, and the phase is the weights' top half, so one comparison tells.
    """
    lanes, low, high = lane_numbers(), start >> _BELOW_PHASE, start + 4 * step >> _BELOW_PHASE
    distance = (lanes & 3) * step >> _BELOW_PHASE
    weights = _weights(where(lanes < 4, distance + low, distance + high))
    turn, wrapped_below = (step & _PHASE) << 16 | -step & _PHASE, (distance & _PHASE) << 16
    nearer, further = picks_of(distance >> PHASE_BITS), picks_of((distance >> PHASE_BITS) + 1)
    for frame in range(0, BLOCK_FRAMES, LANES):
        picks = where(weights < wrapped_below, further, nearer)
        a, b = first + (low >> PHASE_BITS), first + (high >> PHASE_BITS)
        value = _line(near_pairs(frames, a, b, picks), weights)
        if cubic:
            earlier, later = near_pairs(frames, a - 1, b - 1, picks), near_pairs(frames, a + 1, b + 1, picks)
            value = _cubic(_line(earlier, weights), value, _line(later, weights), weights)
        store(row, frame, value)
        weights, low, high = (weights + turn) & (_PHASE << 16 | _PHASE), low + step, high + step


@kernel
def _oscillate_any(
    voice: Record, row: np.ndarray, frames: np.ndarray, first: int, start: int, step: int, cubic: int
) -> None:
    positions = lane_numbers() * step + start
    for frame in range(0, BLOCK_FRAMES, LANES):
        indices, weights = (positions >> _POINT) + first, _weights(positions >> _BELOW_PHASE)
        value = _line(pairs_at(frames, indices), weights)
        if cubic:
            earlier, later = pairs_at(frames, indices - 1), pairs_at(frames, indices + 1)
            value = _cubic(_line(earlier, weights), value, _line(later, weights), weights)
        if voice.low_address:
            value += _line(pairs_at(_frames_at(voice.low_address, len(frames)), indices), weights) * (1 / 256)
        store(row, frame, value)
        positions += LANES * step


@inline
def advance(voices: Record) -> None:
    """Move eight voices on by a block."""
    moved = voices.fraction + BLOCK_FRAMES * voices.step
    position, looped = voices.position + (moved >> _POINT), voices.loop_length > 0
    turns = to_ints(to_floats(position - voices.end) / to_floats(maximum(voices.loop_length, 1))) + 1
    past = (position >= voices.end) & (voices.end > 0)
    voices.position = where(past, where(looped, position - turns * voices.loop_length, voices.end), position)
    voices.fraction = moved & _FRACTION
    voices.ending = where(past & (voices.loop_length == 0), 1.0, voices.ending)
