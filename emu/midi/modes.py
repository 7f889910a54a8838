"""The resets, each of which enters a sound module mode. All of them silence the device and take no time."""

from emu.memory import work_area
from emu.memory.address_map import audio_tables
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import MODES
from emu.memory.xg_map import drum_mode
from emu.midi import performance
from emu.midi.part import Part
from emu.midi.programs import XG_MODES, basic_voice, reset_drum_setup, select_program
from emu.midi.unit import Unit

GM_ON, DOC_ON = bytes.fromhex("F0 7E 7F 09 01 F7"), bytes.fromhex("F0 43 73 01 14 F7")
RESETS = {"gm": GM_ON, "doc": DOC_ON, "xg": b"\xf0\x43\x10\x4c\0\0\x7e\0\xf7"}
RESETS["tg300b"] = bytes.fromhex("F0 41 10 42 12 40 00 7F 00 41 F7")

_DOC_RHYTHM_PART = 14
_CM_BEND_RANGE = 12


def enter_mode(unit: Unit, mode: str, keep_master_tune: bool = True) -> None:
    ram, system = unit.ram, unit.ram.map.page("system")
    locks = {
        "mute_lock": (work_area.PANEL.name,),
        "ad_lock": ("ad_part", "ad_system"),
        "eq_lock": ("multi_eq",),
    }
    kept = {table for lock, tables in locks.items() if ram.get(unit.native, lock) for table in tables}
    kept |= {work_area.CLOCK.name, *locks["mute_lock"] * unit.keeps_panel}
    master_tune = ram.get(system, "master_tune")
    resets = unit.resets

    tables = (table.name for table in (*work_area.PART_TABLES, *audio_tables()) if table.name not in kept)
    ram.reset(*tables, "display_letter", "display_bitmap")
    unit.resets = resets + 1
    if keep_master_tune:
        ram.set(system, "master_tune", master_tune)
    unit.data[work_area.LIVE.mode] = MODES.index(mode)
    unit.data[work_area.LIVE.shifts_drums] = mode not in ("tg300b", "cm")
    unit.receivers.clear()
    unit.silence()
    for part in unit.parts:
        _lay_out(unit, part)
        part.voice = basic_voice(unit, 0) if mode in XG_MODES else next(iter(voices_of(unit.model, mode).values()))
        select_program(unit, part)
    if mode != "xg":
        for setup in range(unit.model.drum_setups):
            reset_drum_setup(unit, setup)
    unit.route()
    performance.apply(unit)
    unit.notify("reset", "" if unit.keeps_panel else "play")


def gm_on(unit: Unit) -> None:
    enter_mode(unit, "xg")
    for part in unit.parts:
        unit.ram.set(part.page, "rcv_nrpn", 0)
        unit.ram.set(part.page, "rcv_bank_select", 0)


def _lay_out(unit: Unit, part: Part) -> None:
    """Where a mode's parts start differently from XG's."""
    ram, number = unit.ram, part.index % 16
    if unit.mode == "doc" and number == _DOC_RHYTHM_PART:
        ram.set(part.page, "part_mode", drum_mode(unit.model, part.index, 1))
    if unit.mode in ("tg300b", "doc", "cm"):
        ram.set(part.page, "bank_select_msb", 0)
    if unit.mode == "cm" and not part.is_drum:
        ram.set(part.page, "bank_select_msb", 127 if number < 9 else 126)
        ram.set(part.page, "bend_pitch_control", 64 + _CM_BEND_RANGE)
