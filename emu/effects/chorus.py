"""Chorus, Celeste, Symphonic and Flanger: taps swept by one triangle LFO."""

import math

from emu.effects.lines import GUARD, LEAST_LOOP, add_sweep, index_of, line_at, write, write_frame
from emu.effects.signals import FRAMES_PER_MS, advance_lfo, ramp_to, triangle
from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.kernel.rows import clear, copy
from emu.memory.models import BLOCK_FRAMES

_LINE = 4096
_CHORUS_MS_PER_STEP, _FLANGER_MS_PER_STEP = 1 / 3.2, 1 / 6.4
_CELESTE_SPACING_MS = 1.3
"""A celeste's taps stand apart, so that they do not cancel as they cross."""


@inline
def _delay(settings: Record, ms_per_step: float, phase: float) -> float:
    return 2 + FRAMES_PER_MS * (settings.delay1_ms + settings.depth * ms_per_step * triangle(phase))


@kernel
def process_chorus(unit: Record) -> None:
    """The sides take the taps in turn, and share an odd one. Each side's first feeds back."""
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    phases = int(s.phases)
    count = (phases + 1) // 2
    level = (0.9 if s.shape else 0.7) * math.sqrt((1 - s.feedback**2) / count)
    copy(unit.spare, unit.wet)
    clear(unit.wet)
    for side in range(2):
        line, sweeps = line_at(unit, side * (_LINE + GUARD), _LINE), unit.work.sweeps[side]
        loop = unit.work.chorus.loops[side]
        if s.feedback or loop.gain or unit.fresh:
            delay = max(_delay(s, _CHORUS_MS_PER_STEP, phase + side / phases), LEAST_LOOP + 1.0)
            add_sweep(unit, line, loop, delay, s.feedback, unit.spare[side])
        write(unit, line, unit.spare[side])
        for index in range(count):
            number = min(2 * index + side, phases - 1)
            own = phase + number / phases
            delay = _delay(s, _CHORUS_MS_PER_STEP, own) + s.shape * min(number, 2) * _CELESTE_SPACING_MS * FRAMES_PER_MS
            gain = level * (1 - s.am_depth / 127 * triangle(own + 0.25))
            add_sweep(unit, line, sweeps[index], min(delay, _LINE - GUARD), gain, unit.wet[side])


@kernel
def process_flanger(unit: Record) -> None:
    """One tap a side, frame by frame, since its feedback loop may be very short."""
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    level = math.sqrt(1 - s.feedback**2)
    for side in range(2):
        line, row = line_at(unit, side * (_LINE + GUARD), _LINE), unit.wet[side]
        end = _delay(s, _FLANGER_MS_PER_STEP, phase + side * s.phase_degrees / 360)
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
