"""The last stage: Master Volume, the Master Attenuator, the Multi EQ, and the interleaved output."""

import numpy as np

from emu.effects import filters
from emu.kernel.jit import inline, kernel
from emu.kernel.records import LANES, Record
from emu.kernel.rows import ramp_at
from emu.kernel.simd import load, shuffler, store
from emu.memory.models import BLOCK_FRAMES
from emu.memory.value_tables import EQ_FREQUENCY_HZ

_HERTZ = np.array(EQ_FREQUENCY_HZ)
_first_half, _second_half = shuffler(0, 8, 1, 9, 2, 10, 3, 11), shuffler(4, 12, 5, 13, 6, 14, 7, 15)


@kernel
def master_gain(system: Record, has_attenuator: int) -> float:
    return (system.master_volume * (127 - has_attenuator * system.master_attenuator) / 127**2) ** 2


@inline
def _glided(now: float, wanted: float) -> float:
    gap = float(np.float32(wanted) - np.float32(now))
    return wanted if abs(gap) < 0.01 + 1e-4 * wanted else now + 0.08 * gap


@kernel
def follow_multi_eq(state: Record, multi_eq: Record, rows: int) -> bool:
    """Glide each band to its settings, and return whether any moved. To change its shape, a band goes flat first."""
    moved = False
    for number in range(5):
        band, now = multi_eq.bands[number], state.eq_bands[number]
        peaking = 1.0 if 0 < number < 4 else float(band.shape_switch)
        gain_db, hertz, q = band.gain - 64.0 if peaking == now.peaking else 0.0, _HERTZ[band.frequency], band.q / 10
        if now.gain_db == 0:
            now.hertz, now.q, now.peaking = hertz, q, peaking
        if now.gain_db != gain_db or now.hertz != hertz or now.q != np.float32(q):
            now.gain_db, now.hertz, now.q = _glided(now.gain_db, gain_db), _glided(now.hertz, hertz), _glided(now.q, q)
            moved, kind = (
                True,
                filters.PEAK if now.peaking else filters.LOW_SHELF if number == 0 else filters.HIGH_SHELF,
            )
            q = now.q if now.peaking else min(now.q, 1.0 + now.q / 24)
            for row in range(rows):
                filters.design(state.multi_eq[row, number], kind, now.hertz, q, now.gain_db)
    return moved


@kernel
def finish(bands: np.ndarray, pair: np.ndarray, start: float, end: float, output: np.ndarray) -> None:
    for number in range(5):
        filters.run(bands[number], pair)
    for frame in range(0, BLOCK_FRAMES, LANES):
        gain = ramp_at(start, end, frame)
        left, right = gain * load(pair, frame), gain * load(pair, BLOCK_FRAMES + frame)
        store(output, 2 * frame, _first_half(left, right))
        store(output, 2 * frame + LANES, _second_half(left, right))
