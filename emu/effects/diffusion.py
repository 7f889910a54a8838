"""The front end that the reverbs and the early reflections share: two all-passes and a delay line with feedback."""

import numpy as np

from emu.effects.lines import GUARD, all_pass, feed_back, line_at
from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record

_ALL_PASS = 1024
_ALL_PASSES = 8
FIRST_FREE = _ALL_PASSES * (_ALL_PASS + GUARD)
"""Where an algorithm's own lines may start."""


@inline
def _all_pass(unit: Record, number: int, delay: int, gain: float, amount: float, row: np.ndarray) -> None:
    last = unit.work.reverb.all_passes[number]
    gains, amounts = (gain if unit.fresh else last.gain, gain), (amount if unit.fresh else last.amount, amount)
    last.gain, last.amount = gain, amount
    all_pass(unit, line_at(unit, number * (_ALL_PASS + GUARD), _ALL_PASS), delay, gains, amounts, row)


@kernel
def enter(unit: Record, line: np.ndarray, high_damp: float) -> None:
    """Diffuse the input, made mono, and write it to the line."""
    row, diffusion = unit.wet[0], unit.settings.diffusion
    _all_pass(unit, 0, 113, 0.3 + 0.04 * diffusion, min(diffusion, 1.0), row)
    _all_pass(unit, 1, 163, 0.3 + 0.04 * diffusion, min(diffusion, 1.0), row)
    feed_back(unit, line, unit.work.loops[0], high_damp, row, line)


@kernel
def thicken(unit: Record, first_line: int, delays: np.ndarray, row: np.ndarray) -> None:
    """Density switches in that many more all-passes."""
    for index in range(len(delays)):
        amount = min(max(unit.settings.density - index, 0.0), 1.0)
        _all_pass(unit, first_line + index, delays[index], 0.6, amount, row)
