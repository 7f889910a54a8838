"""What follows the beat: the tempo delays' times, the tempo flanger's and phaser's LFO, and Slice."""

import math

import numpy as np

from emu.effects import distortion
from emu.effects.signals import pan_gains, ramp_to
from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.kernel.rows import scale

_START = 2
"""The LFO Phase Reset that is not by Key On."""
_LONGEST_MS = 1420
"""With the most Lag, what a line holds."""
# By Pan AEG Type: how many times it goes round in four beats, and for how much of a round it rises.
_ENVELOPES = np.array([(1, 0.02), (1, 0.98), (1, 0.5), (4, 0.05), (2, 0.5)])
_PAN_TURNS = np.array([1 / 2, 1 / 3, 1 / 4, 1 / 6, 1 / 8, 1 / 16, 3 / 8, 5 / 16, 2 / 5, 3 / 16])
"""By Pan Type: how much of a swing from side to side and back each slice moves on by."""


@inline
def _fitted(milliseconds: float) -> float:
    """Halved until it fits, which keeps it in time."""
    while milliseconds > _LONGEST_MS:
        milliseconds /= 2
    return milliseconds


@kernel
def design(unit: Record) -> None:
    """Note values become the times and rates that the plain effects take."""
    s = unit.settings
    s.lfo_hz = unit.targets.lfo_hz = 1000 / (s.beats1 * unit.beat_ms)
    if s.long_lines:
        left = s.delay3_ms = s.delay4_ms = _fitted(s.beats1 * unit.beat_ms)
        right = _fitted(s.beats2 * unit.beat_ms) if s.beats2 else left
        s.delay1_ms, s.delay2_ms = left + s.lag_ms - s.spread_ms / 2, right + s.lag_ms + s.spread_ms / 2


@inline
def reset_phase(unit: Record, struck: int) -> None:
    if unit.settings.phase_reset == _START:
        unit.work.lfo.phase = unit.beats / unit.settings.beats1
    elif struck:
        unit.work.lfo.phase = 0


@kernel
def cut_slices(unit: Record) -> None:
    s = unit.settings
    distortion.distort(unit, min(s.drive / 4, 1.0))
    slices = unit.beats / s.beats1
    number = math.floor(slices)
    rounds, rise = _ENVELOPES[int(s.aeg_type), 0], _ENVELOPES[int(s.aeg_type), 1]
    along = rounds * unit.beats / 4 + s.phase_degrees / 360
    along -= math.floor(along)
    envelope = min(along / rise, (1 - along) / (1 - rise))
    envelope += (1 - envelope) * s.aeg_min_level / 127
    level = (1.0 if slices - number < s.gate else s.divide_min_level / 127) * envelope
    gains = pan_gains(s.pan_depth / 63 * math.cos(2 * math.pi * number * _PAN_TURNS[int(s.pan_type)]))
    for side in range(2):
        gain = level * gains[side]
        if not unit.fresh:
            gain += 0.5 * (unit.work.side_gains[side].last - gain)
        scale(unit.wet[side], ramp_to(unit, unit.work.side_gains[side], gain), gain)
