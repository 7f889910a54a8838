"""The effect DSP's kernel, and the routing: inserts, then variation, chorus and reverb, each feeding those after it."""

import math

import numpy as np

from emu.effects import controls as c
from emu.effects.master import finish, follow_multi_eq
from emu.effects.signals import BLOCK_SECONDS
from emu.effects.state import DSP, RETURNS
from emu.effects.unit import run
from emu.kernel.jit import inline, kernel
from emu.kernel.pointers import array_at, prefetch
from emu.kernel.records import Record
from emu.kernel.rows import add, clear, copy
from emu.memory import buses
from emu.memory.journal import JOURNAL, replay
from emu.memory.layout import RAM
from emu.memory.models import BLOCK_FRAMES
from emu.memory.xg_map import SYSTEM

RECORDS = (DSP, RAM, JOURNAL, buses.BUSES)

_MONO_BUS = math.sqrt(2)
"""The reverb takes the mean of its input's sides. On one of them, this makes its bus as loud as a centred pair."""
_GLIDE = 0.3
_RETURNS = len(RETURNS)
_dry_row, _replay, _floats_at = inline(buses.dry_row), inline(replay), array_at(np.float32)


def main(dsp: Record, ram: Record, journal: Record, source: Record, first: int, blocks: int) -> int:
    """Turns blocks of the buses, which it spoils, into those blocks of the output."""
    for block in range(first, first + blocks):
        place = block & source.ring - 1
        if _replay(journal, ram, block):
            c.follow_ram(dsp, ram, source.struck[place])
            dsp.eq_moving = 1
        _fetch_buses(source.rows[block + 1 & source.ring - 1])
        _route(dsp, ram, source.rows[place], source.stems)
        _output(dsp, ram, source.rows[place], source.stems, block)
        dsp.state.beats += 1000 * BLOCK_SECONDS / c.beat_ms(ram)
    return 0


@inline
def _fetch_buses(rows: np.ndarray) -> None:
    """Start to bring in a block of the shared buses, which another core may have written."""
    for index in range(0, buses.INSERT * BLOCK_FRAMES, 16):
        prefetch(rows, index)


@inline
def _glide(gain: Record, at_once: bool) -> tuple[float, float]:
    start = gain.target if at_once else gain.now
    gain.now = gain.target if abs(gain.target - start) < 1e-5 else start + _GLIDE * (gain.target - start)
    return start, gain.now


@kernel
def _send(dsp: Record, sends: np.ndarray, pair: np.ndarray, dry: np.ndarray, rows: np.ndarray, at_once: bool) -> None:
    for column in range(len(sends)):
        start, end = _glide(sends[column], at_once)
        if start or end:
            side, bus = column & 1, column & ~1
            if bus == c.TO_DRY:
                add(dry[side], pair[side], start, end)
            elif bus == c.TO_REVERB:
                add(dsp.reverb_input[side], pair[side], start, end)
            else:
                add(rows[(buses.CHORUS if bus == c.TO_CHORUS else buses.VARIATION) + side], pair[side], start, end)


@kernel
def _system_effect(dsp: Record, unit: Record, pair: np.ndarray, row: int, rows: np.ndarray, stems: int) -> None:
    waking = not unit.awake
    if run(unit, pair, False):
        dry = dsp.returns[row - buses.INSERTS] if stems else rows[buses.DRY : buses.DRY + 2]
        _send(dsp, dsp.state.sends[row], pair, dry, rows, waking)


@kernel
def _route(dsp: Record, ram: Record, rows: np.ndarray, stems: int) -> None:
    state = dsp.state
    clear(dsp.reverb_input)
    add(dsp.reverb_input[0], rows[buses.REVERB], _MONO_BUS, _MONO_BUS)
    if stems:
        clear(dsp.returns)
    for insert in range(buses.INSERTS):
        if insert < dsp.insertions or insert == c.VARIATION:
            state.inserts[insert].beats = state.beats
            _insert(dsp, ram, rows, insert, stems)
    if ram.variation.connection == SYSTEM:
        pair = rows[buses.VARIATION : buses.VARIATION + 2]
        _system_effect(dsp, state.inserts[c.VARIATION], pair, c.VARIATION_RETURN, rows, stems)
    _system_effect(dsp, state.chorus, rows[buses.CHORUS : buses.CHORUS + 2], c.CHORUS_RETURN, rows, stems)
    _system_effect(dsp, state.reverb, dsp.reverb_input, c.REVERB_RETURN, rows, stems)


@kernel
def _insert(dsp: Record, ram: Record, rows: np.ndarray, insert: int, stems: int) -> None:
    channel, unit = c.inserted_in(ram, insert), dsp.state.inserts[insert]
    if channel < 0:
        unit.awake &= insert == c.VARIATION and ram.variation.connection == SYSTEM
        return
    pair, waking = rows[buses.INSERT + 2 * insert : buses.INSERT + 2 * insert + 2], not unit.awake
    if not run(unit, pair, True):
        return
    for later in range(insert + 1, buses.INSERTS):
        if c.inserted_in(ram, later) == channel:
            copy(rows[buses.INSERT + 2 * later : buses.INSERT + 2 * later + 2], pair)
            return
    dry = _dry_row(channel, stems)
    _send(dsp, dsp.state.sends[insert], pair, rows[dry : dry + 2], rows, waking)


@kernel
def _output(dsp: Record, ram: Record, rows: np.ndarray, stems: int, block: int) -> None:
    state, mix = dsp.state, rows[buses.DRY : buses.DRY + 2]
    if dsp.eq_moving:
        dsp.eq_moving = follow_multi_eq(state, ram.multi_eq, dsp.stems + 1)
    start, end = _glide(state.master, not state.started)
    state.started = 1
    address, size = dsp.output + 8 * BLOCK_FRAMES * block, 2 * BLOCK_FRAMES
    first_return = dsp.stems - _RETURNS
    for stem in range(dsp.stems if stems else 0):
        row = buses.STEM + 2 * stem
        pair = rows[row : row + 2] if stem < first_return else dsp.returns[stem - first_return]
        for side in range(2):
            add(mix[side], pair[side], 1.0, 1.0)
        finish(state.multi_eq[stem], pair, start, end, _floats_at(address + (1 + stem) * dsp.row_bytes, size))
    finish(state.multi_eq[dsp.stems], mix, start, end, _floats_at(address, size))
