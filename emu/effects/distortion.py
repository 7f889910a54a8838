"""Distortion, Overdrive, Amp Simulator and the Aural Exciter, around the chip's cascade of clippers.

Six symmetric hard clippers stand in a row, each with the same gain, and their outputs are weighted and summed. Drive
sets the gain and Edge the weights. The curve is odd, so it makes no even harmonics.

Against aliasing the cascade runs at four times the rate, and each clipper gives its mean over the straight line from
one sample to the next, not its value at the end.
"""

import math

import numpy as np

from emu.effects import filters
from emu.effects.lines import GUARD, Ramp, add_tap, aim_tap, line_at, write
from emu.effects.signals import amplify, narrow, ramp_to
from emu.effects.state import CLIPPER_ROWS, HISTORY, MEMORY_FRAMES
from emu.kernel.jit import inline, kernel
from emu.kernel.records import LANES, Record
from emu.kernel.rows import add, clear, copy, load_row, ramp
from emu.kernel.simd import Vector, clamp, load, splat, store
from emu.memory.models import BLOCK_FRAMES

NOMINAL = 0.028
"""A part's usual RMS level, at which an effect that depends on level is set up."""

_PHASES = 4
_LATENCY = HISTORY - 1
_TIME = np.arange(_PHASES * HISTORY) - _PHASES * _LATENCY / 2
_LOW_PASS = np.sinc(_TIME * 0.2) * np.append(np.kaiser(_PHASES * _LATENCY + 1, 7), np.zeros(_PHASES - 1))
_LOW_PASS = (_LOW_PASS / _LOW_PASS.sum()).astype(np.float32)
_INPUT, _RAISED, _CLIPPED = 0, 1, 5
"""Rows of `oversampling`. The last two are a row for each phase."""
_DRY_LINE = 256
_DRY_LINES = MEMORY_FRAMES - 2 * (_DRY_LINE + GUARD)
"""Where the dry sound is delayed: after the lines of any algorithm that follows."""

_CLIPPERS = 6
_LEAST_GAIN = 0.135
"""At Drive 0, a part of the usual level stands at this fraction of the ceiling."""
_GAIN_DECADES, _HALF_DRIVE = 4.0, 30
"""The gain rises towards that many decades more, and is half way there at this Drive."""

_LEVELS = (0.2, 0.195, 0.27)
"""By shape: with its default tone controls, each type brings a piano out as far below Thru as the unit does."""
# By Amp Type: the speaker's low corner and its Q, a peak's frequency and dB, and the high corner and its Q.
_AMPS = np.array(
    [
        (25, 0.7, 1000, 0, 16000, 0.7),  # off
        (85, 1.2, 650, -4, 4800, 1.3),  # stack
        (100, 0.8, 1900, 5, 5600, 0.9),  # combo
        (60, 0.7, 420, 3, 3700, 0.8),  # tube
        (110, 0.9, 1300, 4, 5200, 1.0),  # crunch
        (80, 1.4, 750, -8, 5800, 1.4),  # hi gain
        (100, 1.0, 2600, 5, 4600, 1.2),  # british
        (75, 0.9, 480, -5, 6800, 1.0),  # twin
        (320, 0.9, 1400, 4, 3200, 1.0),  # radio
        (600, 1.3, 1700, 8, 2800, 1.6),  # megaphone
    ]
)
# By Device, after a row for the types that have none: decades of further gain, a bias, and a share of the Edge.
_DEVICES = np.array([(0, 0, 1), (-0.3, 0, 1), (-0.5, 0.3, 0.3), (-0.15, 0, 0.7), (0, 0.1, 1), (0.5, 0.6, 1)])


@inline
def _cascade(x: Vector, previous: Vector, step: float, taper: float) -> Vector:
    """`x` has the gain of all six stages. A stage further back sees `step` times as much, and weighs `taper` times."""
    span = x - previous
    per_span = span / (span * span + 1e-18)
    total, gain, weight, weights = splat(0), 1.0, 1.0, 0.0
    for _ in range(_CLIPPERS):
        ceiling = 1 / gain
        start, end = clamp(previous, -ceiling, ceiling), clamp(x, -ceiling, ceiling)
        excess = (previous - start) + (x - end)
        total += splat(weight * gain) * (start + end + (end - start) * excess * per_span)
        gain, weight, weights = gain * step, weight * taper, weights + weight
    return total * splat(0.5 / weights)


@inline
def _usual_output(drive: float, step: float, taper: float) -> float:
    """Roughly the cascade's level, against its ceiling, for a part of the usual level."""
    total, level, weight, weights = 0.0, drive * NOMINAL, 1.0, 0.0
    for _ in range(_CLIPPERS):
        total += weight * level / math.sqrt(1 + level * level)
        level, weight, weights = level * step, weight * taper, weights + weight
    return total / weights


@kernel
def _clip(unit: Record, side: int, drives: Ramp, bias: float, step: float, taper: float) -> None:
    """A side of `unit.spare`, in place."""
    row, rows = unit.spare[side], unit.work.clipper.oversampling[CLIPPER_ROWS * side : CLIPPER_ROWS * (side + 1)]
    for index in range(len(rows)):
        copy(rows[index, :HISTORY], rows[index, BLOCK_FRAMES:])
    store(rows[_INPUT], HISTORY, load_row(row, 0) * ramp(_PHASES * drives[0], _PHASES * drives[1]))
    for frame in range(HISTORY, HISTORY + BLOCK_FRAMES, LANES):
        for phase in range(_PHASES):
            x = splat(0)
            for tap in range(HISTORY):
                x += _LOW_PASS[_PHASES * tap + phase] * load(rows[_INPUT], frame - tap)
            store(rows[_RAISED + phase], frame, x)
    rest = _cascade(splat(bias), splat(bias), step, taper)
    for frame in range(HISTORY, HISTORY + BLOCK_FRAMES, LANES):
        previous = load(rows[_RAISED + _PHASES - 1], frame - 1) + bias
        for phase in range(_PHASES):
            x = load(rows[_RAISED + phase], frame) + bias
            store(rows[_CLIPPED + phase], frame, _cascade(x, previous, step, taper) - rest)
            previous = x
    for frame in range(0, BLOCK_FRAMES, LANES):
        total = splat(0)
        for phase in range(_PHASES):
            x, back = splat(0), int(phase > 0)
            for tap in range(HISTORY):
                clipped = load(rows[_CLIPPED + phase], HISTORY + frame - tap - back)
                x += _LOW_PASS[_PHASES * tap + -phase % _PHASES] * clipped
            total += x
        store(row, frame, total)


@kernel
def _delay_like_clipper(unit: Record, pair: np.ndarray) -> None:
    """So that mixing the two makes no comb."""
    for side in range(2):
        line = line_at(unit, _DRY_LINES + side * (_DRY_LINE + GUARD), _DRY_LINE)
        write(unit, line, pair[side])
        clear(pair[side])
        aim_tap(unit.work.clipper.dry_taps[side], _LATENCY, 1.0)
        add_tap(unit, line, unit.work.clipper.dry_taps[side], pair[side])


@inline
def _shape(settings: Record) -> int:
    return int(settings.driven - 1 if settings.driven else settings.shape)


@kernel
def design(unit: Record) -> None:
    s, speaker = unit.settings, unit.work.clipper.speaker
    low_hz, low_q, peak_hz, peak_db, high_hz, high_q = _AMPS[int(s.amp_type)]
    filters.design(speaker.high_pass, filters.HIGH_PASS, low_hz, low_q, 0.0)
    filters.design(speaker.peak, filters.PEAK, peak_hz, 0.8, peak_db)
    filters.design(speaker.low_pass, filters.LOW_PASS, min(high_hz, 2 * s.lpf_hz), high_q, 0.0)
    filters.design(speaker.body, filters.LOW_SHELF, 250.0, filters.BUTTERWORTH, s.body_db)


@kernel
def distort(unit: Record, amount: float) -> None:
    """At any Drive and Edge, a part of the usual level comes out as loud. `amount` fades from clean to clipped."""
    s, clipper, stereo = unit.settings, unit.work.clipper, int(unit.settings.stereo_drive)
    more_decades, bias, edge = _DEVICES[int(s.device)]
    decades = _GAIN_DECADES * s.drive / (s.drive + _HALF_DRIVE) + more_decades
    drive = _LEAST_GAIN / NOMINAL * 10**decades
    step, taper = 10 ** (-(0.6 + decades) / _CLIPPERS), 1 - 0.7 * edge * s.edge / 127
    copy(unit.spare, unit.wet)
    narrow(unit.spare, stereo)
    drives = float(ramp_to(unit, clipper.drive, drive)), drive
    for side in range(1 + stereo):
        _clip(unit, side, drives, bias, step, taper)
    _delay_like_clipper(unit, unit.dry)
    level = amount * NOMINAL / _usual_output(drive, step, taper) * _LEVELS[_shape(s)] / (1 + stereo)
    start = ramp_to(unit, clipper.clipped, level)
    amplify(unit, clipper.clean, 1 - amount)
    for side in range(2):
        add(unit.wet[side], unit.spare[side * stereo], start, level)
    for biquad in (clipper.speaker.high_pass, clipper.speaker.peak, clipper.speaker.low_pass, clipper.speaker.body):
        filters.run(biquad, unit.wet)
    amplify(unit, clipper.output, s.output_level / 50)


@kernel
def design_exciter(unit: Record) -> None:
    for biquad in (unit.work.high_pass, unit.work.clipper.speaker.high_pass):  # before the clipper and after it
        filters.design(biquad, filters.HIGH_PASS, unit.settings.corner_hz, 0.5, 0.0)


@kernel
def excite(unit: Record) -> None:
    """Adds the treble, clipped unevenly, to the untouched sound."""
    drive = 0.36 / NOMINAL * 10 ** (1.5 * unit.settings.drive / 127)
    copy(unit.spare, unit.wet)
    narrow(unit.spare, 0.0)
    filters.run(unit.work.high_pass, unit.spare)
    _clip(unit, 0, (float(ramp_to(unit, unit.work.clipper.drive, drive)), drive), 0.4, 0.7, 0.6)
    filters.run(unit.work.clipper.speaker.high_pass, unit.spare)
    _delay_like_clipper(unit, unit.wet)
    level = unit.settings.mix_level / 127 * math.sqrt(NOMINAL / drive) * 3.7
    start = ramp_to(unit, unit.work.level, level)
    for side in range(2):
        add(unit.wet[side], unit.spare[0], start, level)
