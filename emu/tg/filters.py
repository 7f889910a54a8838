"""The voices' low-pass filters, sixteen at a time.

The filter is the chip's: a Chamberlin state-variable filter, `band += k * (x - low - q * band); low += k * band`.
With s = 2 sin(w / 2), its power response is 1 / (1 + (d**2 - 2) (s / s0)**2 + (s / s0)**4) for some corner s0 and
damping d, like an analogue filter's. `_tune` solves that for k and q, so a zone's -3 dB point and Q hold at any
frequency, the poles are always inside the unit circle, and an open filter arrives at k = q = 1, which is exactly flat.
"""

import math

import numpy as np

from emu.kernel.jit import inline, kernel
from emu.kernel.lanes import all_lanes, one_lane
from emu.kernel.records import LANES, Record
from emu.kernel.simd import Vector, absolute, clamp, exp2, joined, load, parted, sqrt, store, transpose, where
from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE
from emu.tg import laws
from emu.tg.state import MAX_VOICES
from emu.tg.voices import voice_at

_LOWEST_CUTOFF = 2130  # 28 Hz
_OPENING = 900
"""Over this many cents below open, the corner runs away to infinity and the resonance fades."""


@inline
def _tune(filters: Record) -> None:
    cents, damping = clamp(filters.cutoff, _LOWEST_CUTOFF, laws.OPEN_CUTOFF), filters.damping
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
    filters.k = sqrt(corner * radius)
    filters.keep = radius * radius  # 1 - k q


@inline
def _load_twins(rows: np.ndarray, first: Record, second: Record, lane: int, frame: int) -> Vector:
    a, b = first.voice[lane] * BLOCK_FRAMES + frame, second.voice[lane] * BLOCK_FRAMES + frame
    return joined(load(rows, a), load(rows, b))


@inline
def _columns(rows: np.ndarray, a: Record, b: Record, frame: int) -> tuple[Vector, ...]:
    """Eight frames from here, each a vector across the voices of two groups."""
    return transpose(
        (
            *(_load_twins(rows, a, b, 0, frame), _load_twins(rows, a, b, 1, frame)),
            *(_load_twins(rows, a, b, 2, frame), _load_twins(rows, a, b, 3, frame)),
            *(_load_twins(rows, a, b, 4, frame), _load_twins(rows, a, b, 5, frame)),
            *(_load_twins(rows, a, b, 6, frame), _load_twins(rows, a, b, 7, frame)),
        )
    )


@inline
def flushed(state: Vector) -> Vector:
    """Zero before it becomes a slow denormal."""
    return where(absolute(state) < 1e-12, 0.0, state)


@inline
def _step(x: Vector, state: tuple[Vector, ...], k: Vector, keep: Vector) -> tuple[Vector, ...]:
    """The same equations with the newest `low` multiplied out, so that `band` need not wait for it."""
    band, low, older_low = state
    band = (keep - k * k) * band + (k * x - k * older_low)
    return band, low + k * band, low


@inline
def enlist(generator: Record, count: int, voice: Record, index: int) -> int:
    """Give a voice the next filter, if it needs one. Returns how many are now in use."""
    if voice.swept_cutoff >= laws.OPEN_CUTOFF:  # keep the state that the open filter would have
        row = generator.rows[index]
        voice.band, voice.low = row[BLOCK_FRAMES - 1] - row[BLOCK_FRAMES - 2], row[BLOCK_FRAMES - 1]
        return count
    lane = one_lane(generator.filters[count // LANES], count)
    lane.voice, lane.cutoff, lane.damping = index, voice.swept_cutoff, voice.damping
    lane.band, lane.low = voice.band, voice.low
    return count + 1


@inline
def _filter_sixteen(rows: np.ndarray, first: Record, second: Record) -> None:
    """Each frame waits on the last, so two groups go in step: the processor works on one while the other waits."""
    a, b = all_lanes(first), all_lanes(second)
    k, keep, band, low = joined(a.k, b.k), joined(a.keep, b.keep), joined(a.band, b.band), joined(a.low, b.low)
    for frame in range(0, BLOCK_FRAMES, LANES):
        x = _columns(rows, first, second, frame)
        y0 = _step(x[0], (band, low, low - k * band), k, keep)
        y1 = _step(x[1], y0, k, keep)
        y2 = _step(x[2], y1, k, keep)
        y3 = _step(x[3], y2, k, keep)
        y4 = _step(x[4], y3, k, keep)
        y5 = _step(x[5], y4, k, keep)
        y6 = _step(x[6], y5, k, keep)
        y7 = _step(x[7], y6, k, keep)
        band, low = y7[0], y7[1]
        pieces = transpose((y0[1], y1[1], y2[1], y3[1], y4[1], y5[1], y6[1], y7[1]))
        for lane in range(LANES):
            p, q = parted(pieces[lane])
            store(rows, first.voice[lane] * BLOCK_FRAMES + frame, p)
            store(rows, second.voice[lane] * BLOCK_FRAMES + frame, q)
    (a.band, b.band), (a.low, b.low) = parted(band), parted(low)


@kernel
def low_pass(generator: Record, count: int) -> None:
    groups = generator.filters[: 2 * ((count + 2 * LANES - 1) // (2 * LANES))]
    for spare in range(count, LANES * len(groups)):
        lane = one_lane(groups[spare // LANES], spare)
        lane.voice, lane.band, lane.low = MAX_VOICES, 0, 0
    for index in range(len(groups)):
        _tune(all_lanes(groups[index]))
    for index in range(0, len(groups), 2):
        _filter_sixteen(generator.rows, groups[index], groups[index + 1])
    for index in range(len(groups)):
        filters = all_lanes(groups[index])
        filters.band, filters.low = flushed(filters.band), flushed(filters.low)
    for index in range(count):
        lane = one_lane(groups[index // LANES], index)
        voice = voice_at(generator.state, lane.voice)
        voice.band, voice.low = lane.band, lane.low
