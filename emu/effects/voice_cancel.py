"""Voice Cancel: takes a band out of the middle of the stereo picture, and leaves the sides."""

import numpy as np

from emu.effects import filters
from emu.effects.signals import narrow
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.kernel.rows import add, copy


@kernel
def design(unit: Record) -> None:
    low_hz, high_hz = 50 * np.exp2(unit.settings.low_adjust / 6), 630 * np.exp2(unit.settings.high_adjust / 6)
    filters.design(unit.work.low_pass, filters.LOW_PASS, low_hz, filters.BUTTERWORTH, 0.0)
    filters.design(unit.work.high_pass, filters.HIGH_PASS, high_hz, filters.BUTTERWORTH, 0.0)


@kernel
def process(unit: Record) -> None:
    for index in range(-1, 2):  # the middle comes out whole, and its two ends go back in
        copy(unit.spare, unit.dry)
        narrow(unit.spare, 0.0)
        gain = -1.0 if index < 0 else 1.0
        if index >= 0:
            filters.run(unit.work.high_pass if index else unit.work.low_pass, unit.spare)
        for side in range(2):
            add(unit.wet[side], unit.spare[side], gain, gain)
