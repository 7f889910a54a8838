"""Operations on blocks of samples, and the LFO. A `row` is one block; a `pair` is a left and a right row."""

import math

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.records import LANES, Record
from emu.kernel.simd import Vector, absolute, lane_bits, lane_numbers, load, maximum, splat, store, to_floats
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE

BLOCK_SECONDS = BLOCK_FRAMES / SAMPLE_RATE
FRAMES_PER_MS = SAMPLE_RATE / 1000
SILENCE = 1e-6


@inline
def ramp(start: float, end: float, frame: int) -> Vector:
    """Eight frames of a line that reaches `end` with the block's last."""
    return splat(start) + splat(end - start) * ((to_floats(lane_numbers()) + (frame + 1)) * (1 / BLOCK_FRAMES))


@kernel
def clear(samples: np.ndarray) -> None:
    for frame in range(0, samples.size, LANES):
        store(samples, frame, splat(0))


@kernel
def copy(target: np.ndarray, source: np.ndarray) -> None:
    for frame in range(0, source.size, LANES):
        store(target, frame, load(source, frame))


@kernel
def add(target: np.ndarray, source: np.ndarray, start: float, end: float) -> None:
    """Add a row to another, under a ramp."""
    if start != 0 or end != 0:
        for frame in range(0, BLOCK_FRAMES, LANES):
            store(target, frame, load(target, frame) + ramp(start, end, frame) * load(source, frame))


@kernel
def scale(row: np.ndarray, start: float, end: float) -> None:
    if start != 1 or end != 1:
        for frame in range(0, BLOCK_FRAMES, LANES):
            store(row, frame, ramp(start, end, frame) * load(row, frame))


@inline
def last_gain(unit: Record, slot: int, gain: float) -> float:
    """Where a ramp to `gain` starts. Each ramped gain of an algorithm has its own slot."""
    start = gain if unit.fresh else unit.work.gains[slot]
    unit.work.gains[slot] = gain
    return start


@kernel
def amplify(unit: Record, slot: int, gain: float) -> None:
    start = last_gain(unit, slot, gain)
    scale(unit.wet[0], start, gain)
    scale(unit.wet[1], start, gain)


@kernel
def narrow(pair: np.ndarray, width: float) -> None:
    """At width 0, both sides become their mean."""
    for frame in range(0, BLOCK_FRAMES, LANES):
        left, right = load(pair, frame), load(pair, BLOCK_FRAMES + frame)
        middle, side = 0.5 * (left + right), splat(0.5 * width) * (left - right)
        store(pair, frame, middle + side)
        store(pair, BLOCK_FRAMES + frame, middle - side)


@kernel
def is_audible(pair: np.ndarray) -> bool:
    highest = splat(0)
    for frame in range(0, 2 * BLOCK_FRAMES, LANES):
        highest = maximum(highest, absolute(load(pair, frame)))
    return lane_bits(highest > SILENCE) != 0


@kernel
def peak(pair: np.ndarray) -> float:
    highest = 0.0
    for frame in range(BLOCK_FRAMES):
        highest = max(highest, abs(pair[0, frame]), abs(pair[1, frame]))
    return highest


@inline
def advance_lfo(unit: Record, index: int, hertz: float) -> float:
    """The phase, in cycles, at the end of this block."""
    phase = unit.work.phases[index] + hertz * BLOCK_SECONDS
    unit.work.phases[index] = phase - math.floor(phase)
    return unit.work.phases[index]


@inline
def triangle(phase: float) -> float:
    """0 at phase 0, and 1 at a half."""
    return 2 * abs(phase - math.floor(phase + 0.5))


@inline
def swell(phase: float) -> float:
    """The same, rounded."""
    return 0.5 - 0.5 * math.cos(2 * math.pi * phase)


@inline
def pan_gains(position: float) -> tuple[float, float]:
    """Constant power from -1 to 1, with unity in the middle."""
    angle = (1 + min(max(position, -1.0), 1.0)) * (math.pi / 4)
    return math.sqrt(2) * math.sin(math.pi / 2 - angle), math.sqrt(2) * math.sin(angle)
