"""Early Reflections, Gate Reverb and Reverse Gate: a pattern of taps on one line."""

import math

import numpy as np

from emu.effects import diffusion
from emu.effects.lines import aim_tap, damping_of, frames_of, sum_taps
from emu.effects.state import EARLY_TAPS
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.kernel.rows import clear

_INPUT_DELAYS, _OUTPUT_DELAYS = (113, 277), (421, 487)
"""Of the all-passes, in frames."""

# By pattern: ms for each unit of Room Size, how the taps crowd (above 1, towards the start), how unevenly they are
# spaced, and the level in dB at the end with Liveness in the middle.
_PATTERNS = (
    (26, 1.0, 0.7, -14),  # S-H
    (48, 0.8, 0.7, -11),  # L-H
    (40, 1.0, 1.0, -3),  # Rdm
    (44, 0.9, 0.6, 16),  # Rvs
    (24, 1.3, 0.5, -9),  # Plt
    (42, 1.0, 0.08, -12),  # Spr
    (62, 1.0, 0.8, -2),  # Gate Reverb, types A and B
    (80, 1.15, 0.6, -5),
    (62, 0.9, 0.8, 18),  # Reverse Gate, types A and B
    (80, 0.75, 0.6, 24),
)
_SPAN_MS, _, _, _END_DB = np.array(_PATTERNS).T.copy()
_SCATTER = (np.arange(len(_PATTERNS) * 2 * EARLY_TAPS) ** 2 * (math.sqrt(5) - 1) / 2 % 1).reshape(-1, 2, EARLY_TAPS)
_NUMBERS = np.arange(EARLY_TAPS)
_TIMES = np.array(
    [
        ((_NUMBERS + uneven * (scatter - 0.5) * (_NUMBERS > 0)) / (EARLY_TAPS - 0.5)) ** crowding
        for (_, crowding, uneven, _), scatter in zip(_PATTERNS, _SCATTER, strict=True)
    ]
)
_SIGNS = np.where(_SCATTER * 37 % 1 < 0.5, 1.0, -1.0)


@kernel
def design(unit: Record) -> None:
    s = unit.settings
    pattern = int(s.shape + s.reflection_type)
    span_ms, initial = 4 + _SPAN_MS[pattern] * s.room_size, max(frames_of(s.delay1_ms), 2)
    end_db = _END_DB[pattern] + 2.4 * (s.liveness - 5)
    aim_tap(unit.work.loops[0], initial + frames_of(span_ms), s.feedback)
    unit.work.loops[0].wanted_damping = damping_of(s.high_damp)
    for side in range(2):
        times, power = _TIMES[pattern, side], 0.0
        for time in times:
            power += 10 ** (end_db * time / 10)
        for index in range(EARLY_TAPS):
            gain = 10 ** (end_db * times[index] / 20) * math.sqrt((1 - s.feedback**2) / power)
            tap = unit.work.reverb.early[side, index]
            aim_tap(tap, initial + frames_of(span_ms * times[index]), gain * _SIGNS[pattern, side, index])
            tap.wanted_damping = damping_of(s.high_damp) * times[index]


@kernel
def process(unit: Record) -> None:
    s = unit.settings
    for index in range(2):
        diffusion.diffuse(unit, index, _INPUT_DELAYS[index], 0.3 + 0.04 * s.diffusion, s.diffusion, unit.wet[0])
    diffusion.enter(unit)
    clear(unit.wet)
    for side in range(2):
        sum_taps(unit, diffusion.input_line(unit), unit.work.reverb.early[side], unit.wet[side])
        diffusion.diffuse(unit, 2 + side, _OUTPUT_DELAYS[side], 0.4 + 0.1 * s.density, s.density, unit.wet[side])
