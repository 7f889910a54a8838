"""General MIDI 2's messages, as writes to the XG memory. Its banks are in `programs`."""

import math
from collections.abc import Callable, Iterator

from emu.memory.catalogues.effect_types import effect_code
from emu.memory.catalogues.kits import GM2_KIT_BANK, KEY_SETTINGS
from emu.memory.catalogues.voices import GM2_BANK
from emu.memory.units import KEY_NAMES
from emu.memory.value_tables import LFO_FREQUENCY_HZ, REVERB_TIME_S, nearest
from emu.memory.work_area import LIVE
from emu.memory.xg_map import DRUM_NOTES
from emu.midi import modes, programs
from emu.midi.diagnostics import Ignored
from emu.midi.part import Part
from emu.midi.translation import write_named
from emu.midi.unit import Unit
from emu.midi.writer import write_value

_REVERB, _CHORUS = b"\1\1\1\1\1", b"\1\1\1\1\2"
"""How a Global Parameter Control starts: the widths of its fields, and the slot."""
_TYPES = {
    "reverb": {0: "Room S", 1: "Room M", 2: "Room L", 3: "Hall M", 4: "Hall L", 8: "GM Plate"},
    "chorus": dict(enumerate((*(f"GM Chorus {n}" for n in range(1, 5)), "FB Chorus", "GM Flanger"))),
}
_REVERB_SECONDS = {0: 1.1, 1: 1.3, 2: 1.5, 3: 1.8, 4: 1.8, 8: 1.3}
_EFFECT_PARAMETERS: dict[tuple[str, int], tuple[str, Callable[[int], int]]] = {
    ("reverb", 1): ("parameter1", lambda value: nearest(REVERB_TIME_S, math.exp((value - 40) * 0.025))),
    ("chorus", 1): ("parameter1", lambda value: nearest(LFO_FREQUENCY_HZ, value * 0.122)),
    ("chorus", 2): ("parameter2", lambda value: min(value + 1, 127)),  # both count in steps of 1 / 3.2 ms
    ("chorus", 3): ("parameter3", lambda value: 64 + round(value * 0.763 / 99 * 63)),
    ("chorus", 4): ("send_to_reverb", lambda value: round(value * 64 / 127)),
}
_TARGETS = {"pitch_control": 64, "filter_control": 64, "amplitude_control": 64}  # with the depth that does nothing
_TARGETS |= {"lfo_pmod_depth": 0, "lfo_fmod_depth": 0, "lfo_amod_depth": 0}
_KEY_CONTROLS = {7: "level", 10: "pan", 91: "reverb_send", 93: "chorus_send"}


def system_on(unit: Unit) -> None:
    """Turn GM2 on: a GM On, but with Bank Select received, every part in GM2's banks, and its default effects."""
    modes.gm_on(unit)
    for part in unit.parts:
        unit.ram.set(part.page, "rcv_bank_select", 1)
        unit.ram.set(part.page, "bank_select_msb", GM2_KIT_BANK if part.is_drum else GM2_BANK)
        programs.select_program(unit, part)
    _choose_type(unit, "reverb", 4)
    _choose_type(unit, "chorus", 2)


def _system_off(unit: Unit, data: bytes, port: int) -> None:
    unit.say("GM Off")
    modes.enter_mode(unit, "xg")


def _choose_type(unit: Unit, block: str, number: int) -> None:
    write_named(unit, f"{block}.type", effect_code(_TYPES[block][number]) or 0)
    if block == "reverb":
        write_named(unit, "reverb.parameter1", nearest(REVERB_TIME_S, _REVERB_SECONDS[number]))


def _pairs(data: bytes) -> Iterator[tuple[int, int]]:
    return zip(data[::2], data[1::2], strict=False)


def _parts_on(unit: Unit, port: int, channel: int) -> list[Part]:
    return unit.receivers[16 * port + (channel & 15)]


def _master_fine_tuning(unit: Unit, data: bytes, port: int) -> None:
    tenths = round((data[1] * 128 + data[0] - 8192) * 1000 / 8192)
    write_named(unit, "system.master_tune", 0x400 + tenths)


def _master_coarse_tuning(unit: Unit, data: bytes, port: int) -> None:
    write_named(unit, "system.transpose", data[1])


def _global_parameters(unit: Unit, data: bytes, port: int) -> None:
    if data[:5] not in (_REVERB, _CHORUS):
        raise Ignored("GM2's global parameters are the reverb's and the chorus's")
    block = "reverb" if data[:5] == _REVERB else "chorus"
    for number, value in _pairs(data[5:]):
        if number == 0 and value in _TYPES[block]:
            _choose_type(unit, block, value)
        elif (block, number) in _EFFECT_PARAMETERS:
            name, convert = _EFFECT_PARAMETERS[block, number]
            write_named(unit, f"{block}.{name}", convert(value))
        else:
            unit.report(f"GM2 has no {block} " + (f"parameter {number}" if number else f"type {value}"))


def _set_destinations(unit: Unit, part: Part, source: str, data: bytes) -> None:
    """Set how deeply a source moves each target. A target that the message leaves out is no longer moved."""
    depths = dict(_pairs(data))
    unit.data[part.live + LIVE.gm2_depths] = 1
    for number, (target, neutral) in enumerate(_TARGETS.items()):
        write_value(unit, part.page, f"{source}_{target}", depths.get(number, neutral))


def _pressure_destination(unit: Unit, data: bytes, port: int) -> None:
    for part in _parts_on(unit, port, data[0]):
        _set_destinations(unit, part, "cat", data[1:])


def _controller_destination(unit: Unit, data: bytes, port: int) -> None:
    """Set what a controller moves. A channel has one such controller, so each replaces the last."""
    for part in _parts_on(unit, port, data[0]):
        write_value(unit, part.page, "ac1_controller_number", data[1])
        unit.data[part.live + LIVE.ac1] = unit.data[part.live + LIVE.modulation] if data[1] == 1 else 0
        _set_destinations(unit, part, "ac1", data[2:])


def _scale_tuning(unit: Unit, data: bytes, port: int) -> None:
    channels = data[0] << 14 | data[1] << 7 | data[2]
    for part in (part for channel in range(16) if channels >> channel & 1 for part in _parts_on(unit, port, channel)):
        for key, value in zip(KEY_NAMES, data[3:], strict=False):
            write_value(unit, part.page, f"scale_tuning_{key.lower().replace('#', '_sharp')}", value)


def _key_controls(unit: Unit, data: bytes, port: int) -> None:
    """Apply a drum key's controllers. A Volume of 64 is the key's own level; the rest replace its settings."""
    note = data[1]
    for part in _parts_on(unit, port, data[0]):
        if programs.drum_setup(unit, part) < 0 or note not in DRUM_NOTES or note not in part.keys:
            raise Ignored(f"{part.page.title} has no drum setup for note {note}")
        own_level = part.keys[note].settings[KEY_SETTINGS.index("level")]
        for controller, value in _pairs(data[2:]):
            if name := _KEY_CONTROLS.get(controller):
                setting = {"level": min(round(own_level * value / 64), 127), "pan": max(value, 1)}.get(name, value)
                write_value(unit, unit.ram.drum_page(programs.drum_setup(unit, part), note), name, setting)
            else:
                unit.report(f"a drum key takes no controller {controller}")


MESSAGES: dict[tuple[int, ...], tuple[int, Callable[[Unit, bytes, int], None]]] = {
    (0x7F, 0x04, 0x03): (2, _master_fine_tuning),
    (0x7F, 0x04, 0x04): (2, _master_coarse_tuning),
    (0x7F, 0x04, 0x05): (7, _global_parameters),
    (0x7E, 0x09, 0x02): (0, _system_off),
    (0x7E, 0x08, 0x08): (15, _scale_tuning),
    (0x7F, 0x08, 0x08): (15, _scale_tuning),
    (0x7F, 0x09, 0x01): (1, _pressure_destination),
    (0x7F, 0x09, 0x03): (2, _controller_destination),
    (0x7F, 0x0A, 0x01): (4, _key_controls),
}
"""By the universal ID and the two sub-IDs: the least data that each takes, and what it does."""
