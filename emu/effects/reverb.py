"""Hall, Room, Stage, Plate, and the rooms with dimensions, in the chip's structure. The lengths are ours.

input line -+-> four early taps a side ---------------------------------------+-> two all-passes a side
            +-> two all-passes -> six damped combs -> a tap in each, a side --+
"""

import math

import numpy as np

from emu.effects import diffusion
from emu.effects.lines import GUARD, LEAST_LOOP, add_tap, aim_tap, damping_of, frames_of, line_at, put, sum_taps, tapped
from emu.effects.signals import ramp_to, squared_balance
from emu.effects.state import COMBS
from emu.kernel.jit import inline, kernel, view
from emu.kernel.records import Record
from emu.kernel.rows import clear, load_row, ramp
from emu.kernel.simd import store
from emu.memory.models import SAMPLE_RATE

_LINE = 4096
_EARLY = 4
_FIRST_SPACE = 4
_FRAMES_PER_METRE, _FRAMES_PER_WALL_VARY = 130, 27
_TAIL_LEVEL, _EARLY_LEVEL = 1.7, 0.35
_TIME_SCALE = 0.86
"""The unit's tail is shorter than its Reverb Time says: Hall 1's 2.1 s measures about 1.8."""

# In frames, for Hall, Room, Stage and Plate. They are primes, which keeps the echoes from piling up.
_COMB_LENGTHS = np.array(
    [
        (2411, 2687, 3001, 3313, 3631, 3947),
        (1259, 1451, 1637, 1861, 2099, 2357),
        (1877, 2129, 2399, 2693, 3019, 3371),
        (1493, 1823, 2203, 2657, 3191, 3779),
    ]
)
# By shape: the two input all-passes and the two output ones in frames, and the early taps' span in ms and level.
_SHAPES = np.array(
    [
        (907, 1433, 557, 1039, 78, 0.8),  # hall
        (487, 787, 307, 563, 27, 1.0),  # room
        (709, 1153, 443, 829, 49, 1.1),  # stage
        (613, 1021, 379, 733, 9, 0.4),  # plate
        (613, 1021, 379, 733, 50, 1.0),  # white room
        (907, 1433, 557, 1039, 110, 0.9),  # tunnel
        (907, 1433, 557, 1039, 150, 1.2),  # canyon
        (487, 787, 307, 563, 36, 1.2),  # basement
    ]
)
# Where the left side taps each comb and the early span, as a share of it, and how far the right's is from that at the
# greatest Diffusion.
_COMB_TAPS = np.array([(0.03, 0.4), (0.52, -0.45), (0.2, 0.55), (0.83, -0.58), (0.37, 0.47), (0.66, -0.31)])
_EARLY_TAPS = np.array([(0, 0.11), (0.29, 0.12), (0.62, -0.09), (0.93, -0.14)])
_EARLY_GAINS = np.array([0.58, -0.53, 0.47, 0.4])


@view
def _comb_line(unit: Record, index: int) -> np.ndarray:
    return line_at(unit, diffusion.FIRST_FREE + index * (_LINE + GUARD), _LINE)


@inline
def _comb_length(settings: Record, index: int) -> int:
    """Width, Height and Depth each have two combs, of which Wall Vary lengthens the second."""
    if settings.shape < _FIRST_SPACE:
        return _COMB_LENGTHS[int(settings.shape), index]
    metres = (settings.width_m, settings.height_m, settings.depth_m)[index // 2]
    frames = _FRAMES_PER_METRE * metres + index % 2 * _FRAMES_PER_WALL_VARY * settings.wall_vary
    return min(max(int(frames), LEAST_LOOP), _LINE - GUARD)


@inline
def _loop_gain(frames: float, seconds: float) -> float:
    return 10 ** (-3 * frames / (SAMPLE_RATE * seconds * _TIME_SCALE))


@kernel
def design(unit: Record) -> None:
    s, reverb, spread = unit.settings, unit.work.reverb, unit.settings.diffusion / 10
    span_ms, early_level = _SHAPES[int(s.shape), 4], _SHAPES[int(s.shape), 5]
    early, tail = squared_balance(s.balance)
    level, initial = math.sqrt(1 - s.feedback**2), max(frames_of(s.delay1_ms), 1)
    aim_tap(unit.work.loops[0], initial, s.feedback)
    aim_tap(reverb.tail, initial + frames_of(s.delay2_ms), _TAIL_LEVEL * level * tail)
    for index in range(COMBS):
        comb, length = reverb.combs[index], _comb_length(s, index)
        aim_tap(comb.loop, length, _loop_gain(length, s.time_s))
        comb.wanted_input = math.sqrt((1 - comb.loop.wanted_gain**2) / 24)  # so a longer tail has no more energy
        comb.loop.wanted_damping = damping_of(s.high_damp)
        place, offset = _COMB_TAPS[index, 0] if s.shape < _FIRST_SPACE else 0.5, _COMB_TAPS[index, 1]
        for side in range(2):
            aim_tap(comb.taps[side], int(length * ((place + side * spread * offset) % 1)), 1 - 2 * (index % 2))
    for index in range(4):  # they must die sooner than the combs
        most = _loop_gain(_SHAPES[int(s.shape), index], s.time_s / 3)
        reverb.all_pass_gains[index] = min(0.55 + 0.04 * s.density, most)
    for index in range(_EARLY):
        gain = _EARLY_LEVEL * level * early * early_level * _EARLY_GAINS[index]
        for side in range(2):
            place = _EARLY_TAPS[index, 0] + side * spread * _EARLY_TAPS[index, 1]
            aim_tap(reverb.early[side, index], initial + frames_of(span_ms * place), gain)


@kernel
def process(unit: Record) -> None:
    """Density switches the all-passes in, and at 3 all six are. It also raises their gain."""
    reverb, feed, line = unit.work.reverb, unit.spare[0], diffusion.input_line(unit)
    lengths, gains, density = _SHAPES[int(unit.settings.shape)], reverb.all_pass_gains, unit.settings.density
    diffusion.enter(unit)
    clear(feed)
    add_tap(unit, line, reverb.tail, feed)
    for index in range(2):
        diffusion.diffuse(unit, index, int(lengths[index]), gains[index], density - index, feed)
    left = right = ramp(0.0, 0.0)
    for index in range(COMBS):
        comb, comb_line = reverb.combs[index], _comb_line(unit, index)
        x = load_row(feed, 0) * ramp(ramp_to(unit, comb.input, comb.wanted_input), comb.wanted_input)
        put(unit, comb_line, x + tapped(unit, comb_line, comb.loop))
        left, right = left + tapped(unit, comb_line, comb.taps[0]), right + tapped(unit, comb_line, comb.taps[1])
    store(unit.wet[0], 0, left)
    store(unit.wet[1], 0, right)
    for side in range(2):
        sum_taps(unit, line, reverb.early[side, :_EARLY], unit.wet[side])
        for index in range(2, 4):
            amount = density - 2 * (index - 2)
            diffusion.diffuse(unit, index + 2 * side, int(lengths[index]), gains[index], amount, unit.wet[side])
