"""Auto Wah and Touch Wah: a state-variable band-pass, swept by an LFO or by the input's level, and then the clipper."""

import math

from emu.effects import distortion
from emu.effects.dynamics import follow
from emu.effects.signals import advance_lfo, last_gain, triangle
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE

_BY_TOUCH = 1


@kernel
def process(unit: Record) -> None:
    s, states = unit.settings, unit.work.stages
    if s.choice == _BY_TOUCH:
        octaves = min(6 * s.depth / 127 * math.sqrt(follow(unit, s.release_ms) / distortion.NOMINAL), 4.5)
    else:
        octaves = 4 * s.depth / 127 * (triangle(advance_lfo(unit, 0, s.lfo_hz)) - 0.3)
    end = math.tan(math.pi * min(220 * math.exp2(4 * s.offset / 127 + octaves), 9000.0) / SAMPLE_RATE)
    if not unit.fresh:
        end += 0.7 * (unit.work.gains[0] - end)
    start, damping = last_gain(unit, 0, end), 1 / s.resonance
    level = (2.1 if s.choice == _BY_TOUCH else 1.45) * math.sqrt(damping)
    first_level = last_gain(unit, 1, level)
    for frame in range(BLOCK_FRAMES):
        t = (frame + 1) / BLOCK_FRAMES
        g = start + t * (end - start)
        norm = 1 / (1 + g * (g + damping))
        for side in range(2):  # by the trapezoidal rule, which no sweep can upset
            band = norm * (states[0, side] + g * (unit.wet[side, frame] - states[1, side]))
            low = states[1, side] + g * band
            states[0, side], states[1, side] = 2 * band - states[0, side], 2 * low - states[1, side]
            unit.wet[side, frame] = (first_level + t * (level - first_level)) * (band + 0.25 * low)
    distortion.distort(unit, min(s.drive / 4, 1.0))
