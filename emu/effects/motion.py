"""Rotary Speaker, Tremolo and Auto Pan: gains, and small delays, moved by an LFO."""

import numpy as np

from emu.effects import filters
from emu.effects.chorus import FLANGER_FRAMES
from emu.effects.dynamics import kept
from emu.effects.lines import GUARD, add_sweep, line_at, write
from emu.effects.signals import advance_lfo, ramp_to, swell, triangle
from emu.kernel.jit import inline, kernel, view
from emu.kernel.records import Record
from emu.kernel.rows import add, clear, copy

_LINE = 512
_DOPPLER_FRAMES = FLANGER_FRAMES / 4
_ROTARY_GAINS = (1.6, 2.2, 1.1)
"""By shape. They more than make up for the cuts of the types' default EQ, as on the unit. The dual one has none."""
_TREMOLO_GAIN = 1.4
# By Pan Direction: the phase of each side in degrees, whether it turns, and how steeply it crosses over.
_DIRECTIONS = np.array([(0, 180, 0, 1), (60, 0, 0, 1), (0, 60, 0, 1), (90, 0, 1, 1), (0, 90, 1, 1), (0, 180, 0, 8.0)])
_DUAL = 2
"""The rotary's shape in which the drum and the horn each have two speeds."""


@view
def _line(unit: Record, index: int) -> np.ndarray:
    return line_at(unit, index * (_LINE + GUARD), _LINE)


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
def _swing(unit: Record, side: int, line: int, away: float, doppler: float, tremolo: float, level: float) -> None:
    """Add a tap that gets later and quieter as its sound moves away, from 0 to 1."""
    delay, gain = 2 + _DOPPLER_FRAMES * doppler * away, level * (1 - tremolo * away)
    add_sweep(unit, _line(unit, line), unit.work.sweeps[side, line], delay, gain, unit.wet[side])


@kernel
def process_rotary(unit: Record) -> None:
    """Two rotors, each nearing and leaving two microphones. Only the two-way types have a crossover between them."""
    s = unit.settings
    copy(unit.spare, unit.wet)
    if s.shape:
        filters.run(unit.work.low_pass, unit.spare)
        add(unit.wet[0], unit.spare[0], -1.0, -1.0)
    write(unit, _line(unit, 0), unit.spare[0])
    write(unit, _line(unit, 1), unit.wet[0])
    clear(unit.wet)
    for horn in range(2):
        phase = advance_lfo(unit.work.rotary.rotors[horn], _speed(unit, horn)) + horn / 4
        depth = s.horn_depth if s.shape and horn else s.depth
        level = min(((s.balance - 1) if horn else (127 - s.balance)) / 63, 1.0) * _ROTARY_GAINS[int(s.shape)]
        for side in range(2):
            _swing(unit, side, horn, swell(phase + side * s.phase_degrees / 360), depth, min(depth / 64, 0.5), level)


@inline
def _take_sides(unit: Record) -> None:
    for side in range(2):
        write(unit, _line(unit, side), unit.wet[side])
    clear(unit.wet)


@kernel
def process_tremolo(unit: Record) -> None:
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    _take_sides(unit)
    for side in range(2):
        _swing(unit, side, side, swell(phase + side * s.phase_degrees / 360), s.depth, s.am_depth / 127, _TREMOLO_GAIN)


@kernel
def process_auto_pan(unit: Record) -> None:
    """A tremolo whose sides are out of step. F/R Depth is a Doppler shift, which only the turning directions have."""
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    left, right, turns, steepness = _DIRECTIONS[int(s.pan_direction)]
    steepness = (min(steepness, 2.0) if s.shape else steepness) * (1 + s.squareness / 4)
    _take_sides(unit)
    for side in range(2):
        away = 0.5 + steepness * (triangle(phase + (right if side else left) / 360) - 0.5)
        _swing(unit, side, side, min(max(away, 0.0), 1.0), turns * s.rear_depth, s.pan_depth / 127, 1.0)
