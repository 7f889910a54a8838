"""V Flanger, Digital Scratch and every flanger's line: one tap a side, whose feedback loop may be very short."""

import math

from emu.effects.lines import index_of, long_line, write_frame
from emu.effects.signals import (
    FRAMES_PER_MS,
    advance_lfo,
    amplify,
    eased,
    pan_gains,
    ramp_to,
    random,
    swell,
    triangle,
)
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.kernel.rows import scale
from emu.memory.models import BLOCK_FRAMES

_SINE, _RANDOM = 1, 2
_FLANGER_MS, _SCRATCH_MS = 10, 250
"""Of sweep, at full depth."""


@kernel
def sweep(unit: Record, side: int, milliseconds: float, direct: float, most_frames: float) -> None:
    """The tap moves by `most_frames` in a block at the most. Analog Feel dulls and squeezes what the line holds."""
    s, line, row = unit.settings, long_line(unit, side), unit.wet[side]
    end = 2 + FRAMES_PER_MS * milliseconds
    start = end if unit.fresh else unit.work.sweeps[side, 0].delay
    end = unit.work.sweeps[side, 0].delay = min(max(end, start - most_frames), start + most_frames)
    before, index = ramp_to(unit, unit.work.feedback[side], s.feedback), index_of(unit, line, 0)
    follow, low = 2 * s.high_damp / (1 + s.high_damp) / (1 + s.analog_feel / 8), float(unit.work.swept.low[side])
    for frame in range(BLOCK_FRAMES):
        t = (frame + 1) / BLOCK_FRAMES
        delay = start + t * (end - start)
        older = index_of(unit, line, int(delay) + 1 - frame)
        x = line[older + 1] + (delay - int(delay)) * (line[older] - line[older + 1])
        x /= 1 + 0.2 * s.analog_feel * abs(x)
        low += follow * (x - low)
        write_frame(line, index + frame, row[frame] + (before + t * (s.feedback - before)) * low)
        row[frame] = direct * row[frame] + x
    unit.work.swept.low[side] = low


@kernel
def v_flanger(unit: Record) -> None:
    """Its wet sound holds the direct one, since the type starts fully wet."""
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    for side in range(2):
        own, wander = phase + side * s.phase_degrees / 360, unit.work.swept.wanders[side]
        own -= math.floor(own)
        if unit.fresh or own < wander.phase - 0.5:
            wander.start, wander.end = wander.end, 0.5 + 0.5 * random(unit)
        wander.phase = own
        wave = swell(own) if s.lfo_wave == _SINE else triangle(own)
        if s.lfo_wave == _RANDOM:
            wave = wander.start + (wander.end - wander.start) * swell(own / 2)
        sweep(unit, side, s.delay1_ms + _FLANGER_MS * s.depth / 127 * wave, 1.0, 8.0)
    amplify(unit, unit.work.level, math.sqrt((1 - s.feedback**2) / (2 - s.feedback**2)))


@kernel
def scratch(unit: Record) -> None:
    """The tap swings so far that the sound plays backwards and forwards, as a record under a hand."""
    s, work = unit.settings, unit.work.swept
    swing = _SCRATCH_MS * eased(unit, work.depth, s.depth) / 127 * swell(advance_lfo(work.swing, s.speed / 6))
    milliseconds = eased(unit, work.delay, s.delay1_ms) + swing
    gains = pan_gains(s.pan_depth / 127 * math.sin(2 * math.pi * advance_lfo(unit.work.lfo, s.lfo_hz)))
    for side in range(2):
        sweep(unit, side, milliseconds, 0.0, 2.0 * BLOCK_FRAMES)
        gain = gains[side] * s.input_level / 80
        scale(unit.wet[side], ramp_to(unit, unit.work.side_gains[side], gain), gain)
