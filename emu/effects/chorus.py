"""Chorus, Celeste, Symphonic and Flanger: taps swept by one triangle LFO."""

import math

from emu.effects.lines import GUARD, LEAST_LOOP, add_sweep, index_of, line_at, write, write_frame
from emu.effects.signals import FRAMES_PER_MS, advance_lfo, ramp_to, triangle
from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.kernel.rows import clear, copy
from emu.memory.models import BLOCK_FRAMES

_LINE = 4096
FLANGER_FRAMES = 512 / 127
"""How far a step of depth sweeps a flanger's tap. A chorus's goes twice as far."""
_CHORUS, _CELESTE, _SYMPHONIC = range(3)
_TAP_SPACING = 64
_QUICKER = 8
"""How many times as fast the Symphonic's second sweep is."""


@inline
def _delay(settings: Record, sweep: float) -> float:
    return 2 + FRAMES_PER_MS * settings.delay1_ms + FLANGER_FRAMES * settings.depth * sweep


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
            delay = _delay(s, sweep) + index * _TAP_SPACING
            if index == 0:
                if s.feedback or loop.gain or unit.fresh:
                    add_sweep(unit, line, loop, max(delay, LEAST_LOOP + 1.0), s.feedback, unit.spare[side])
                write(unit, line, unit.spare[side])
            gain = level * (1 - s.am_depth / 127 * triangle(own + 0.25))
            add_sweep(unit, line, unit.work.sweeps[side, index], delay, gain, unit.wet[side])


@kernel
def process_flanger(unit: Record) -> None:
    """One tap a side, frame by frame, since its feedback loop may be very short."""
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    level = math.sqrt(1 - s.feedback**2)
    for side in range(2):
        line, row = line_at(unit, side * (_LINE + GUARD), _LINE), unit.wet[side]
        end = _delay(s, triangle(phase + side * s.phase_degrees / 360))
        start = end if unit.fresh else unit.work.sweeps[side, 0].delay
        end = min(max(end, start - 8), start + 8)
        unit.work.sweeps[side, 0].delay = end
        feedback = ramp_to(unit, unit.work.feedback[side], s.feedback)
        first_level = ramp_to(unit, unit.work.side_gains[side], level)
        index = index_of(unit, line, 0)
        for frame in range(BLOCK_FRAMES):
            t = (frame + 1) / BLOCK_FRAMES
            delay = start + t * (end - start)
            older = index_of(unit, line, int(delay) + 1 - frame)
            x = line[older + 1] + (delay - int(delay)) * (line[older] - line[older + 1])
            write_frame(line, index + frame, row[frame] + (feedback + t * (s.feedback - feedback)) * x)
            row[frame] = x * (first_level + t * (level - first_level))
