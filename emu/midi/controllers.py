"""Control Change and the channel mode messages (the manual's section 1.2)."""

import functools
from collections.abc import Callable
from typing import NamedTuple

from emu.memory import work_area
from emu.memory.address_map import address_map
from emu.memory.models import NATIVE, Model
from emu.memory.parameters import PAGE_BYTES
from emu.memory.performances import CURRENT
from emu.memory.work_area import LIVE, NULL_NUMBER, KeyEvent
from emu.midi import data_entry, performance, plain
from emu.midi.diagnostics import Ignored
from emu.midi.part import Part
from emu.midi.plain import HOLDS, MOVES, PANS, PART, STORES
from emu.midi.programs import opens_song_bank
from emu.midi.unit import Unit
from emu.midi.writer import write_value

_RESET_VALUES = {1: 0, 11: 127, 64: 0, 65: 0, 66: 0, 67: 0}
"""Where Reset All Controllers puts each controller that it moves, and so an AC1 or AC2 that is assigned to it."""

Handler = Callable[[Unit, Part, int], None]


class Controller(NamedTuple):
    action: int | Handler  # one of those that `plain` carries out, or a function of the firmware
    offset: int = 0  # of the byte that a plain one writes
    switch: int = 0  # the Rcv switch that lets it in, if it has its own


class Controllers:
    """The controllers that a kind of part receives: the `table` that `plain` reads, and `handlers` for the rest."""

    def __init__(self, rows: dict[int, Controller]) -> None:
        self.handlers = {number: row.action for number, row in rows.items() if not isinstance(row.action, int)}
        self.stored_at = {number: row.offset for number, row in rows.items() if row.action in (STORES, PANS)}
        self.table: list[int] = []
        for action, offset, switch in (rows.get(number, Controller(plain.UNUSED)) for number in range(128)):
            self.table += [action if isinstance(action, int) else plain.IN_FIRMWARE, switch, offset]


def of(unit: Unit, part: Part) -> Controllers:
    if part.index >= work_area.FIRST_AD_INDEX:
        return _AD
    return _performance_controllers(unit.model) if performance.holds(unit, part) else usual(unit)


def usual(unit: Unit) -> Controllers:
    return _GM2 if unit.model.gm2 else XG


def reset_all_controllers(unit: Unit, part: Part, _: int = 0) -> None:
    unit.lift_pedals(part)
    defaults = unit.ram.map.rows[work_area.CONTROLLERS.name].defaults
    unit.data[part.live + LIVE.bend : part.live + LIVE.ac1] = defaults[: LIVE.ac1 - LIVE.bend]
    for number, position in ((PART.ac1_controller_number, LIVE.ac1), (PART.ac2_controller_number, LIVE.ac2)):
        if (value := _RESET_VALUES.get(unit.data[part.base + number])) is not None:
            unit.data[part.live + position] = value
    if part.index >= work_area.FIRST_AD_INDEX:
        return
    unit.data[part.live + LIVE.keys : part.live + LIVE.keys + PAGE_BYTES] = bytes(PAGE_BYTES)
    unit.data[part.base + PART.portamento_switch] = part.has_source = 0
    part.rpn_msb = part.rpn_lsb = part.nrpn_msb = part.nrpn_lsb = NULL_NUMBER


def _pedal(offset: int, event: KeyEvent | None) -> Handler:
    def handler(unit: Unit, part: Part, value: int) -> None:
        if unit.data[part.live + offset] != (down := value >> 6):
            unit.data[part.live + offset] = down
            if event:
                unit.key_event(event, part, down)

    return handler


def _selects(latch: str) -> Handler:
    """One byte of an RPN or NRPN. Even with the Rcv switch off, the data that follows is kept from the other kind."""
    registered = latch.startswith("rpn")
    switch = PART.rcv_rpn if registered else PART.rcv_nrpn

    def handler(unit: Unit, part: Part, value: int) -> None:
        part.registered = registered
        if unit.data[part.base + switch]:
            setattr(part, latch, value)
            if registered and part.rpn_msb == part.rpn_lsb == NULL_NUMBER:
                part.nrpn_msb = part.nrpn_lsb = NULL_NUMBER

    return handler


def _require_bank_select(unit: Unit) -> None:
    if unit.mode in ("cm", "doc", "performance"):
        raise Ignored("Bank Select is not received in this mode")
    if not unit.data[unit.native.base + unit.native.rows.named["rcv_bank_select"].low_address]:
        raise Ignored("the system's Rcv Bank Select is off")


def _bank_msb(unit: Unit, part: Part, value: int) -> None:
    if not opens_song_bank(unit, part, value):
        unit.require(part, "rcv_bank_select")
    _require_bank_select(unit)
    part.has_msb, part.latched_msb = True, value


def _bank_lsb(unit: Unit, part: Part, value: int) -> None:
    _require_bank_select(unit)
    part.has_lsb, part.latched_lsb = True, value


def _portamento(unit: Unit, part: Part, value: int) -> None:
    unit.data[part.base + PART.portamento_switch] = value >> 6


def _portamento_control(unit: Unit, part: Part, key: int) -> None:
    part.has_source, part.source_key = True, key


def _all_sound_off(unit: Unit, part: Part, _: int) -> None:
    unit.key_event(KeyEvent.ALL_SOUND_OFF, part)


def _all_notes_off(unit: Unit, part: Part, _: int) -> None:
    unit.key_event(KeyEvent.ALL_NOTES_OFF, part, unit.data[part.live + LIVE.hold])


def _mono(unit: Unit, part: Part, channels: int) -> None:
    unit.key_event(KeyEvent.ALL_SOUND_OFF, part)
    if channels <= 16:
        unit.data[part.base + PART.mono_poly_mode] = 0


def _poly(unit: Unit, part: Part, _: int) -> None:
    unit.key_event(KeyEvent.ALL_SOUND_OFF, part)
    unit.data[part.base + PART.mono_poly_mode] = 1


def _sets_performance(name: str, lowest: int) -> Handler:
    def handler(unit: Unit, _: Part, value: int) -> None:
        performance.require(unit, "rcv_control_change", f"rcv_{name}")
        write_value(unit, unit.ram.map.page(CURRENT), name, max(value, lowest))

    return handler


def _offsets(name: str) -> Handler:
    def handler(unit: Unit, part: Part, value: int) -> None:
        unit.ram.set(part.page, name, min(max(performance.stored(unit, part, name) + value - 64, 0), 127))

    return handler


def _performance_bank(unit: Unit, part: Part, value: int) -> None:
    if value not in (performance.PRESET_BANK, performance.INTERNAL_BANK):
        raise Ignored("the banks of performances are 1 for the presets and 2 for the internal ones")
    unit.parts[0].latched_msb = value


_ROWS = {
    0: Controller(_bank_msb),
    1: Controller(MOVES, LIVE.modulation, PART.rcv_modulation),
    5: Controller(STORES, PART.portamento_time),
    6: Controller(data_entry.enter_msb),
    7: Controller(STORES, PART.volume, PART.rcv_volume),
    10: Controller(PANS, PART.pan, PART.rcv_pan),
    11: Controller(MOVES, LIVE.expression, PART.rcv_expression),
    32: Controller(_bank_lsb, switch=PART.rcv_bank_select),
    38: Controller(data_entry.enter_lsb),
    64: Controller(HOLDS, switch=PART.rcv_hold1),
    65: Controller(_portamento, switch=PART.rcv_portamento),
    66: Controller(_pedal(LIVE.sostenuto, KeyEvent.SOSTENUTO), switch=PART.rcv_sostenuto),
    67: Controller(_pedal(LIVE.soft_pedal, None), switch=PART.rcv_soft_pedal),
    71: Controller(STORES, PART.filter_resonance),
    72: Controller(STORES, PART.eg_release_time),
    73: Controller(STORES, PART.eg_attack_time),
    74: Controller(STORES, PART.filter_cutoff),
    84: Controller(_portamento_control),
    91: Controller(STORES, PART.reverb_send),
    93: Controller(STORES, PART.chorus_send),
    94: Controller(STORES, PART.variation_send),
    96: Controller(lambda unit, part, _: data_entry.step(unit, part, +1)),
    97: Controller(lambda unit, part, _: data_entry.step(unit, part, -1)),
    98: Controller(_selects("nrpn_lsb")),
    99: Controller(_selects("nrpn_msb")),
    100: Controller(_selects("rpn_lsb")),
    101: Controller(_selects("rpn_msb")),
    120: Controller(_all_sound_off),
    121: Controller(reset_all_controllers),
    123: Controller(_all_notes_off),
    124: Controller(_all_notes_off),
    125: Controller(_all_notes_off),
    126: Controller(_mono),
    127: Controller(_poly),
}
_GM2_ROWS = {
    75: Controller(STORES, PART.eg_decay_time),
    76: Controller(STORES, PART.vibrato_rate),
    77: Controller(STORES, PART.vibrato_depth),
    78: Controller(STORES, PART.vibrato_delay),
}

XG, _GM2 = Controllers(_ROWS), Controllers(_ROWS | _GM2_ROWS)
_AD = Controllers({number: _ROWS[number] for number in (0, 7, 10, 11, 32, 91, 93, 94, 121)})


@functools.cache
def _performance_controllers(model: Model) -> Controllers:
    """Volume and Pan move the whole performance. The sound controllers and sends are offsets from what it holds."""
    rows, names = _ROWS | (_GM2_ROWS if model.gm2 else {}), address_map(model).rows["part"].covering
    for number in rows.keys() & {*range(71, 79), 91, 93, 94}:
        rows[number] = Controller(_offsets(names[rows[number].offset].name))
    rows[7] = Controller(_sets_performance("volume", 0), switch=PART.rcv_volume)
    rows[10] = Controller(_sets_performance("pan", 1), switch=PART.rcv_pan)
    if model.performance_id != NATIVE:
        rows[0] = Controller(_performance_bank, switch=PART.rcv_bank_select)
    return Controllers(rows)
