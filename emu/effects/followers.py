"""The Dynamic Filter, Flanger, Phaser and Ring Modulator, which follow the input's level, and the Ring Modulator."""

import math

import numpy as np

from emu.effects import dynamics, filters, phaser, swept
from emu.effects.distortion import NOMINAL
from emu.effects.signals import advance_lfo, amplify, ramp_to, swell, triangle
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE

_FILTER, _FLANGER, _PHASER = range(3)
"""By shape. The last is the ring modulator."""
_LOUD = 4 * NOMINAL
"""The peak that sweeps all the way, at a Sensitivity of 100."""
_FLANGER_MS = 6
# By Filter Type: the resonant biquad's kind, and the second one's kind and Q. A peak of 0 dB is off.
_FILTERS = np.array(
    [
        (filters.LOW_PASS, filters.PEAK, 1),
        (filters.LOW_PASS, filters.LOW_PASS, 0.3),
        (filters.LOW_PASS, filters.LOW_PASS, 0.7),
        (filters.HIGH_PASS, filters.PEAK, 1),
        (filters.HIGH_PASS, filters.LOW_PASS, 1),
        (filters.PEAK, filters.PEAK, 1),
    ]
)


@kernel
def _position(unit: Record) -> float:
    """From 0 to 1. The Release Curve goes from a straight fall to an exponential one."""
    s, work = unit.settings, unit.work.dynamics
    loudness = math.sqrt(dynamics.follow(unit, 30.0) / _LOUD)
    wanted = min(max(loudness - s.dyna_threshold / 127, 0.0) * s.sensitivity / 100, 1.0)
    gap = work.followed - wanted
    if gap < 0:
        work.followed = wanted + gap * dynamics.kept(s.attack_ms + 2)
    else:
        fall = (1 - dynamics.kept(s.release_ms)) * (1 + s.release_curve / 127 * (gap - 1))
        work.followed = max(work.followed - fall, wanted)
    position = s.level_offset / 127 + (1 - s.level_offset / 127) * work.followed
    return position + s.downward * (1 - 2 * position)


@kernel
def _ring(unit: Record, hertz: float) -> None:
    phase, before = unit.work.carrier.phase, ramp_to(unit, unit.work.carrier.hertz, hertz)
    for frame in range(BLOCK_FRAMES):
        phase += (before + (hertz - before) * (frame + 1) / BLOCK_FRAMES) / SAMPLE_RATE
        carrier = math.sqrt(2) * math.sin(2 * math.pi * phase)
        unit.wet[0, frame] *= carrier
        unit.wet[1, frame] *= carrier
    unit.work.carrier.phase = phase - math.floor(phase)


@kernel
def process(unit: Record) -> None:
    s, position = unit.settings, _position(unit)
    if s.shape == _FILTER:
        row, hertz, q = _FILTERS[int(s.filter_type)], 80 * math.exp2(7 * position), 0.7 * math.exp2(s.resonance / 32)
        filters.apply(unit.work.resonant, int(row[0]), hertz, q / 4 if row[0] == filters.PEAK else q, -30.0, unit.wet)
        filters.apply(unit.work.low_pass, int(row[1]), hertz, row[2], 0.0, unit.wet)
        amplify(unit, unit.work.level, 1.0 if row[0] == filters.PEAK else min(1.3 * q**-0.35, 1.0))
    elif s.shape == _FLANGER:
        for side in range(2):
            swept.sweep(unit, side, s.delay1_ms + _FLANGER_MS * (1 - position) ** 2, 0.0, 8.0)
        amplify(unit, unit.work.level, math.sqrt(1 - s.feedback**2))
    elif s.shape == _PHASER:
        phaser.shift(unit, 6 * position, 6 * position)
    else:
        _ring(unit, 20 * math.exp2(7.5 * position))


@kernel
def ring_modulate(unit: Record) -> None:
    """Fine spans one step of Coarse, and the LFO an octave each way."""
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    wave = swell(phase) if s.lfo_wave else triangle(phase)
    _ring(unit, s.carrier_hz * math.exp2(0.08 * s.carrier_fine / 127 + s.depth / 127 * (2 * wave - 1)))
