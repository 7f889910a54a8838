"""Delay L,C,R, Delay L,R, Echo, Cross Delay, Karaoke and Ambience: taps on one or two lines with feedback."""

import numpy as np

from emu.effects.lines import LEAST_LOOP, LONG, add_tap, aim_tap, damping_of, feed_back, frames_of, long_line
from emu.effects.signals import narrow, ramp_to
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.kernel.rows import clear, copy, scale
from emu.memory.catalogues.effect_types import Algorithm
from emu.memory.models import BLOCK_FRAMES

_BOTH = 2
"""Input Select."""
_ECHO_LEVEL = 0.8
"""Both the unit's inserted echoes and the recordings that use a delay as a System effect ask for less than unity."""
_LONGEST = 2 * LONG - BLOCK_FRAMES


@kernel
def _aim_pair(taps: np.ndarray, left_ms: float, right_ms: float, left: float, right: float) -> None:
    aim_tap(taps[0], min(max(frames_of(left_ms), 1), _LONGEST), left)
    aim_tap(taps[1], min(max(frames_of(right_ms), 1), _LONGEST), right)


@kernel
def design(unit: Record, algorithm: int) -> None:
    s = unit.settings
    first, second, loop = (s.delay1_ms, s.delay2_ms), (s.delay3_ms, s.delay4_ms), (s.delay1_ms, s.delay2_ms)
    feedback, left, right = (s.feedback, s.feedback * s.stereo_input), _ECHO_LEVEL, _ECHO_LEVEL
    if algorithm == Algorithm.DELAY_LCR:
        second, loop = (s.delay3_ms, s.delay3_ms), (s.delay4_ms, s.delay4_ms)
    elif algorithm == Algorithm.DELAY_LR:
        loop = (s.delay3_ms, s.delay4_ms)
        if not s.stereo_input:  # its two taps share the feedback
            feedback = (s.feedback / 2, s.feedback / 2)
    elif algorithm == Algorithm.ECHO:
        feedback = (s.feedback, s.feedback2)
    elif algorithm == Algorithm.CROSS_DELAY:  # each line is heard on, and feeds, the other side
        first = loop = (s.delay2_ms, s.delay1_ms)
    elif algorithm == Algorithm.KARAOKE:
        first = loop = (s.delay1_ms, s.delay1_ms)
        left = right = 0.55
    else:
        first, left, right = (s.delay1_ms, s.delay1_ms), 0.7, -0.7 if s.inverse else 0.7
    if s.driven:  # Delay Mix adds the echoes to the clipped sound
        left = right = s.delay_mix / 127
    _aim_pair(unit.work.loops, loop[0], loop[1], feedback[0], feedback[1])
    _aim_pair(unit.work.delay.first, first[0], first[1], left, right)
    level = _ECHO_LEVEL * s.second_level / 127
    _aim_pair(unit.work.delay.second, second[0], second[1], level, level)
    for side in range(2):
        tap = unit.work.loops[side]
        tap.wanted_damping = damping_of(s.high_damp)
        if algorithm == Algorithm.CROSS_DELAY or (side and not s.stereo_input):  # it is read before the write
            tap.wanted_delay = max(tap.wanted_delay, LEAST_LOOP)


@kernel
def _select_input(unit: Record) -> None:
    """The Cross Delay's L and R both take the whole input, and choose the side that it starts on."""
    select, gains = unit.settings.input_select, unit.work.side_gains
    narrow(unit.spare, 1.0 if select == _BOTH else 0.0)
    for side in range(2):
        gain = 0.0 if select == 1 - side else 1.0
        scale(unit.spare[side], ramp_to(unit, gains[side], gain), gain)


@kernel
def process(unit: Record, algorithm: int) -> None:
    """A type with a mono input has one line."""
    work, crossed, stereo = unit.work, int(algorithm == Algorithm.CROSS_DELAY), int(unit.settings.stereo_input)
    copy(unit.spare, unit.wet)
    if crossed:
        _select_input(unit)
    if not stereo:
        add_tap(unit, long_line(unit, 0), work.loops[1], unit.spare[0])
    for side in range(1 + stereo):
        feed_back(unit, long_line(unit, side ^ crossed), work.loops[side], unit.spare[side], long_line(unit, side))
    if not unit.settings.driven:
        clear(unit.wet)
    for side in range(2):
        add_tap(unit, long_line(unit, side * stereo ^ crossed), work.delay.first[side], unit.wet[side])
        add_tap(unit, long_line(unit, side * stereo), work.delay.second[side], unit.wet[side])
