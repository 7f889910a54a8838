"""Chorus, Celeste, Symphonic and Flanger: taps swept by one triangle LFO."""

import math

from emu.effects import swept
from emu.effects.lines import GUARD, LEAST_LOOP, add_sweep, line_at, write
from emu.effects.signals import FRAMES_PER_MS, advance_lfo, amplify, triangle
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.kernel.rows import clear, copy

_LINE = 4096
FLANGER_FRAMES = 512 / 127
"""How far a step of depth sweeps a flanger's tap. A chorus's goes twice as far."""
_CHORUS, _CELESTE, _SYMPHONIC = range(3)
_TAP_SPACING = 64
_QUICKER = 8
"""How many times as fast the Symphonic's second sweep is."""


@kernel
def process_chorus(unit: Record) -> None:
    """A chorus has one tap a side, and the others two. Each side's first feeds back."""
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    count = 1 if s.shape == _CHORUS else 2
    level = math.sqrt((1 - s.feedback**2) / count)
    copy(unit.spare, unit.wet)
    clear(unit.wet)
    for side in range(2):
        line, loop = line_at(unit, side * (_LINE + GUARD), _LINE), unit.work.chorus.loops[side]
        for index in range(count):
            own = phase + (side + 2 * index) / (2 * count)
            sweep = (5 * triangle(own) + 3 * triangle((_QUICKER - 1) * phase + own)) / 8
            sweep = sweep if s.shape == _SYMPHONIC else 2 * triangle(own)
            delay = 2 + FRAMES_PER_MS * s.delay1_ms + FLANGER_FRAMES * s.depth * sweep + index * _TAP_SPACING
            if index == 0:
                if s.feedback or loop.gain or unit.fresh:
                    add_sweep(unit, line, loop, max(delay, LEAST_LOOP + 1.0), s.feedback, unit.spare[side])
                write(unit, line, unit.spare[side])
            gain = level * (1 - s.am_depth / 127 * triangle(own + 0.25))
            add_sweep(unit, line, unit.work.sweeps[side, index], delay, gain, unit.wet[side])


@kernel
def process_flanger(unit: Record) -> None:
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    for side in range(2):
        frames = FLANGER_FRAMES * s.depth * triangle(phase + side * s.phase_degrees / 360)
        swept.sweep(unit, side, s.delay1_ms + frames / FRAMES_PER_MS, 0.0, 8.0)
    amplify(unit, unit.work.level, math.sqrt(1 - s.feedback**2))
