"""What the reverbs and the early reflections share: a line that the input goes into, and six all-passes."""

import numpy as np

from emu.effects.lines import GUARD, all_pass, feed_back, line_at
from emu.kernel.jit import kernel, view
from emu.kernel.records import Record

_ALL_PASS, _ALL_PASSES, _INPUT = 2048, 6, 32768
FIRST_FREE = _ALL_PASSES * (_ALL_PASS + GUARD) + _INPUT + GUARD
"""Where an algorithm's own lines may start."""


@view
def input_line(unit: Record) -> np.ndarray:
    return line_at(unit, _ALL_PASSES * (_ALL_PASS + GUARD), _INPUT)


@kernel
def diffuse(unit: Record, number: int, delay: int, gain: float, amount: float, row: np.ndarray) -> None:
    """Put a row through one of the all-passes, which is out at an amount of 0 or less, and in from 1."""
    last, amount = unit.work.reverb.all_passes[number], min(max(amount, 0.0), 1.0)
    gains, amounts = (gain if unit.fresh else last.gain, gain), (amount if unit.fresh else last.amount, amount)
    last.gain, last.amount = gain, amount
    all_pass(unit, line_at(unit, number * (_ALL_PASS + GUARD), _ALL_PASS), delay, gains, amounts, row)


@kernel
def enter(unit: Record) -> None:
    """Write the left of `unit.wet` to the input line, with its feedback."""
    feed_back(unit, input_line(unit), unit.work.loops[0], unit.wet[0], input_line(unit))
