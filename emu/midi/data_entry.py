"""RPN and NRPN: Data Entry, Increment and Decrement (the manual's sections 1.2.20 to 1.2.22)."""

import math

from emu.memory.datafiles import read_rows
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

_NRPNS = {
    (int(msb, 16), None if lsb == "rr" else int(lsb, 16)): names.split()
    for msb, lsb, names in read_rows(__file__, "nrpns.tsv")
}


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
    """Return where an RPN's MSB is kept, what is added to it there, and its limits."""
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
    if not unit.data[part.base + PART.rcv_nrpn]:
        raise Ignored(f"{part.page.title} has Rcv NRPN off")
    if names := _NRPNS.get((msb, lsb)):
        found = ram.map.named(f"{part.page.name}.{names[0]}")
        page = found[0] if found else part.page
    elif names := _NRPNS.get((msb, None)):
        if drum_setup(unit, part) < 0:
            raise Ignored(f"{part.page.title} has no drum setup for a drum NRPN")
        if lsb not in DRUM_NOTES:
            raise Ignored(f"a drum setup has no note {lsb}")
        page = ram.drum_page(drum_setup(unit, part), lsb)
    elif msb == lsb == NULL_NUMBER:
        return
    else:
        raise Ignored(f"NRPN {msb:02X} {lsb:02X} has no function")
    for name in names:
        parameter = page.rows.named.get(name)
        if not parameter:
            raise Ignored(unit.lacks("part and drum EQ or HPF", MU90R))
        unit.data[page.base + parameter.low_address] = min(max(value, parameter.low), parameter.high)
