"""Delay lines, and the taps, all-passes and feedback loops on them.

A line is a slice of a unit's memory: a ring whose size is a power of two, followed by a copy of its start, so that a
block can be read from anywhere in one run. Every line of a unit is written at `unit.work.position`.
"""

import numpy as np

from emu.effects.signals import FRAMES_PER_MS
from emu.effects.state import CEILING
from emu.kernel.jit import inline, kernel, view
from emu.kernel.pointers import span
from emu.kernel.records import LANES, Record
from emu.kernel.rows import load_row, ramp, ramp_at
from emu.kernel.simd import Vector, absolute, clamp, lane_numbers, load, splat, store, to_floats, where
from emu.memory.models import BLOCK_FRAMES

Ramp = tuple[float, float]
"""At the start and the end of a block."""

GUARD = 2 * BLOCK_FRAMES
LONG = 32768
"""743 ms. The MU2000's delays have lines twice as long."""
LEAST_LOOP = BLOCK_FRAMES + 2
"""The shortest delay that can be read before the block is written."""

_FLOOR = 1e-18
"""Added to what is written, so that no loop decays into slow denormals."""

_FADE_STEP = 1 / 16
_MAX_SWEEP = BLOCK_FRAMES / 7.5
_ONE = 1 << 18
"""One frame of a swept delay, in fixed point."""


@view
def line_at(unit: Record, start: int, size: int) -> np.ndarray:
    return span(unit.memory, start, size + GUARD)


@view
def long_line(unit: Record, side: int) -> np.ndarray:
    size = (LONG << int(unit.settings.long_lines)) + GUARD
    return span(unit.memory, side * size, size)


@inline
def index_of(unit: Record, line: np.ndarray, delay: int) -> int:
    """Of the frame that is `delay` before this block's first."""
    return (unit.work.position - delay) & (len(line) - GUARD - 1)


@inline
def frames_of(milliseconds: float) -> int:
    return int(milliseconds * FRAMES_PER_MS + 0.5)


@inline
def put(unit: Record, line: np.ndarray, x: Vector) -> None:
    """Write this block to a line, and to the copy of its start."""
    index, x = index_of(unit, line, 0), clamp(x + _FLOOR, -CEILING, CEILING)
    store(line, index, x)
    if index < GUARD:
        store(line, index + len(line) - GUARD, x)


@kernel
def write(unit: Record, line: np.ndarray, row: np.ndarray) -> None:
    put(unit, line, load_row(row, 0))


@inline
def aim_tap(tap: Record, delay: int, gain: float) -> None:
    tap.wanted_delay, tap.wanted_gain, tap.moving = delay, gain, 1


@inline
def damping_of(high_damp: float) -> float:
    """The chip damps a tap by mixing in this share of the frame before it: none at 1.0, and a half at 0.1."""
    return max(1 - high_damp, 0.0) / 1.8


@inline
def _step_tap(unit: Record, tap: Record) -> tuple[float, float, float, float]:
    """The gains over this block at the delay and at the one being left. A new delay is cross-faded to."""
    if unit.fresh:
        tap.delay, tap.gain = tap.wanted_delay, tap.wanted_gain
    elif tap.fading == 0 and tap.delay != tap.wanted_delay:
        tap.old_delay, tap.delay, tap.fading = tap.delay, tap.wanted_delay, 1
    start, end, before = tap.gain, tap.wanted_gain, tap.fading
    tap.gain, tap.damping, tap.fading = end, tap.wanted_damping, max(before - _FADE_STEP, 0.0)
    tap.moving = tap.fading != 0 or tap.delay != tap.wanted_delay
    return start * (1 - before), end * (1 - tap.fading), start * before, end * tap.fading


@inline
def _damped(unit: Record, line: np.ndarray, delay: int, damping: Vector) -> Vector:
    index = index_of(unit, line, delay + 1)
    x = load_row(line, index + 1)
    return x + damping * (load_row(line, index) - x)


@kernel
def _read_moving(unit: Record, line: np.ndarray, tap: Record) -> None:
    damping = ramp(tap.wanted_damping if unit.fresh else tap.damping, tap.wanted_damping)
    start, end, old_start, old_end = _step_tap(unit, tap)
    new, old = _damped(unit, line, tap.delay, damping), _damped(unit, line, tap.old_delay, damping)
    store(unit.tapped, 0, ramp(start, end) * new + ramp(old_start, old_end) * old)


@inline
def tapped(unit: Record, line: np.ndarray, tap: Record) -> Vector:
    """A block from a tap. A delay below LEAST_LOOP may be read only after the block is written."""
    if tap.moving:
        _read_moving(unit, line, tap)
        return load_row(unit.tapped, 0)
    if tap.damping:
        return tap.gain * _damped(unit, line, tap.delay, tap.damping)
    return tap.gain * load_row(line, index_of(unit, line, tap.delay))


@kernel
def add_tap(unit: Record, line: np.ndarray, tap: Record, row: np.ndarray) -> None:
    if tap.gain or tap.moving:
        store(row, 0, load_row(row, 0) + tapped(unit, line, tap))


@kernel
def sum_taps(unit: Record, line: np.ndarray, taps: np.ndarray, row: np.ndarray) -> None:
    total = load_row(row, 0)
    for index in range(len(taps)):
        total = total + tapped(unit, line, taps[index])
    store(row, 0, total)


@kernel
def all_pass(unit: Record, line: np.ndarray, delay: int, gains: Ramp, amounts: Ramp, row: np.ndarray) -> None:
    """A Schroeder all-pass at least a block long, mixed in by an amount from 0 to 1."""
    x, delayed, g = load_row(row, 0), load_row(line, index_of(unit, line, delay)), ramp(gains[0], gains[1])
    inner = x - g * delayed
    put(unit, line, inner)
    store(row, 0, x + ramp(amounts[0], amounts[1]) * (delayed + g * inner - x))


@inline
def write_frame(line: np.ndarray, index: int, x: float) -> None:
    line[index] = min(max(x + _FLOOR, -CEILING), CEILING)
    if index < GUARD:
        line[index + len(line) - GUARD] = line[index]


@kernel
def feed_back(unit: Record, source: np.ndarray, tap: Record, row: np.ndarray, line: np.ndarray) -> None:
    """Write `row` to `line`, plus a tap on `source`.

    `row` is spoiled. The tap's delay may be shorter than a block only if `source` is `line`.
    """
    shortest = min(tap.wanted_delay, tap.delay, tap.old_delay if tap.fading else tap.delay)
    if shortest >= LEAST_LOOP or tap.gain == tap.wanted_gain == 0:
        add_tap(unit, source, tap, row)
        write(unit, line, row)
        return
    start, end, old_start, old_end = _step_tap(unit, tap)
    for frame in range(BLOCK_FRAMES):
        t, x = (frame + 1) / BLOCK_FRAMES, row[frame]
        new, old = start + t * (end - start), old_start + t * (old_end - old_start)
        for delay, gain in ((tap.delay, new), (tap.old_delay, old)):
            before = index_of(unit, source, delay + 1 - frame)
            x += gain * (source[before + 1] + tap.damping * (source[before] - source[before + 1]))
        write_frame(line, index_of(unit, line, -frame), x)


@kernel
def add_sweep(unit: Record, line: np.ndarray, sweep: Record, delay: float, gain: float, row: np.ndarray) -> None:
    """A tap that glides to a fractional `delay` over the block, with linear interpolation.

    It moves by less than a frame in every eight (two semitones), so that three loads serve eight frames.
    """
    if unit.fresh:
        sweep.delay, sweep.gain = delay, gain
    before, start = sweep.delay, sweep.gain
    sweep.delay, sweep.gain = min(max(delay, before - _MAX_SWEEP), before + _MAX_SWEEP), gain
    at, slope = int(before * _ONE), int((sweep.delay - before) * (_ONE / BLOCK_FRAMES))
    delays, at = (lane_numbers() + 1) * slope + at, at + max(slope, LANES * slope) + _ONE - 1
    gains, rise, position = ramp_at(start, gain, 0), splat((gain - start) * (LANES / BLOCK_FRAMES)), unit.work.position
    for frame in range(0, BLOCK_FRAMES, LANES):
        index = (position + frame - at // _ONE) & (len(line) - GUARD - 1)
        along = to_floats((at & -_ONE) - _ONE - delays) * (1 / _ONE)  # from the middle one
        a, b, c = load(line, index), load(line, index + 1), load(line, index + 2)
        store(row, frame, load(row, frame) + gains * (b + absolute(along) * (where(along < 0.0, a, c) - b)))
        at, delays, gains = at + LANES * slope, delays + LANES * slope, gains + rise
