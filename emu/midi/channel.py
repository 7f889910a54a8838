"""The channel messages (the manual's section 1), each as one part receives it."""

from emu.memory.native_map import ALL_CHANNELS
from emu.midi import controllers, performance, plain, programs
from emu.midi.diagnostics import Ignored
from emu.midi.part import Part
from emu.midi.plain import PART
from emu.midi.unit import Unit


def receive(unit: Unit, part: Part, kind: int, first: int, last: int) -> None:
    """Act on a message, given as the high nibble of its status and its first and last data bytes."""
    if kind == plain.PROGRAM_CHANGE:
        _program_change(unit, part, first)
        return
    known = controllers.of(unit, part) if kind == plain.CONTROL_CHANGE else controllers.XG
    result = plain.receive(unit.data, known.table, part.base, part.index, kind, first, last)
    if result > 0:
        unit.ram.key_events += result.to_bytes(8, "little")
    elif result == plain.FOR_FIRMWARE:
        known.handlers[first](unit, part, last)
    elif result:
        raise Ignored(refusal(part, result, first))
    elif unit.touched is not None and kind == plain.CONTROL_CHANGE and first in known.stored_at:
        unit.touched.add(part.base + known.stored_at[first])
    elif kind == plain.CHANNEL_PRESSURE and performance.holds(unit, part):
        performance.take_pressure(unit, part, first)


def refusal(part: Part, reason: int, first: int) -> str:
    """Put into words why a function of `plain` ignored a message with this first data byte."""
    if reason == plain.NO_DRUM:
        return f"{part.voice_name} has no sound on note {first}"
    if reason == plain.NO_VOICE:
        return f"{part.page.title} has no voice in its bank"
    if reason == plain.NO_FUNCTION:
        return f"controller {first} has no function"
    if reason == plain.NO_PRESSURE:
        return f"Poly After Touch works only on notes {plain.LOWEST_PRESSURE_KEY}-{plain.HIGHEST_PRESSURE_KEY}"
    return f"{part.page.title} has {part.page.rows.covering[-reason].label} off"


def _program_change(unit: Unit, part: Part, program: int) -> None:
    """An A/D part only stores it."""
    if performance.holds(unit, part):
        return  # `performance_change` has it
    unit.require(part, "rcv_program_change")
    if unit.mode == "cm" and part in unit.parts and part.is_drum:
        raise Ignored("in C/M mode a drum part ignores Program Change")
    if part.has_msb:
        unit.data[part.base + PART.bank_select_msb], part.bank_is_new = part.latched_msb, True
    if part.has_lsb:
        unit.data[part.base + PART.bank_select_lsb] = part.latched_lsb
    part.has_msb = part.has_lsb = False
    unit.data[part.base + PART.program_number] = program
    if unit.touched is not None:
        unit.touched.add(part.base + PART.program_number)
    if part not in unit.ad_parts:
        programs.select_program(unit, part)


def performance_change(unit: Unit, channel: int, slot: int) -> None:
    """Recall a performance, if this is the Performance Channel. That is one of port A's, or all of them."""
    if channel < 16 and unit.ram.get(unit.native, "performance_channel") in (channel, ALL_CHANNELS):
        performance.require(unit, "rcv_program_change")
        performance.recall(unit, slot, unit.parts[0].latched_msb == performance.PRESET_BANK)
