"""Operations on stereo blocks, and the LFO. A `row` is one block; a `pair` is a left and a right row."""

import math

import numpy as np

from emu.effects.state import RUNAWAY
from emu.kernel.jit import inline, kernel
from emu.kernel.records import LANES, Record
from emu.kernel.rows import load_row, scale
from emu.kernel.simd import absolute, lane_bits, load, store
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE

BLOCK_SECONDS = BLOCK_FRAMES / SAMPLE_RATE
FRAMES_PER_MS = SAMPLE_RATE / 1000


@inline
def ramp_to(unit: Record, ramp: Record, value: float) -> float:
    """Let a ramp end this block at `value`. Returns where it starts."""
    start = value if unit.fresh else ramp.last
    ramp.last = value
    return start


@inline
def eased(unit: Record, ramp: Record, value: float) -> float:
    """Follows a value within about 0.15 s, for one that moves a tap, and so the pitch."""
    ramp.last = value + 0.99 * (ramp_to(unit, ramp, value) - value)
    return ramp.last


@kernel
def amplify(unit: Record, ramp: Record, gain: float) -> None:
    start = ramp_to(unit, ramp, gain)
    scale(unit.wet[0], start, gain)
    scale(unit.wet[1], start, gain)


@kernel
def narrow(pair: np.ndarray, width: float) -> None:
    """At width 0, both sides become their mean."""
    left, right = load_row(pair, 0), load_row(pair, BLOCK_FRAMES)
    middle, side = 0.5 * (left + right), 0.5 * width * (left - right)
    store(pair, 0, middle + side)
    store(pair, BLOCK_FRAMES, middle - side)


@kernel
def exceeds(pair: np.ndarray, level: float) -> bool:
    for frame in range(0, 2 * BLOCK_FRAMES, LANES):  # noqa: SIM110
        if lane_bits(absolute(load(pair, frame)) > level):
            return True
    return False


@inline
def has_run_away(pair: np.ndarray) -> bool:
    """NaN counts, as no comparison holds for it."""
    within = (1 << LANES) - 1
    for frame in range(0, 2 * BLOCK_FRAMES, LANES):
        within &= lane_bits(absolute(load(pair, frame)) < RUNAWAY)
    return within != (1 << LANES) - 1


@kernel
def peak(pair: np.ndarray) -> float:
    highest = 0.0
    for frame in range(BLOCK_FRAMES):
        highest = max(highest, abs(pair[0, frame]), abs(pair[1, frame]))
    return highest


@inline
def advance_lfo(lfo: Record, hertz: float) -> float:
    """The phase, in cycles, at the end of this block."""
    phase = lfo.phase + hertz * BLOCK_SECONDS
    lfo.phase = phase - math.floor(phase)
    return lfo.phase


@inline
def random(unit: Record) -> float:
    """From -1 to 1."""
    unit.work.random = (unit.work.random * 1103515245 + 12345) & 0x7FFFFFFF
    return unit.work.random / 0x40000000 - 1


@inline
def triangle(phase: float) -> float:
    """0 at phase 0, and 1 at a half."""
    return 2 * abs(phase - math.floor(phase + 0.5))


@inline
def swell(phase: float) -> float:
    """The same, rounded."""
    return 0.5 - 0.5 * math.cos(2 * math.pi * phase)


@inline
def squared_balance(value: float) -> tuple[float, float]:
    """The gains of two sounds, for a balance from 1 to 127. Both are whole at 64."""
    return min((127 - value) / 63, 1.0) ** 2, min((value - 1) / 63, 1.0) ** 2


@inline
def pan_gains(position: float) -> tuple[float, float]:
    """Constant power from -1 to 1, with unity in the middle."""
    angle = (1 + min(max(position, -1.0), 1.0)) * (math.pi / 4)
    return math.sqrt(2) * math.sin(math.pi / 2 - angle), math.sqrt(2) * math.sin(angle)
