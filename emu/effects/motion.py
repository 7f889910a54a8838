"""Rotary Speaker, Tremolo and Auto Pan: gains, and small delays, moved by an LFO."""

import math

from emu.effects import filters
from emu.effects.dynamics import kept
from emu.effects.lines import GUARD, add_sweep, line_at, write
from emu.effects.signals import FRAMES_PER_MS, advance_lfo, pan_gains, ramp_to, swell, triangle
from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.kernel.rows import add, clear, copy, scale

_LINE = 512
_ROTARY_GAIN = 2.0
"""It more than makes up for the deep cuts of the type's default EQ, as on the unit."""
_SWING, _RIGHTWARD, _LEFTWARD, _LEFT_TURN, _RIGHT_TURN, _JUMP = range(6)
_DUAL = 2
"""The rotary's shape in which the drum and the horn each have two speeds."""


@inline
def _speed(unit: Record, horn: int) -> float:
    """In the two-way type the drum turns more slowly. In the dual one each takes its own time to change speed."""
    s = unit.settings
    if s.shape != _DUAL:
        return s.lfo_hz * (0.85 if s.shape and not horn else 1.0)
    slow, fast, time = (s.horn_hz, s.fast_horn_hz, s.horn_time) if horn else (s.lfo_hz, s.fast_hz, s.rotor_time)
    ramp, wanted = unit.work.rotary.hertz[horn], fast if s.fast else slow
    ramp.last = wanted + (ramp_to(unit, ramp, wanted) - wanted) * kept(50 + 20 * time)
    return ramp.last


@kernel
def design_rotary(unit: Record) -> None:
    filters.design(unit.work.low_pass, filters.LOW_PASS, unit.settings.corner_hz, 0.5, 0.0)


@kernel
def process_rotary(unit: Record) -> None:
    """A drum below the crossover and a horn above it, each nearing and leaving two microphones."""
    s = unit.settings
    copy(unit.spare, unit.wet)
    filters.run(unit.work.low_pass, unit.spare)
    add(unit.wet[0], unit.spare[0], -1.0, -1.0)
    write(unit, line_at(unit, 0, _LINE), unit.spare[0])
    write(unit, line_at(unit, _LINE + GUARD, _LINE), unit.wet[0])
    clear(unit.wet)
    for horn in range(2):
        phase = advance_lfo(unit.work.rotary.rotors[horn], _speed(unit, horn))
        depth = math.sqrt((s.horn_depth if s.shape and horn else s.depth) / 127) * (1.0 if horn else 0.6)
        level = min(((s.balance - 1) if horn else (127 - s.balance)) / 63, 1.0) * _ROTARY_GAIN / (1 - 0.4 * depth)
        if s.shape == _DUAL:  # whose EQ cuts nothing
            level /= _ROTARY_GAIN
        for side in range(2):
            away = swell(phase + side * s.phase_degrees / 360)
            delay, gain = 2 + FRAMES_PER_MS * 0.9 * depth * away, level * (1 - 0.85 * depth * away)
            line = line_at(unit, horn * (_LINE + GUARD), _LINE)
            add_sweep(unit, line, unit.work.sweeps[side, horn], delay, gain, unit.wet[side])


@kernel
def process_tremolo(unit: Record) -> None:
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    depth = s.am_depth / 127
    for side in range(2):
        line, dip = line_at(unit, side * (_LINE + GUARD), _LINE), swell(phase + side * s.phase_degrees / 360)
        write(unit, line, unit.wet[side])
        clear(unit.wet[side])
        delay, gain = 2 + FRAMES_PER_MS * 3 * s.depth / 127 * dip, (1 - depth * dip) / (1 - 0.35 * depth)
        add_sweep(unit, line, unit.work.sweeps[side, 0], delay, gain, unit.wet[side])


@kernel
def process_auto_pan(unit: Record) -> None:
    """It only attenuates: the side that the sound is on stays at unity."""
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    across, back = 2 * triangle(phase) - 1, triangle(2 * phase)
    if s.pan_direction == _RIGHTWARD or s.pan_direction == _LEFTWARD:
        across = (2 * phase - 1) * (1 if s.pan_direction == _RIGHTWARD else -1)
        back = abs(across)
    elif s.pan_direction == _LEFT_TURN or s.pan_direction == _RIGHT_TURN:
        across, back = math.sin(2 * math.pi * phase) * (1 if s.pan_direction == _RIGHT_TURN else -1), swell(phase)
    elif s.pan_direction == _JUMP:
        across, back = min(max((2 if s.shape else 8) * across, -1.0), 1.0), triangle(phase + 0.25)
    across = min(max(across * (1 + s.squareness / 4), -1.0), 1.0)  # Auto Pan 2's LFO Wave squares it
    gains = pan_gains(across * s.pan_depth / 127)
    for side in range(2):
        gain = gains[side] / max(gains) * (1 - 0.75 * back * s.rear_depth / 127)
        if not unit.fresh:  # rounds the jump of a one-way sweep
            gain += 0.6 * (unit.work.side_gains[side].last - gain)
        scale(unit.wet[side], ramp_to(unit, unit.work.side_gains[side], gain), gain)
