"""Isolator and Multiband Compressor, which treat three bands apart, and the Talking Modulator's three formants."""

import math

import numpy as np

from emu.effects import distortion, filters
from emu.effects.dynamics import kept
from emu.effects.signals import amplify, peak, ramp_to
from emu.kernel.jit import kernel
from emu.kernel.records import Record
from emu.kernel.rows import add, clear, copy

_CROSSOVERS_HZ = (250.0, 2500.0)

# By the compressor's Type: each band's threshold in dB (0 leaves it alone), the ratio, and the attack in ms.
_COMPRESSORS = np.array(
    [
        (-28, -28, -36, 2, 10),  # normal
        (-34, 0, 0, 4, 10),  # low
        (0, -34, 0, 4, 10),  # mid
        (0, 0, -44, 4, 5),  # high
        (-34, 0, -44, 4, 8),  # low/high
        (-34, -34, 0, 4, 10),  # low/mid
        (0, -34, -44, 4, 8),  # mid/high
        (-34, -34, -42, 10, 2),  # full bit
        (-40, -40, -48, 6, 4),  # wild
        (-32, -32, -40, 4, 30),  # attacky
        (-42, -26, -32, 3, 15),  # low end
        (-30, -30, -38, 20, 1),  # hard
        (-25, -25, -32, 1.5, 15),  # basic
    ]
)
_USUAL_PEAKS_DB = (-26.0, -24.0, -34.0)
"""Of a part in each band. The make-up gain leaves those as they were."""

_FORMANTS_HZ = np.array([(750, 1200, 2600), (280, 2250, 3000), (330, 1250, 2250), (480, 1900, 2600), (480, 830, 2500)])
"""Of a, i, u, e and o."""


@kernel
def _compress(unit: Record, band: int, pair: np.ndarray) -> float:
    """The band's gain."""
    s, held = unit.settings, unit.work.bands.compressors[band]
    row = _COMPRESSORS[int(s.compressor_type)]
    threshold, slope = row[band] + s.threshold_db, 1 - 1 / row[3]
    held.envelope = max(peak(pair), held.envelope * kept(150.0), 1e-7)
    wanted = max(20 * math.log10(held.envelope) - threshold, 0.0) * slope
    held.reduction_db = wanted + (held.reduction_db - wanted) * kept(row[4])
    return 10 ** ((max(_USUAL_PEAKS_DB[band] - threshold, 0.0) * slope - held.reduction_db) / 20)


@kernel
def process(unit: Record) -> None:
    """Fourth-order Linkwitz-Riley crossovers, so that the bands sum flat. Shape 1 is the compressor."""
    s, bands, rest, pair = unit.settings, unit.work.bands, unit.spare, unit.band
    levels, mutes = (s.low_level, s.mid_level, s.high_level), (s.low_mute, s.mid_mute, s.high_mute)
    copy(rest, unit.wet)
    clear(unit.wet)
    for band in range(3):
        copy(pair, rest)
        for index in range(2 if band < len(_CROSSOVERS_HZ) else 0):
            hertz = _CROSSOVERS_HZ[band]
            filters.apply(bands.low_passes[band, index], filters.LOW_PASS, hertz, filters.BUTTERWORTH, 0.0, pair)
            filters.apply(bands.high_passes[band, index], filters.HIGH_PASS, hertz, filters.BUTTERWORTH, 0.0, rest)
        gain = 1 + s.bands_on * (levels[band] / 64 * (1 - mutes[band]) - 1)
        if s.shape:
            gain *= _compress(unit, band, pair)
        start = ramp_to(unit, bands.gains[band], gain)
        for side in range(2):
            add(unit.wet[side], pair[side], start, gain)


@kernel
def talk(unit: Record) -> None:
    s, formants, hertz = unit.settings, unit.work.bands.formants, unit.work.bands.formants_hz
    distortion.distort(unit, min(s.drive / 4, 1.0))
    for index in range(3):
        wanted = _FORMANTS_HZ[int(s.vowel), index]
        hertz[index] = wanted + (0.0 if unit.fresh else (hertz[index] - wanted) * kept(1000 / s.speed))
        filters.apply(formants[index], filters.PEAK, hertz[index], 2.5, 20.0, unit.wet)
    amplify(unit, unit.work.level, 0.6)
