"""Pitch Change and Ensemble Detune: two taps that run through a line at another speed.

When a tap runs out of room it is spliced to the place where the wave looks most alike, which keeps the pitch true.
"""

import math

import numpy as np

from emu.effects.lines import GUARD, LEAST_LOOP, frames_of, index_of, long_line, write
from emu.effects.signals import amplify, pan_gains, ramp_to
from emu.kernel.jit import kernel
from emu.kernel.records import LANES, Record
from emu.kernel.rows import add, clear, copy, ramp_at
from emu.kernel.simd import gather, lane_value, load, splat, store, to_floats, to_ints
from emu.memory.models import BLOCK_FRAMES

_FADE_FRAMES, _SEARCH_FRAMES, _COMPARED_BLOCKS = 512, 640, 6


@kernel
def _best_splice(unit: Record, line: np.ndarray, delay: int, nearest: int) -> int:
    best, best_score = nearest, 0.0
    for candidate in range(nearest, nearest + _SEARCH_FRAMES):
        products, squares = splat(0), splat(0)
        for block in range(_COMPARED_BLOCKS):
            here = index_of(unit, line, delay + block * BLOCK_FRAMES)
            there = index_of(unit, line, candidate + block * BLOCK_FRAMES)
            for frame in range(0, BLOCK_FRAMES, LANES):
                x = load(line, there + frame)
                products += x * load(line, here + frame)
                squares += x * x
        product, square = 0.0, 1e-20
        for lane in range(LANES):
            product += lane_value(products, lane)
            square += lane_value(squares, lane)
        if product > best_score * math.sqrt(square):
            best, best_score = candidate, product / math.sqrt(square)
    return best


@kernel
def _add_run(
    unit: Record, line: np.ndarray, delay: float, speed: float, start: float, end: float, row: np.ndarray
) -> None:
    farthest, mask = math.ceil(delay), len(line) - GUARD - 1
    first = index_of(unit, line, farthest)
    for frame in range(0, BLOCK_FRAMES, LANES):
        positions = ramp_at(farthest - delay - speed, farthest - delay + speed * (BLOCK_FRAMES - 1), frame) + 1.0
        whole = to_ints(positions)
        indices = (whole + (first - 1)) & mask
        a, b = gather(line, indices), gather(line, indices + 1)
        x = a + (positions - to_floats(whole)) * (b - a)
        store(row, frame, load(row, frame) + ramp_at(start, end, frame) * x)


@kernel
def _shift(unit: Record, side: int, cents: float, milliseconds: float) -> None:
    """Fill one row of `spare` from the side's line."""
    shifter, line, row, speed = (
        unit.work.pitch.shifters[side],
        long_line(unit, side),
        unit.spare[side],
        math.exp2(cents / 1200),
    )
    drift = (1 - speed) * BLOCK_FRAMES
    reach = int(abs(1 - speed) * (_FADE_FRAMES + 2 * BLOCK_FRAMES))
    least = max(frames_of(milliseconds), LEAST_LOOP + 2) + (reach if speed > 1 else 0)
    room = _SEARCH_FRAMES + reach + 128
    if unit.fresh:
        shifter.delay = least
    if shifter.fading == 0 and not least <= shifter.delay <= least + room + _SEARCH_FRAMES:
        target = _best_splice(unit, line, int(shifter.delay), least + (room - 1 if speed > 1 else 0))
        shifter.old_delay, shifter.delay, shifter.fading = shifter.delay, target + shifter.delay % 1, 1
    before = shifter.fading
    shifter.fading = max(before - BLOCK_FRAMES / _FADE_FRAMES, 0.0)
    clear(row)
    _add_run(unit, line, shifter.delay, speed, 1.0 - before, 1.0 - shifter.fading, row)
    if before:
        _add_run(unit, line, shifter.old_delay, speed, before, shifter.fading, row)
    shifter.delay, shifter.old_delay = (
        max(shifter.delay + drift, 1.0),
        max(shifter.old_delay + drift, 1.0) * (before > 0),
    )


@kernel
def change_pitch(unit: Record) -> None:
    s = unit.settings
    for side in range(2):
        _shift(unit, side, 100 * s.semitones + (s.cents2 if side else s.cents1), s.delay1_ms)
        add(
            unit.wet[side],
            unit.spare[side],
            ramp_to(unit, unit.work.feedback[side], 0.9 * s.feedback),
            0.9 * s.feedback,
        )
        write(unit, long_line(unit, side), unit.wet[side])
    clear(unit.wet)
    for voice in range(2):
        gains = pan_gains(((s.pan2 if voice else s.pan1) - 64) / 63)
        for side in range(2):
            gain = gains[side] * (s.level2 if voice else s.level1) / 127 * 0.5
            add(unit.wet[side], unit.spare[voice], ramp_to(unit, unit.work.pitch.gains[voice, side], gain), gain)


@kernel
def detune(unit: Record) -> None:
    s = unit.settings
    for side in range(2):
        _shift(unit, side, -s.cents1 if side else s.cents1, s.delay2_ms if side else s.delay1_ms)
        write(unit, long_line(unit, side), unit.wet[side])
    copy(unit.wet, unit.spare)
    amplify(unit, unit.work.level, math.sqrt(0.5))
