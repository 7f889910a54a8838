"""The front end that the reverbs and the early reflections share: two all-passes and a delay line with feedback."""

import numpy as np

from emu.effects.lines import GUARD, all_pass, feed_back, line_at
from emu.kernel.jit import kernel, view
from emu.kernel.records import Record

_ALL_PASS = 1024
_ALL_PASSES = 8
FIRST_FREE = _ALL_PASSES * (_ALL_PASS + GUARD)
"""Where an algorithm's own lines may start."""
LOOP_TAP = 39


@view
def all_pass_line(unit: Record, number: int) -> np.ndarray:
    return line_at(unit, number * (_ALL_PASS + GUARD), _ALL_PASS)


@kernel
def enter(unit: Record, line: np.ndarray, high_damp: float) -> None:
    """Diffuse the input, made mono, and write it to the line."""
    row, diffusion = unit.wet[0], unit.settings.diffusion
    all_pass(unit, all_pass_line(unit, 0), 113, 0.3 + 0.04 * diffusion, min(diffusion, 1.0), row)
    all_pass(unit, all_pass_line(unit, 1), 163, 0.3 + 0.04 * diffusion, min(diffusion, 1.0), row)
    feed_back(unit, line, unit.work.taps[LOOP_TAP], high_damp, row, line)


@kernel
def thicken(unit: Record, first_line: int, delays: np.ndarray, row: np.ndarray) -> None:
    """Density switches in that many more all-passes."""
    for index in range(len(delays)):
        amount = min(max(unit.settings.density - index, 0.0), 1.0)
        all_pass(unit, all_pass_line(unit, first_line + index), delays[index], 0.6, amount, row)
