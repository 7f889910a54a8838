"""RPN and NRPN: Data Entry, Increment and Decrement (the manual's sections 1.2.20 to 1.2.22)."""

import math

from emu.memory.models import MU90R
from emu.memory.work_area import GM2_PMOD_CENTS, LIVE, NULL_NUMBER
from emu.memory.xg_map import DRUM_NOTES
from emu.midi.diagnostics import Ignored
from emu.midi.part import Part
from emu.midi.plain import PART
from emu.midi.programs import drum_setup
from emu.midi.unit import Unit

BEND_SENSITIVITY, FINE_TUNING, COARSE_TUNING = (0, 0), (0, 1), (0, 2)
MODULATION_RANGE = (0, 5)
"""GM2's."""

PART_NRPNS = {
    0x08: "vibrato_rate",
    0x09: "vibrato_depth",
    0x0A: "vibrato_delay",
    0x20: "filter_cutoff",
    0x21: "filter_resonance",
    0x24: "hpf_cutoff",
    0x30: "eq_bass_gain",
    0x31: "eq_treble_gain",
    0x34: "eq_bass_frequency",
    0x35: "eq_treble_frequency",
    0x63: "eg_attack_time",
    0x64: "eg_decay_time",
    0x66: "eg_release_time",
}
"""By LSB, under MSB 01."""

DRUM_NRPNS = {
    0x14: ("filter_cutoff",),
    0x15: ("filter_resonance",),
    0x16: ("eg_attack_rate",),
    0x17: ("eg_decay1_rate", "eg_decay2_rate"),
    0x18: ("pitch_coarse",),
    0x19: ("pitch_fine",),
    0x1A: ("level",),
    0x1C: ("pan",),
    0x1D: ("reverb_send",),
    0x1E: ("chorus_send",),
    0x1F: ("variation_send",),
    0x24: ("hpf_cutoff",),
    0x30: ("eq_bass_gain",),
    0x31: ("eq_treble_gain",),
    0x34: ("eq_bass_frequency",),
    0x35: ("eq_treble_frequency",),
}
"""By MSB; the LSB is the note."""


def enter_msb(unit: Unit, part: Part, value: int) -> None:
    if not part.registered:
        _enter_nrpn(unit, part, value)
    elif _is_modulation_range(unit, part):
        _set_modulation_range(unit, part, 100 * value)
    elif number := _rpn(unit, part):
        _set_rpn(unit, part, number, value)
        if number == FINE_TUNING:
            unit.data[part.live + LIVE.fine_tuning + 1] = 0


def enter_lsb(unit: Unit, part: Part, value: int) -> None:
    if _is_modulation_range(unit, part):
        semitones = unit.data[part.base + PART.mw_lfo_pmod_depth] * GM2_PMOD_CENTS // 100
        _set_modulation_range(unit, part, 100 * (semitones + value / 128))
    elif part.registered and _rpn(unit, part) == FINE_TUNING:
        unit.data[part.live + LIVE.fine_tuning + 1] = value


def step(unit: Unit, part: Part, change: int) -> None:
    if not part.registered:
        raise Ignored("Data Increment and Decrement work only on an RPN")
    if number := _rpn(unit, part):
        address, offset, _, _ = _rpn_byte(part, number)
        _set_rpn(unit, part, number, unit.data[address] - offset + change)


def _is_modulation_range(unit: Unit, part: Part) -> bool:
    is_chosen = part.registered and (part.rpn_msb, part.rpn_lsb) == MODULATION_RANGE
    return is_chosen and unit.model.gm2 and unit.data[part.base + PART.rcv_rpn] == 1


def _set_modulation_range(unit: Unit, part: Part, cents: float) -> None:
    unit.data[part.live + LIVE.gm2_depths] = 1
    unit.data[part.base + PART.mw_lfo_pmod_depth] = min(math.ceil(cents / GM2_PMOD_CENTS), 127)


def _rpn(unit: Unit, part: Part) -> tuple[int, int] | None:
    number = part.rpn_msb, part.rpn_lsb
    if not unit.data[part.base + PART.rcv_rpn]:
        raise Ignored(f"{part.page.title} has Rcv RPN off")
    if number == (NULL_NUMBER, NULL_NUMBER):
        return None
    if number not in (BEND_SENSITIVITY, FINE_TUNING, COARSE_TUNING):
        raise Ignored(f"RPN {number[0]:02X} {number[1]:02X} has no function")
    return number


def _rpn_byte(part: Part, number: tuple[int, int]) -> tuple[int, int, int, int]:
    """Where an RPN's MSB is kept, what is added to it there, and its limits."""
    return {
        BEND_SENSITIVITY: (part.base + PART.bend_pitch_control, 64, 0, 24),
        FINE_TUNING: (part.live + LIVE.fine_tuning, 0, 0, 127),
        COARSE_TUNING: (part.live + LIVE.coarse_tuning, 0, 0x28, 0x58),
    }[number]


def _set_rpn(unit: Unit, part: Part, number: tuple[int, int], value: int) -> None:
    address, offset, low, high = _rpn_byte(part, number)
    unit.data[address] = offset + min(max(value, low), high)


def _enter_nrpn(unit: Unit, part: Part, value: int) -> None:
    msb, lsb, ram = part.nrpn_msb, part.nrpn_lsb, unit.ram
    names: tuple[str, ...]
    if not unit.data[part.base + PART.rcv_nrpn]:
        raise Ignored(f"{part.page.title} has Rcv NRPN off")
    if msb == 1 and lsb in PART_NRPNS:
        names = (PART_NRPNS[lsb],)
        found = ram.map.named(f"{part.page.name}.{names[0]}")
        page = found[0] if found else part.page
    elif msb in DRUM_NRPNS:
        if drum_setup(unit, part) < 0:
            raise Ignored(f"{part.page.title} has no drum setup for a drum NRPN")
        if lsb not in DRUM_NOTES:
            raise Ignored(f"a drum setup has no note {lsb}")
        names, page = DRUM_NRPNS[msb], ram.drum_page(drum_setup(unit, part), lsb)
    elif msb == lsb == NULL_NUMBER:
        return
    else:
        raise Ignored(f"NRPN {msb:02X} {lsb:02X} has no function")
    for name in names:
        parameter = page.rows.named.get(name)
        if not parameter:
            raise Ignored(unit.lacks("part and drum EQ or HPF", MU90R))
        unit.data[page.base + parameter.low_address] = min(max(value, parameter.low), parameter.high)
