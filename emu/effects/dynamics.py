"""Compressor and Noise Gate. Levels are peaks in dB below full scale, taken once a block."""

import math

from emu.effects.signals import BLOCK_SECONDS, amplify, peak
from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record

_GATE_STEEPNESS, _GATE_FLOOR_DB = 4, 90


@inline
def kept(milliseconds: float) -> float:
    """What is left after one block, of a decay with this time constant."""
    return math.exp(-1000 * BLOCK_SECONDS / milliseconds)


@kernel
def follow(unit: Record, release_ms: float) -> float:
    """The input's envelope: it rises at once, and falls over `release_ms`."""
    envelope = max(peak(unit.wet), unit.work.dynamics.envelope * kept(release_ms), 1e-7)
    unit.work.dynamics.envelope = envelope
    return envelope


@kernel
def compress(unit: Record, makeup: float) -> None:
    s, work = unit.settings, unit.work.dynamics
    wanted = max(20 * math.log10(follow(unit, s.release_ms)) - s.threshold_db, 0.0) * (1 - 1 / s.ratio)
    work.reduction_db = wanted + (work.reduction_db - wanted) * (
        kept(s.attack_ms) if wanted > work.reduction_db else 0.0
    )
    amplify(unit, work.gain, makeup * 10 ** (-work.reduction_db / 20))


@kernel
def gate(unit: Record) -> None:
    s, work = unit.settings, unit.work.dynamics
    shortfall = max(s.threshold_db - 20 * math.log10(follow(unit, 10.0)), 0.0)
    wanted = min(shortfall * (s.ratio - 1) * _GATE_STEEPNESS, _GATE_FLOOR_DB)
    gain, target = 10 ** (-(_GATE_FLOOR_DB if unit.fresh else work.reduction_db) / 20), 10 ** (-wanted / 20)
    gain = target + (gain - target) * kept(s.attack_ms if target > gain else s.release_ms)
    work.reduction_db = -20 * math.log10(gain)
    amplify(unit, work.gain, gain * s.output_level / 50)
