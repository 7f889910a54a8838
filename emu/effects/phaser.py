"""The phasers: a chain of first-order all-passes on each side, swept exponentially, with feedback."""

import math

import numpy as np

from emu.effects.signals import advance_lfo, amplify, ramp_to, triangle
from emu.effects.state import CEILING
from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE

_OCTAVES = 5


@inline
def _coefficient(octaves: float) -> float:
    tangent = math.tan(math.pi * min(130 * math.exp2(octaves), 12000.0) / SAMPLE_RATE)
    return (tangent - 1) / (tangent + 1)


@inline
def _octaves(settings: Record, phase: float) -> float:
    """The sweep rises from the offset, over a share of the room that is left."""
    lowest = settings.phase_offset / 127
    return _OCTAVES * (lowest + (1 - lowest) * settings.depth / 127 * triangle(phase))


@inline
def process(unit: Record) -> None:
    s, phase = unit.settings, advance_lfo(unit.work.lfo, unit.settings.lfo_hz)
    shift(unit, _octaves(s, phase), _octaves(s, phase + (1 - s.shape) * s.diffusion * s.phase_degrees / 360))


@kernel
def shift(unit: Record, left_octaves: float, right_octaves: float) -> None:
    """With each side's all-passes so far above their lowest.

    Phaser 1, which is shape 1, sweeps both alike. Its Stereo takes the left a stage early, and inverts the right.
    """
    s, work = unit.settings, unit.work.phaser
    left_end, right_end = _coefficient(left_octaves), _coefficient(right_octaves)
    left_start = ramp_to(unit, work.coefficients[0], left_end)
    right_start = ramp_to(unit, work.coefficients[1], right_end)
    left, right, before = (work.output[0], work.output[1], ramp_to(unit, unit.work.feedback[0], s.feedback))
    stages, top, last_apart = work.stages, np.float32(CEILING), s.diffusion if s.shape == 1 else 0.0
    first_apart = ramp_to(unit, work.apart, last_apart)
    for frame in range(BLOCK_FRAMES):
        t = (frame + 1) / BLOCK_FRAMES
        a, b = (
            np.float32(left_start + t * (left_end - left_start)),
            np.float32(right_start + t * (right_end - right_start)),
        )
        feedback = np.float32(before + t * (s.feedback - before))
        left = min(max(unit.wet[0, frame] + feedback * left, -top), top)
        right = min(max(unit.wet[1, frame] + feedback * right, -top), top)
        early, apart = left, first_apart + t * (last_apart - first_apart)
        for stage in range(int(s.stages)):
            new_left, new_right = a * left + stages[stage, 0], b * right + stages[stage, 1]
            stages[stage, 0], stages[stage, 1] = left - a * new_left, right - b * new_right
            early, left, right = left, new_left, new_right
        unit.wet[0, frame], unit.wet[1, frame] = left + apart * (early - left), right * (1 - 2 * apart)
    work.output[0], work.output[1] = left, right
    amplify(unit, unit.work.level, 0.85 * math.sqrt(1 - s.feedback**2))
