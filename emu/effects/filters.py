"""Stereo biquads, their designs by the bilinear transform, and the tone controls that follow every algorithm."""

import math

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.kernel.simd import lane_value, sides
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE

BUTTERWORTH = math.sqrt(0.5)
LOW_SHELF, PEAK, HIGH_SHELF, LOW_PASS, HIGH_PASS = range(5)


@inline
def _tangent(hertz: float) -> float:
    return math.tan(math.pi * min(hertz, 21000.0) / SAMPLE_RATE)


@kernel
def _aim(biquad: Record, coefficients: tuple[float, ...]) -> None:
    for index in range(5):
        biquad.wanted[index] = coefficients[index]
        if not biquad.designed:
            biquad.now[index] = coefficients[index]
        biquad.moving |= biquad.now[index] != coefficients[index]
    biquad.designed = 1


@inline
def _bilinear(s: tuple[float, float, float], norm: float) -> tuple[float, float, float]:
    """From an analogue prototype's coefficients of 1, s and s**2, with s = (z - 1) / (z + 1)."""
    return (s[0] + s[1] + s[2]) * norm, 2 * (s[0] - s[2]) * norm, (s[0] - s[1] + s[2]) * norm


@kernel
def design(biquad: Record, kind: int, hertz: float, q: float, gain_db: float) -> None:
    """A shelf reaches half of its gain at `hertz`."""
    w, a = _tangent(hertz), 10 ** (gain_db / 40)
    square, width, root = w * w, w / q, math.sqrt(a)
    if kind == LOW_SHELF:
        top, bottom = (a * a * square, a * root * width, a), (square, root * width, a)
    elif kind == HIGH_SHELF:
        top, bottom = (a * square, a * root * width, a * a), (a * square, root * width, 1.0)
    elif kind == PEAK:
        top, bottom = (square, a * width, 1.0), (square, width / a, 1.0)
    else:
        top, bottom = (square, 0.0, 0.0) if kind == LOW_PASS else (0.0, 0.0, 1.0), (square, width, 1.0)
    norm = 1 / (bottom[0] + bottom[1] + bottom[2])
    _aim(biquad, _bilinear(top, norm) + _bilinear(bottom, norm)[1:])
    biquad.on = kind >= LOW_PASS or gain_db != 0


@kernel
def design_band(biquad: Record, low_hz: float, high_hz: float) -> None:
    """A first-order high-pass and low-pass together, each of which opens out to flat at Thru."""
    tangent, y = _tangent(low_hz if low_hz > 20 else 0.5), 2 - math.cos(2 * math.pi * high_hz / SAMPLE_RATE)
    low, high = (1 - tangent) / (1 + tangent), (y - math.sqrt(y * y - 1)) * min((20000 - high_hz) / 2000, 1.0)  # poles
    gain = (1 - high) / (1 + tangent)
    _aim(biquad, (gain, -gain, 0.0, -low - high, low * high))
    biquad.on |= low_hz > 20 or high_hz < 20000  # even at Thru it is not quite flat, so switching off would click


@inline
def _flushed(state: float) -> float:
    return state if abs(state) > 1e-15 else 0.0


@inline
def _coefficients(biquad: Record, t: float) -> tuple[float, ...]:
    """Part of the way to those wanted. Whatever lies between two stable filters is stable."""
    a, b = biquad.now, biquad.wanted
    return (
        *(a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]), a[2] + t * (b[2] - a[2])),
        *(a[3] + t * (b[3] - a[3]), a[4] + t * (b[4] - a[4])),
    )


@kernel
def _run(biquad: Record, pair: np.ndarray) -> None:
    (b0, b1, b2, a1, a2), past, moving = _coefficients(biquad, 0.0), biquad.past, biquad.moving
    x1, x2 = sides(past[0, 0], past[1, 0]), sides(past[0, 1], past[1, 1])
    y1, y2 = sides(past[0, 2], past[1, 2]), sides(past[0, 3], past[1, 3])
    for frame in range(BLOCK_FRAMES):
        if moving:
            b0, b1, b2, a1, a2 = _coefficients(biquad, (frame + 1) / BLOCK_FRAMES)
        x = sides(pair[0, frame], pair[1, frame])
        x1, x2, y1, y2 = x, x1, (b0 * x + b1 * x1 + b2 * x2 - a2 * y2) - a1 * y1, y1
        pair[0, frame], pair[1, frame] = lane_value(y1, 0), lane_value(y1, 1)
    for index in range(5):
        biquad.now[index], biquad.moving = biquad.wanted[index], 0
    for index, both in enumerate((x1, x2, y1, y2)):
        past[0, index], past[1, index] = _flushed(lane_value(both, 0)), _flushed(lane_value(both, 1))


@inline
def run(biquad: Record, pair: np.ndarray) -> None:
    """Direct form I, in double precision. One that is off keeps the past of a flat filter, to start from."""
    if biquad.on or biquad.moving:
        _run(biquad, pair)
        return
    for side in range(2):
        biquad.past[side, 0] = biquad.past[side, 2] = pair[side, BLOCK_FRAMES - 1]
        biquad.past[side, 1] = biquad.past[side, 3] = pair[side, BLOCK_FRAMES - 2]


@kernel
def apply(biquad: Record, kind: int, hertz: float, q: float, gain_db: float, pair: np.ndarray) -> None:
    """Design a filter and run it, for one that may move in any block."""
    design(biquad, kind, hertz, q, gain_db)
    run(biquad, pair)


@kernel
def design_tone(unit: Record) -> None:
    settings, tone = unit.settings, unit.work.tone
    design_band(tone.band, settings.hpf_hz, settings.lpf_hz)
    design(tone.low, LOW_SHELF, settings.low_hz, BUTTERWORTH, settings.low_db)
    design(tone.mid, PEAK, settings.mid_hz, settings.mid_q, settings.mid_db)
    design(tone.high, HIGH_SHELF, settings.high_hz, BUTTERWORTH, settings.high_db)
