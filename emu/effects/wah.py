"""Auto Wah and Touch Wah: a state-variable band-pass, swept by an LFO or by the input's level, and then the clipper."""

import math

import numpy as np

from emu.effects import distortion
from emu.effects.dynamics import follow
from emu.effects.signals import advance_lfo, ramp_to, triangle
from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE

_MEASURED_HZ = (
    *(52.7, 59.1, 82.2, 96.4, 124.7, 150.0, 184.6, 221.6, 268.5, 328.7, 405.5, 488.9, 582.9, 688.3, 800.0, 943.6),
    *(1097, 1280, 1438, 1678, 1950, 2235, 2503, 2821, 3210, 3546, 4015, 4491, 5028, 5594, 6204, 6977, 7800),
)
"""The peak on an MU2000 at every fourth cutoff value. The last is set so that 127 gives the top of its sweep."""
_TANGENTS = np.tan(np.pi * np.array(_MEASURED_HZ) / SAMPLE_RATE)
_GAIN = 2.11
"""At the peak, for each unit of Resonance: +6.5 dB at 1.0 and +12.5 dB at 2.0."""


@inline
def _tangent(value: float) -> float:
    index = int(value / 4)
    return _TANGENTS[index] + (_TANGENTS[index + 1] - _TANGENTS[index]) * (value / 4 - index)


@kernel
def process(unit: Record) -> None:
    """The sweep only rises from the cutoff value, by at most the room that is left above it."""
    s, wah = unit.settings, unit.work.wah
    if s.by_touch:
        rise = s.sensitivity / 127 * math.sqrt(follow(unit, s.release_ms) / distortion.NOMINAL)
    else:
        rise = s.depth / 127 * triangle(advance_lfo(unit.work.lfo, s.lfo_hz))
    end = _tangent(min(max(s.cutoff_offset + (127 - s.cutoff_offset) * rise, 0.0), 127.0))
    if not unit.fresh:
        end += 0.7 * (wah.tangent.last - end)
    start, damping = ramp_to(unit, wah.tangent, end), 1 / s.resonance
    for frame in range(BLOCK_FRAMES):
        t = (frame + 1) / BLOCK_FRAMES
        g = start + t * (end - start)
        norm = 1 / (1 + g * (g + damping))
        for side in range(2):  # by the trapezoidal rule, which no sweep can upset
            band = norm * (wah.band[side] + g * (unit.wet[side, frame] - wah.low[side]))
            low = wah.low[side] + g * band
            wah.band[side], wah.low[side] = 2 * band - wah.band[side], 2 * low - wah.low[side]
            unit.wet[side, frame] = _GAIN * band
    distortion.distort(unit, min(s.drive / 4, 1.0))
