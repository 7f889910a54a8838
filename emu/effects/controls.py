"""Reads the RAM: each block's type and parameters, and the gains of the routing."""

import numpy as np

from emu.effects.catalogue import CONTROL_RANGE, CONTROLLED
from emu.effects.master import master_gain
from emu.effects.signals import pan_gains
from emu.effects.unit import follow
from emu.kernel.jit import inline, kernel
from emu.kernel.records import Record
from emu.memory import buses
from emu.memory.buses import INSERTS
from emu.memory.catalogues.effect_types import BLOCKS
from emu.memory.work_area import CLOCKS_PER_BEAT, FIRST_AD_INDEX
from emu.memory.xg_map import SYSTEM

VARIATION = INSERTS - 1
"""Its place among the inserts."""
REVERB_RETURN, CHORUS_RETURN, VARIATION_RETURN = range(INSERTS, INSERTS + 3)
"""Rows of `sends`, after those of the inserts."""
TO_DRY, TO_CHORUS, TO_VARIATION, TO_REVERB = 0, 2, 4, 6
"""Its columns, each a left and a right."""

_REVERB, _CHORUS, _VARIATION, _INSERTION = range(len(BLOCKS))
_channel_gain, inserted_in = inline(buses.channel_gain), inline(buses.inserted_in)


@kernel
def _read_block(dsp: Record, block: int, code: np.ndarray, parameters: np.ndarray, options: np.ndarray) -> int:
    """Leaves the parameters in `dsp.data`, and returns the type."""
    for index in range(10):
        value = parameters[index]
        dsp.data[index] = value[0] if len(value) == 1 else value[0] * 128 + value[1]
    for index in range(6):
        dsp.data[10 + index] = options[index]
    return dsp.types[block, code[0] * 128 + code[1]]


@kernel
def _control(dsp: Record, effect: int, depths: np.ndarray, live: Record) -> None:
    """At a depth of +63, a controller's travel adds the whole range to the type's controlled parameter."""
    bend = (live.bend[0] * 128 + live.bend[1] - 8192) / 64
    positions = (float(live.modulation), bend, float(live.channel_pressure), float(live.ac1), float(live.ac2))
    total = 0.0
    for index in range(5):
        total += (depths[index] - 64) / 63 * positions[index]
    if CONTROLLED[effect] >= 0:
        dsp.data[CONTROLLED[effect]] += round(total * CONTROL_RANGE[effect])


@kernel
def _aim(sends: np.ndarray, pan: int, dry: float, chorus: float, variation: float, reverb: float, panned: bool) -> None:
    """A part's sends are taken after its pan, and an effect's before its own."""
    gains = (1.0, 1.0) if pan == 64 else pan_gains((pan - 64) / 63)
    for side in range(2):
        onward = gains[side] if panned else 1.0
        sends[TO_DRY + side].target, sends[TO_REVERB + side].target = dry * gains[side], reverb
        sends[TO_CHORUS + side].target, sends[TO_VARIATION + side].target = chorus * onward, variation * onward


@inline
def _aim_part(sends: np.ndarray, ram: Record, part: Record, channel: int) -> None:
    """An inserted part's volume, pan and sends follow its effect. Random pan is the centre."""
    system = ram.variation.connection == SYSTEM
    dry, variation = part.dry_level / 127 if system else 1.0, part.variation_send / 127 if system else 0.0
    pan, gain = (part.pan if part.pan else 64) + ram.master.pan - 64, _channel_gain(ram, part.volume, channel)
    _aim(sends, pan, gain * dry, gain * part.chorus_send / 127, gain * variation, gain * part.reverb_send / 127, True)


@inline
def beat_ms(ram: Record) -> float:
    beat = ram.clock.beat
    return (((beat[0] * 128 + beat[1]) * 128 + beat[2]) * 128 + beat[3]) / 1000


@inline
def _follow_clock(state: Record, clock: Record) -> None:
    if clock.marks != state.marks:
        state.marks = clock.marks
        state.beats = ((clock.position[0] * 128 + clock.position[1]) * 128 + clock.position[2]) / CLOCKS_PER_BEAT


@kernel
def follow_ram(dsp: Record, ram: Record, struck: int) -> None:
    state, reverb, chorus, variation = dsp.state, ram.reverb, ram.chorus, ram.variation
    follow(state.reverb, _read_block(dsp, _REVERB, reverb.type, reverb.parameters, reverb.options), dsp.data)
    follow(state.chorus, _read_block(dsp, _CHORUS, chorus.type, chorus.parameters, chorus.options), dsp.data)
    _follow_clock(state, ram.clock)
    resets = ram.master.resets[0] * 256 + ram.master.resets[1]
    if resets != state.resets:
        state.resets, state.reverb.must_clear, state.chorus.must_clear = resets, 1, 1
        for insert in range(INSERTS):
            state.inserts[insert].must_clear = 1
    for insert in range(INSERTS):
        if dsp.insertions <= insert < VARIATION:
            continue
        channel = inserted_in(ram, insert)
        if insert == VARIATION:
            effect = _read_block(dsp, _VARIATION, variation.type, variation.parameters, variation.options)
            depths = variation.control_depths
        else:
            page = ram.insertion[insert]
            effect, depths = _read_block(dsp, _INSERTION, page.type, page.parameters, page.options), page.control_depths
        if channel >= 0:
            _control(dsp, effect, depths, ram.controllers[channel])
            if channel < FIRST_AD_INDEX:
                _aim_part(state.sends[insert], ram, ram.part[channel], channel)
            else:
                _aim_part(state.sends[insert], ram, ram.ad_part[channel - FIRST_AD_INDEX], channel)
        unit = state.inserts[insert]
        follow(unit, effect, dsp.data)
        if unit.targets.beats1 and unit.beat_ms != np.float32(beat_ms(ram)):
            unit.beat_ms, unit.moving = beat_ms(ram), 1
        unit.struck |= struck != 0 if channel < 0 else channel < FIRST_AD_INDEX and struck >> channel & 1 != 0

    _aim(state.sends[REVERB_RETURN], reverb.pan, reverb.return_ / 64, 0.0, 0.0, 0.0, False)
    _aim(state.sends[CHORUS_RETURN], chorus.pan, chorus.return_ / 64, 0.0, 0.0, chorus.send_to_reverb / 64, False)
    to_chorus, to_reverb = variation.send_to_chorus / 64, variation.send_to_reverb / 64
    _aim(state.sends[VARIATION_RETURN], variation.pan, variation.return_ / 64, to_chorus, 0.0, to_reverb, False)
    state.master.target = master_gain(ram.system, dsp.has_attenuator)
