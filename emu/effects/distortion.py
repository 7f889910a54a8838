"""Distortion, Overdrive, Amp Simulator and the Aural Exciter, around the chip's cascade of clippers.

Symmetric hard clippers stand in a row. Drive sets the gain of the first two. The outputs of five more are averaged,
and Edge sets the gain between them, from a soft knee to one hard clip. The curve is odd, so it makes no even harmonics.

Against aliasing the cascade runs at four times the rate, and each clipper gives its mean over the straight line from
one sample to the next, not its value at the end.
"""

import math

import numpy as np

from emu.effects import filters
from emu.effects.dynamics import kept
from emu.effects.lines import GUARD, Ramp, add_tap, aim_tap, line_at, write
from emu.effects.signals import amplify, exceeds, narrow, ramp_to
from emu.effects.state import CLIPPER_ROWS, HISTORY, MEMORY_FRAMES
from emu.kernel.jit import inline, kernel
from emu.kernel.records import LANES, Record
from emu.kernel.rows import add, clear, copy, load_row, ramp, scale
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

_CLIPPERS = 5
_EDGE_GAIN = 16
"""Of the five together, for a small signal."""
_UNITY_LEVEL = 50
"""The Output Level at which a wah's clean sound is whole."""
_MOST_MAKE_UP = 21.03
"""The level is turned down by as much as Drive turns it up, as far as this: at a Drive of 10."""
_FULL_SCALE = 0.4
"""The chip's, against ours. It is fitted to recordings, and to the firmware's level of a piano through a drive."""
_GATE_LEVEL, _GATE_MS = _FULL_SCALE * 10 ** (-54 / 20), 70.0
_BANDS_HZ = np.array([(22.0, 10000), (50, 3200), (22, 10000)])
"""By shape: the high-pass and the low-pass before the clippers."""
# By Amp Type: the speaker's low corner and its Q, a peak's frequency and dB, and the high corner and its Q.
_AMPS = np.array(
    [
        (25, 0.7, 1000, 0, 20000, 0.7),  # off
        (85, 1.2, 650, -4, 4800, 1.5),  # stack
        (100, 0.8, 1900, 5, 5600, 1.5),  # combo
        (60, 0.7, 420, 3, 3700, 0.7),  # tube
        (110, 0.9, 1300, 4, 5200, 1.0),  # crunch
        (80, 1.4, 750, -8, 5800, 1.4),  # hi gain
        (100, 1.0, 2600, 5, 4600, 1.2),  # british
        (75, 0.9, 480, -5, 6800, 1.0),  # twin
        (320, 0.9, 1400, 4, 3200, 1.0),  # radio
        (600, 1.3, 1700, 8, 2800, 1.6),  # megaphone
    ]
)
# By Device, after a row for the types with none: decades of further gain, a bias, and a share of the Edge.
_DEVICES = np.array([(0, 0, 1), (-0.7, 0, 1), (-0.9, 0.3, 0.3), (-0.55, 0, 0.7), (-0.4, 0.1, 1), (0.1, 0.6, 1)])
_DEVICE_LEVEL = 2.8
"""In the recordings, a part comes out of V Distortion about as loud as it went in."""


@inline
def _cascade(x: Vector, previous: Vector, step: float) -> Vector:
    """The clippers' mean. `x` has the gain of all of them, and each one further back sees `step` times as much."""
    span = x - previous
    per_span = span / (span * span + 1e-18)
    total, gain = splat(0), 1.0
    for _ in range(_CLIPPERS):
        ceiling = 1 / gain
        start, end = clamp(previous, -ceiling, ceiling), clamp(x, -ceiling, ceiling)
        excess = (previous - start) + (x - end)
        total += splat(gain) * (start + end + (end - start) * excess * per_span)
        gain *= step
    return total * (0.5 / _CLIPPERS)


@kernel
def _clip(unit: Record, side: int, drives: Ramp, bias: float, step: float) -> None:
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
    rest = _cascade(splat(bias), splat(bias), step)
    for frame in range(HISTORY, HISTORY + BLOCK_FRAMES, LANES):
        previous = load(rows[_RAISED + _PHASES - 1], frame - 1) + bias
        for phase in range(_PHASES):
            x = load(rows[_RAISED + phase], frame) + bias
            store(rows[_CLIPPED + phase], frame, _cascade(x, previous, step) - rest)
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
        if unit.fresh:
            aim_tap(unit.work.clipper.dry_taps[side], _LATENCY, 1.0)
        add_tap(unit, line, unit.work.clipper.dry_taps[side], pair[side])


@inline
def _shape(settings: Record) -> int:
    return int(settings.driven - 1 if settings.driven else settings.shape)


@kernel
def design(unit: Record) -> None:
    s, speaker = unit.settings, unit.work.clipper.speaker
    low_hz, low_q, peak_hz, peak_db, high_hz, high_q = _AMPS[int(s.amp_type)]
    filters.design_band(unit.work.clipper.band, _BANDS_HZ[_shape(s), 0], _BANDS_HZ[_shape(s), 1])
    filters.design(speaker.high_pass, filters.HIGH_PASS, low_hz, low_q, 0.0)
    filters.design(speaker.peak, filters.PEAK, peak_hz, 0.8, peak_db)
    filters.design(speaker.low_pass, filters.LOW_PASS, min(high_hz, s.speaker_hz), high_q, 0.0)
    filters.design(speaker.body, filters.LOW_SHELF, 250.0, filters.BUTTERWORTH, s.body_db)


@inline
def _stage_gain(drive: float) -> float:
    return (704 + 32063 * drive / 127) / 2048


@kernel
def _gate(unit: Record) -> None:
    """Inserted, a drive shuts out the faint end of a note, which it would otherwise hold at full level."""
    clipper = unit.work.clipper
    is_open = exceeds(unit.spare, _GATE_LEVEL) or not unit.inserted
    clipper.openness = 2 if is_open else clipper.openness * kept(_GATE_MS) + 1e-9  # the excess holds it between peaks
    gain = min(clipper.openness, 1.0)
    start = ramp_to(unit, clipper.gate, gain)
    for side in range(2):
        scale(unit.spare[side], start, gain)


@kernel
def distort(unit: Record, amount: float) -> None:
    """`amount` fades from clean to clipped."""
    s, clipper, stereo = unit.settings, unit.work.clipper, int(unit.settings.stereo_drive)
    more_decades, bias, edge = _DEVICES[int(s.device)]
    gain, step = _stage_gain(s.drive) ** 2, 128 / (255 - edge * s.edge)
    knee = _EDGE_GAIN * _CLIPPERS / (1 + step + step**2 + step**3 + step**4)
    drive = gain * knee * 10**more_decades / _FULL_SCALE
    level = (
        amount
        * (_DEVICE_LEVEL if s.device else 1.0)
        * _FULL_SCALE
        * _UNITY_LEVEL
        / 127
        / min(gain / _stage_gain(0.0) ** 2, _MOST_MAKE_UP)
    )
    level *= 1.0 if unit.inserted else math.sqrt(0.5)
    drives, start = (float(ramp_to(unit, clipper.drive, drive)), drive), ramp_to(unit, clipper.clipped, level)
    copy(unit.spare, unit.wet)
    amplify(unit, clipper.clean, 1 - amount)
    _delay_like_clipper(unit, unit.dry)
    if start or level:
        narrow(unit.spare, stereo)
        filters.run(clipper.band, unit.spare)
        _gate(unit)
        for side in range(1 + stereo):
            _clip(unit, side, drives, bias, step)
        for side in range(2):
            add(unit.wet[side], unit.spare[side * stereo], start, level)
    for biquad in (clipper.speaker.high_pass, clipper.speaker.peak, clipper.speaker.low_pass, clipper.speaker.body):
        filters.run(biquad, unit.wet)
    amplify(unit, clipper.output, s.output_level / _UNITY_LEVEL)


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
    _clip(unit, 0, (float(ramp_to(unit, unit.work.clipper.drive, drive)), drive), 0.4, 0.6)
    filters.run(unit.work.clipper.speaker.high_pass, unit.spare)
    _delay_like_clipper(unit, unit.wet)
    level = unit.settings.mix_level / 127 * math.sqrt(NOMINAL / drive) * 3.7
    start = ramp_to(unit, unit.work.level, level)
    for side in range(2):
        add(unit.wet[side], unit.spare[0], start, level)
