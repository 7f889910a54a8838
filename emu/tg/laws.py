"""The controller laws, as tables by the received value. docs/fidelity.md says where each comes from."""

import numpy as np

from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE
from emu.memory.value_tables import EQ_FREQUENCY_HZ

BLOCK_SECONDS = BLOCK_FRAMES / SAMPLE_RATE
DB_PER_SECOND = BLOCK_SECONDS / 6.0206
"""One dB a second, in octaves a block."""

FULL_FALL = 100 / 6.0206
"""A zone's envelope times are for a fall of 100 dB."""

OUTPUT_LEVEL = 0.315
"""Leaves room for a full arrangement."""

_C = np.arange(128.0)


def _table(values: np.ndarray) -> np.ndarray:
    return values.astype(np.float32)


def _through(points: dict[float, float]) -> np.ndarray:
    return np.interp(_C, list(points), list(points.values()))


def _curve_through(points: dict[float, float]) -> np.ndarray:
    return np.exp(_through({c: np.log(value) for c, value in points.items()}))


VELOCITY_OCTAVES = _table(-2 * np.log2(np.maximum(_C, 1) / 127))
DRUM_VELOCITY_OCTAVES = _table(0.81 * VELOCITY_OCTAVES)

CUTOFF_CENTS_PER_STEP = 75
CUTOFF_SLEW, DAMPING_SLEW = 150, 0.04
"""The most that they move in a block. The chip ramps its cutoff too."""
OPEN_CUTOFF = 13500
CHIP_TOP_CUTOFF = 11776
"""7,350 Hz: where the chip's filter starts to close from."""
CUTOFF_LIMIT = _table(_through({64: 2 * OPEN_CUTOFF, 65: OPEN_CUTOFF, 72: CHIP_TOP_CUTOFF}))
"""By Resonance. Only with none is the chip's filter flat at its top. Otherwise it stops there, with its peak."""
SOFT_PEDAL_CENTS = 600
FLAT_DAMPING = 2**0.5
_N = np.maximum(_C - 64, 0) / 2 + 4
RESONANCE_DAMPING = _table(np.where(_C > 64, np.maximum((16 - _N % 8) / 2 ** (3 + _N // 8), 1 / 9.85), 2))
"""1/Q. The voice's own wins if it is more resonant."""
DAMPING_SCALE = _table(2 ** (np.maximum(64 - _C, 0) / 16))

# Below 64 a time is scaled; above, it has a floor.
FASTER = _table(2 ** (np.where(_C < 64, 65 - _C, 0) / 8))
_ATTACK_SECONDS = np.where(_C > 64, _curve_through({65: 0.014, 72: 0.15, 81: 0.5, 97: 2, 113: 7, 127: 16}), 0)
LEAST_ATTACK = _table(_ATTACK_SECONDS / BLOCK_SECONDS)
INSTANT_ATTACK = 0.014 / BLOCK_SECONDS
FASTEST_RELEASE = _table(np.where(_C > 64, 40 * 10 ** ((100 - _C) / 27), 6400) * DB_PER_SECOND)
DECAY_SCALE = _table(2 ** np.where(_C < 64, (67 - _C) / 16, -7 * (_C - 64) / 64))
ADDED_DECAY = _table(3 * np.maximum(DECAY_SCALE - 1, 0) * DB_PER_SECOND)
"""So that a shorter decay is heard on a zone that has none."""

DRUM_RATE_SCALE = _table(2 ** ((_C - 64) / 8))
DRUM_ADDED_DECAY = _table(30 * np.maximum(DRUM_RATE_SCALE - 1, 0) * DB_PER_SECOND)
DRUM_ADDED_ATTACK = _table(0.00043 * (2 ** (np.maximum(64 - _C, 0) / 8) - 1) / BLOCK_SECONDS)
DECAY1_OCTAVES, DECAY1_BLOCKS = 2.0, 0.08 / BLOCK_SECONDS
"""A drum's first decay ends at whichever of these comes first."""
LOOPED_DRUM_DECAY, LOOPED_DRUM_SUSTAIN_DECAY = 8 * DB_PER_SECOND, 30 * DB_PER_SECOND

DRUM_RELEASE = 486 * DB_PER_SECOND  # the chip's speed 79
CUT_RATE = 1300 * DB_PER_SECOND  # speed 89
STEAL_RATE = 8000 * DB_PER_SECOND

NEUTRAL_LFO_RATE = 5.32 * BLOCK_SECONDS
VIBRATO_RATE = _table(_through({0: 0.08, 32: 2.2, 48: 3.5, 64: 5.32, 76: 6.43, 104: 8.97, 127: 10.62}) * BLOCK_SECONDS)
VIBRATO_DEPTH = _table(_through({64: 0, 65: 17, 68: 40, 72: 50, 80: 103, 96: 150, 127: 211}))
VIBRATO_DEPTH_SCALE = _table(_through({60: 0, 62: 0.1, 63: 0.5, 64: 1}))
_DELAY_SECONDS = _through({0: 0, 16: 0.02, 32: 0.04, 48: 0.08, 63: 0.16, 80: 0.36, 100: 0.84, 127: 4.12})
VIBRATO_DELAY = _table(_DELAY_SECONDS / BLOCK_SECONDS)
PMOD_CENTS = _table(_through({0: 0, 10: 42, 50: 211, 127: 430}))
FMOD_CENTS, AMOD_OCTAVES = 4200 / 127, 46.5 / 6.0206 / 127

GLIDE_RATE = _table(1200 * BLOCK_SECONDS / _curve_through({0: 0.001, 3: 0.01, 16: 0.05, 64: 0.6, 100: 4.5, 127: 96}))
PITCH_EG_CENTS = 600 / 64
PITCH_EG_BLOCKS = _table((0.06 / FASTER + _ATTACK_SECONDS) / BLOCK_SECONDS)
DETUNE_CENTS = 0.39

DRUM_PITCH_SENSE, DRUM_CUTOFF_SENSE = 600 / 16 / 64, 2400 / 16 / 64
"""Cents for each step of the sense and of the velocity from 64."""
MIC_GAIN = 4.0

EQ_GAIN = _table(10 ** ((_C - 64) * 12 / 64 / 20))
EQ_TANGENT = _table(np.tan(np.pi * np.array(EQ_FREQUENCY_HZ) / SAMPLE_RATE))
HPF_TANGENT = _table(np.where(_C > 64, np.tan(np.pi * 20 * 2 ** ((_C - 64) / 8) / SAMPLE_RATE), 0))
