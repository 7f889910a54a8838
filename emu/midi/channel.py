"""The channel messages (the manual's section 1), each as one part receives it.

`emu.sequencer.plain` repeats the commonest cases as a kernel. A change to one of those is a change to both.
"""

from emu.memory.catalogues.sounds import drum_sound
from emu.memory.native_map import ALL_CHANNELS
from emu.memory.work_area import KEY_EVENT, NO_SOURCE, KeyEvent
from emu.midi import controllers, performance, programs
from emu.midi.diagnostics import Ignored
from emu.midi.part import LIVE, PART, Part
from emu.midi.unit import Unit

PRESSURE_KEYS = range(36, 98)

_NOTE_ON, _LEGATO, _NOTE_OFF = KeyEvent.NOTE_ON.value, KeyEvent.LEGATO.value, KeyEvent.NOTE_OFF.value
_pack = KEY_EVENT.pack


def note_off(unit: Unit, part: Part, key: int, _: int) -> None:
    """Received whatever Rcv Note Message says, so that switching that off leaves no note hanging."""
    unit.ram.key_events += _pack(_NOTE_OFF, part.index, key, unit.data[part.live + LIVE.hold], 0, 0, 0)


def note_on(unit: Unit, part: Part, key: int, velocity: int) -> None:
    if not velocity:
        note_off(unit, part, key, 0)
        return
    data, base = unit.data, part.base
    if not data[base + PART.rcv_note_message]:
        raise Ignored(f"{part.page.title} has Rcv Note Message off")
    glide_from, part.source_key = part.source_key, NO_SOURCE  # Portamento Control is for the next note alone
    low, high = data[base + PART.note_limit_low], data[base + PART.note_limit_high]
    soft, hard = data[base + PART.velocity_limit_low], data[base + PART.velocity_limit_high]
    if (key - low) & 127 > (high - low) & 127 or (velocity - soft) & 127 > (hard - soft) & 127:
        return  # counted round from the low limit, so that crossed limits leave out what lies between them
    if data[base + PART.part_mode]:
        if not part.kit or key not in part.keys:
            raise Ignored(f"{programs.voice_name(unit, part)} has no sound on note {key}")
        unit.ram.key_events += _pack(_NOTE_ON, part.index, key, velocity, NO_SOURCE, 0, drum_sound(part.kit, key))
    elif part.voice:
        if glide_from != NO_SOURCE:
            kind, source = _LEGATO, glide_from
        else:
            kind, source = _NOTE_ON, part.last_key if data[base + PART.portamento_switch] else NO_SOURCE
        part.last_key = key
        pedal = data[part.live + LIVE.soft_pedal]
        unit.ram.key_events += _pack(kind, part.index, key, velocity, source, pedal, part.sound)
    else:
        raise Ignored(f"{part.page.title} has no voice in its bank")


def key_pressure(unit: Unit, part: Part, key: int, pressure: int) -> None:
    unit.require(part, "rcv_poly_after_touch")
    if key not in PRESSURE_KEYS:
        raise Ignored(f"Poly After Touch works only on notes {PRESSURE_KEYS[0]}-{PRESSURE_KEYS[-1]}")
    unit.data[controllers.key_pressures(unit, part) + key] = pressure


def control_change(unit: Unit, part: Part, number: int, value: int) -> None:
    handlers = controllers.GM2_HANDLERS if unit.model.gm2 else controllers.HANDLERS
    if performance.holds(unit, part):
        handlers = controllers.PERFORMANCE_HANDLERS
    controllers.control_change(unit, part, number, value, handlers)


def program_change(unit: Unit, part: Part, program: int, _: int) -> None:
    if performance.holds(unit, part):
        return  # `performance_change` has it
    unit.require(part, "rcv_program_change")
    if unit.mode == "cm" and programs.is_drum(unit, part):
        raise Ignored("in C/M mode a drum part ignores Program Change")
    _store_program(unit, part, program)
    programs.select_program(unit, part)


def channel_pressure(unit: Unit, part: Part, pressure: int, _: int) -> None:
    unit.require(part, "rcv_channel_after_touch")
    unit.data[part.live + LIVE.channel_pressure] = pressure


def pitch_bend(unit: Unit, part: Part, lsb: int, msb: int) -> None:
    data, bend = unit.data, part.live + LIVE.bend
    if not data[part.base + PART.rcv_pitch_bend]:
        raise Ignored(f"{part.page.title} has Rcv Pitch Bend off")
    data[bend], data[bend + 1] = msb, lsb


HANDLERS = (note_off, note_on, key_pressure, control_change, program_change, channel_pressure, pitch_bend)
"""By the high nibble of the status byte, from 8."""


def ad_message(unit: Unit, part: Part, message: bytes) -> None:
    """An A/D part takes a few controllers, and stores a program."""
    if message[0] >> 4 == 0xB:
        controllers.control_change(unit, part, message[1], message[2], controllers.AD_HANDLERS)
    elif message[0] >> 4 == 0xC:
        unit.require(part, "rcv_program_change")
        _store_program(unit, part, message[1])


def performance_change(unit: Unit, channel: int, slot: int) -> None:
    """The Performance Channel is one of port A's, or all of them."""
    if channel < 16 and unit.ram.get(unit.native, "performance_channel") in (channel, ALL_CHANNELS):
        performance.require(unit, "rcv_program_change")
        performance.recall(unit, slot)


def _store_program(unit: Unit, part: Part, program: int) -> None:
    if part.latched_msb >= 0:
        unit.data[part.base + PART.bank_select_msb], part.bank_is_new = part.latched_msb, True
    if part.latched_lsb >= 0:
        unit.data[part.base + PART.bank_select_lsb] = part.latched_lsb
    part.latched_msb = part.latched_lsb = -1
    unit.data[part.base + PART.program_number] = program
