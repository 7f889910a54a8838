"""The voice filters, eight voices at a time.

The low-pass is the chip's: a Chamberlin state-variable filter, `band += k * (x - low - q * band); low += k * band`.
With s = 2 sin(w / 2), its power response is 1 / (1 + (d**2 - 2) (s / s0)**2 + (s / s0)**4) for some corner s0 and
damping d, like an analogue filter's. `tune_filter` solves that for k and q, so a zone's -3 dB point and Q hold at any
frequency, the poles are always inside the unit circle, and an open filter arrives at k = q = 1, which is exactly flat.
"""

import math

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.lanes import all_lanes
from emu.kernel.records import LANES, Record
from emu.kernel.simd import Vector, absolute, clamp, exp2, load, sqrt, store, transpose, where
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE
from emu.tg import laws
from emu.tg.mixer import SMOOTHING

_LOWEST_CUTOFF = 2130  # 28 Hz
_OPENING = 900
"""Over this many cents below open, the corner runs away to infinity and the resonance fades."""


@inline
def tune_filter(voices: Record, cents: Vector, damping: Vector) -> None:
    cents = clamp(cents, _LOWEST_CUTOFF, laws.OPEN_CUTOFF)
    x = exp2(cents * (1 / 1200)) * (math.pi * 8.176 / SAMPLE_RATE)
    sine = x * (1.0 + x * x * (-0.166605 + x * x * 0.007634))
    opening = clamp((cents - (laws.OPEN_CUTOFF - _OPENING)) * (1 / _OPENING), 0.0, 1.0)
    damping += (laws.FLAT_DAMPING - damping) * opening
    corner = 4.0 * sine * sine / (1.0 - 0.9999 * opening * opening)  # s0 squared

    # With r the poles' radius, e = r + 1/r - 2 solves e**2 + (4 - s0**2) e = (s0 d)**2.
    b, c = 4.0 - corner, corner * damping * damping
    root = sqrt(b * b + 4.0 * c)
    e = where(b > 0.0, 2.0 * c, root - b) / where(b > 0.0, root + b, 2.0)
    radius = 1.0 / (1.0 + 0.5 * e + sqrt(e + 0.25 * e * e))
    voices.filter_k = sqrt(corner * radius)
    voices.filter_keep = radius * radius  # 1 - k q


@inline
def _columns(rows: np.ndarray, frame: int) -> tuple[Vector, ...]:
    """Eight frames from here, each a vector across the voices."""
    n = BLOCK_FRAMES
    return transpose(
        (
            *(load(rows, frame), load(rows, frame + n), load(rows, frame + 2 * n), load(rows, frame + 3 * n)),
            *(
                load(rows, frame + 4 * n),
                load(rows, frame + 5 * n),
                load(rows, frame + 6 * n),
                load(rows, frame + 7 * n),
            ),
        )
    )


@inline
def _put_columns(rows: np.ndarray, frame: int, columns: tuple[Vector, ...]) -> None:
    voices = transpose(columns)
    for voice in range(LANES):
        store(rows, frame + voice * BLOCK_FRAMES, voices[voice])


@inline
def _flushed(state: Vector) -> Vector:
    """Zero before it becomes a slow denormal."""
    return where(absolute(state) < 1e-12, 0.0, state)


@inline
def _low_pass(x: Vector, band: Vector, low: Vector, k: Vector, keep: Vector) -> tuple[Vector, Vector]:
    band = (keep * band + k * x) - k * low
    return band, low + k * band


@kernel
def low_pass(group: Record, rows: np.ndarray) -> None:
    voices = all_lanes(group)
    k, keep, band, y7 = voices.filter_k, voices.filter_keep, voices.band, voices.low
    for frame in range(0, BLOCK_FRAMES, LANES):
        x = _columns(rows, frame)
        band, y0 = _low_pass(x[0], band, y7, k, keep)
        band, y1 = _low_pass(x[1], band, y0, k, keep)
        band, y2 = _low_pass(x[2], band, y1, k, keep)
        band, y3 = _low_pass(x[3], band, y2, k, keep)
        band, y4 = _low_pass(x[4], band, y3, k, keep)
        band, y5 = _low_pass(x[5], band, y4, k, keep)
        band, y6 = _low_pass(x[6], band, y5, k, keep)
        band, y7 = _low_pass(x[7], band, y6, k, keep)
        _put_columns(rows, frame, (y0, y1, y2, y3, y4, y5, y6, y7))
    voices.band, voices.low = _flushed(band), _flushed(y7)


@inline
def _one_pole(x: Vector, state: Vector, k: Vector) -> tuple[Vector, Vector]:
    """The low-passed value and the next state, by the trapezoidal rule."""
    change = k * (x - state)
    return state + change, state + 2.0 * change


@kernel
def _equalised(voices: Record, x: Vector) -> Vector:
    low, voices.hpf1 = _one_pole(x, voices.hpf1, voices.hpf_k)
    x -= low
    low, voices.hpf2 = _one_pole(x, voices.hpf2, voices.hpf_k)
    x -= low
    low, voices.bass = _one_pole(x, voices.bass, voices.bass_k)
    x += voices.bass_gain * low
    low, voices.treble = _one_pole(x, voices.treble, voices.treble_k)
    return x + voices.treble_gain * (x - low)


@kernel
def equalise(group: Record, rows: np.ndarray) -> None:
    """The MU90's high-pass filter and two shelves. A voice that uses none of them passes unchanged."""
    v = all_lanes(group)
    v.bass_gain += SMOOTHING * _flushed(v.bass_gain_target - v.bass_gain)
    v.treble_gain += SMOOTHING * _flushed(v.treble_gain_target - v.treble_gain)
    for frame in range(0, BLOCK_FRAMES, LANES):
        x = _columns(rows, frame)
        first = _equalised(v, x[0]), _equalised(v, x[1]), _equalised(v, x[2]), _equalised(v, x[3])
        last = _equalised(v, x[4]), _equalised(v, x[5]), _equalised(v, x[6]), _equalised(v, x[7])
        _put_columns(rows, frame, first + last)
    leak = where(v.hpf_k > 0.0, 1.0, 0.9)  # a high-pass that is switched off lets go of what it held
    v.hpf1, v.hpf2, v.bass, v.treble = (
        _flushed(v.hpf1 * leak),
        _flushed(v.hpf2 * leak),
        _flushed(v.bass),
        _flushed(v.treble),
    )
