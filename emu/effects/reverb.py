"""Hall, Room, Stage, Plate, and the rooms with dimensions.

The chip's order is kept: all-passes, initial delay, early taps, and a damped tank. Its tank of four combs rings, so
this one is a feedback delay network of sixteen lines, mixed by a Hadamard matrix. Half of the matrix turns
slowly, which keeps its energy but lets no resonance settle.
"""

import math

import numpy as np

from emu.effects import diffusion
from emu.effects.lines import (
    GUARD,
    add_tap,
    aim_tap,
    damp_tap,
    fetch,
    frames_of,
    index_of,
    line_at,
    put,
    read_tap,
    seal,
)
from emu.effects.signals import advance_lfo
from emu.effects.state import TANK_LINES
from emu.kernel.jit import inline, kernel, view
from emu.kernel.records import LANES, Record
from emu.kernel.rows import clear, ramp_at
from emu.kernel.simd import Vector, load, store
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE

_LINE, _PRE_DELAY = 4096, 16384
_EARLY = 6
_FIRST_SPACE = 4
_LEVEL = 0.7
_TURN_HZ = 0.7
_TIME_SCALE = 0.86
"""The unit's tail is shorter than its Reverb Time says: Hall 1's 2.1 s measures about 1.8."""

# By shape: the shortest and longest line in frames, the early reflections' span in ms and their level, and how much
# of High Damp's ratio the air leaves. The lengths of the last four are scaled by their dimensions.
_SHAPES = np.array(
    [
        (1150, 3950, 78, 0.8, 0.6),  # hall
        (480, 2150, 27, 1.0, 0.55),  # room
        (850, 3150, 49, 1.1, 0.75),  # stage
        (300, 2900, 9, 0.4, 1.0),  # plate
        (700, 2600, 50, 1.0, 0.95),  # white room
        (1500, 3900, 110, 0.9, 0.6),  # tunnel
        (2000, 3950, 150, 1.2, 0.5),  # canyon
        (600, 2300, 36, 1.2, 0.45),  # basement
    ]
)
_EARLY_TIMES = np.array([(0, 0.19, 0.34, 0.57, 0.73, 0.95), (0, 0.13, 0.41, 0.52, 0.81, 1.0)])
_EARLY_GAINS = np.array([(0.42, 0.5, -0.44, 0.38, -0.33, 0.28), (0.42, -0.52, 0.43, 0.39, 0.31, -0.27)])
_JITTER = np.array([0.3, -0.8, 0.5, 0.9, -0.4, -0.1, 0.7, -0.6, 0.2, -0.9, 0.8, -0.3, 0.1, -0.7, 0.6, -0.5])
_DENSITY_DELAYS = np.array([239, 347, 461, 613])

_PRIME_FROM = np.array(
    [next(p for p in range(max(n, 2), 2 * n + 3) if all(p % d for d in range(2, 65) if d < p)) for n in range(4050)]
)
"""Lengths with no common factor keep the echoes from piling up."""

# By reach: what a tap's damping of 1 takes off at 1 kHz, where Reverb Time holds, and at 6 kHz, where High Damp does.
_LOSS_1K, _LOSS_6K = (2 - 2 * np.cos(2 * np.pi * hertz * np.arange(4) / SAMPLE_RATE) for hertz in (1000, 6000))


@view
def _tank_line(unit: Record, index: int) -> np.ndarray:
    return line_at(unit, diffusion.FIRST_FREE + _PRE_DELAY + GUARD + index * (_LINE + GUARD), _LINE)


@kernel
def _size(settings: Record, index: int) -> float:
    """The lines and the reflections take turns to follow the width, the height and the depth."""
    if settings.shape < _FIRST_SPACE:
        return 1.0
    metres = settings.width_m * 2 if index % 3 == 0 else settings.height_m if index % 3 == 1 else settings.depth_m
    return min((0.3 + 0.7 * (metres / 30) ** 0.6) * (1 + _JITTER[index] * settings.wall_vary / 150), 1.0)


@kernel
def design(unit: Record) -> None:
    s, taps = unit.settings, unit.work.reverb.tank_taps
    shortest, longest, span_ms, early_level, air = _SHAPES[int(s.shape)]
    energy_kept = 0.0
    for index in range(TANK_LINES):
        place = (index * 5 % TANK_LINES + 0.3 * _JITTER[index]) / (TANK_LINES - 1)
        length = _PRIME_FROM[int(min(shortest * (longest / shortest) ** place * _size(s, index), 4040.0))]
        gain = 10 ** (-3 * length / (SAMPLE_RATE * s.time_s * _TIME_SCALE))
        loss, reach = 1 - gain ** (1 / (s.high_damp * air) - 1), 1
        while reach <= index % 3 and loss > 0.25 * _LOSS_6K[reach]:  # the others catch what a wide reach lets by
            reach += 1
        damping = min(loss / _LOSS_6K[reach], 0.25)
        aim_tap(taps[index], length, min(gain / (1 - damping * _LOSS_1K[reach]), gain**0.3))
        damp_tap(taps[index], damping, reach)
        energy_kept += gain * gain / TANK_LINES

    # The tail's energy is made to grow only gently with its length.
    level = _LEVEL * math.sqrt(1 - s.feedback**2)
    early, tail = level * min((127 - s.balance) / 63, 1.0), level * min((s.balance - 1) / 63, 1.0)
    tail *= math.sqrt(2 * (1 - energy_kept) / max(energy_kept, 0.05)) * (s.time_s / 2) ** 0.2
    initial = max(frames_of(s.delay1_ms), 1)
    aim_tap(unit.work.loops[0], initial, s.feedback)
    aim_tap(unit.work.reverb.tail, initial + frames_of(s.delay2_ms), tail)
    for index in range(2 * _EARLY):
        side, number = divmod(index, _EARLY)
        delay = initial + frames_of(span_ms * _EARLY_TIMES[side, number] * _size(s, index))
        aim_tap(unit.work.reverb.early[side, number], delay, 0.5 * early * early_level * _EARLY_GAINS[side, number])


@inline
def _hadamard(a: Vector, b: Vector, c: Vector, d: Vector) -> tuple[Vector, Vector, Vector, Vector]:
    return (a + b) + (c + d), (a - b) + (c - d), (a + b) - (c + d), (a - b) - (c - d)


@inline
def _four_lines(tank: np.ndarray, first: int, frame: int) -> tuple[Vector, Vector, Vector, Vector]:
    at, n = first * BLOCK_FRAMES + frame, BLOCK_FRAMES
    return _hadamard(load(tank, at), load(tank, at + n), load(tank, at + 2 * n), load(tank, at + 3 * n))


@kernel
def process(unit: Record) -> None:
    taps, tank, feed = unit.work.reverb.tank_taps, unit.work.reverb.tank, unit.spare[0]
    pre_delay = line_at(unit, diffusion.FIRST_FREE, _PRE_DELAY)
    diffusion.enter(unit, pre_delay, 1.0)
    clear(unit.wet)
    for index in range(2 * _EARLY):
        add_tap(unit, pre_delay, unit.work.reverb.early[index // _EARLY, index % _EARLY], unit.wet[index // _EARLY])
    clear(feed)
    add_tap(unit, pre_delay, unit.work.reverb.tail, feed)
    diffusion.thicken(unit, 2, _DENSITY_DELAYS, feed)

    for index in range(TANK_LINES):
        later = min(index + 3, TANK_LINES - 1)
        fetch(unit, _tank_line(unit, later), taps[later].delay + 1)
        fetch(unit, _tank_line(unit, index), 0)
        read_tap(unit, _tank_line(unit, index), taps[index], tank[index])
    start = index_of(unit, _tank_line(unit, 0), 0)
    before = 2 * math.pi * unit.work.lfo.phase
    after = 2 * math.pi * advance_lfo(unit.work.lfo, _TURN_HZ)
    sines, cosines = (math.sin(before), math.sin(after)), (math.cos(before), math.cos(after))
    for frame in range(0, BLOCK_FRAMES, LANES):
        sine, cosine = ramp_at(sines[0], sines[1], frame), ramp_at(cosines[0], cosines[1], frame)
        a, b, c, d = (
            _four_lines(tank, 0, frame),
            _four_lines(tank, 4, frame),
            _four_lines(tank, 8, frame),
            _four_lines(tank, 12, frame),
        )
        # Mixtures of the lines that are orthogonal, so that the sides differ, and that the matrix spreads evenly.
        left, right = a[0] + b[1] + c[2] + d[3], a[1] + b[0] + c[3] + d[2]
        store(unit.wet, frame, load(unit.wet, frame) + 0.707 * left)
        store(unit.wet, BLOCK_FRAMES + frame, load(unit.wet, BLOCK_FRAMES + frame) + 0.707 * right)
        x = load(feed, frame)
        for column in range(4):
            turned = cosine * a[column] + sine * b[column], cosine * b[column] - sine * a[column]
            mixed = _hadamard(turned[0], turned[1], c[column], d[column])
            for row in range(4):
                sign = 1.0 if 0x9A4B >> (4 * column + row) & 1 else -1.0
                put(_tank_line(unit, 4 * column + row), start + frame, 0.25 * (mixed[row] + sign * x))
    for index in range(TANK_LINES):
        seal(_tank_line(unit, index), start)
