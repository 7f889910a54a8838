"""Writes to the RAM as SysEx makes them: checked against the address map, and followed by their side effects."""

import functools
from collections.abc import Callable

from emu.memory.address_map import Page, Rows, address_map
from emu.memory.catalogues.effect_types import block_of, effect_types_of
from emu.memory.models import larger_models
from emu.memory.parameters import Parameter
from emu.memory.performances import drop_surplus
from emu.memory.ram import Ram
from emu.memory.units import OFF
from emu.memory.wording import effect_parameter, setting_text, title_text
from emu.midi import modes, performance, programs
from emu.midi.diagnostics import Ignored
from emu.midi.unit import Unit

DATA_ERROR = "SysEx Data ERROR!"
_WIDER_RANGES = {"part_mode": "drum setups 3 and 4", "rcv_channel": "further ports", "part": "further effect inputs"}
"""The parameters that take more values on a larger model, and what those stand for."""

Action = Callable[[Unit, Page, Parameter, int], object]


def write(unit: Unit, page: Page, parameter: Parameter, data: bytes) -> None:
    """One parameter, whole."""
    _store(unit, page, parameter, data)
    if unit.touched is not None:
        unit.touched.add(page.base + parameter.low_address)
    if parameter.action:
        _ACTIONS[parameter.action](unit, page, parameter, data[0])
    _follow_table(unit, page, [parameter])
    performance.take_edit(unit, page, parameter.name)


def write_value(unit: Unit, page: Page, name: str, value: int) -> None:
    parameter = page.rows.fields.get(name) or page.rows.named[name]
    if not parameter.allows(value):
        raise _out_of_range(page, parameter, str(value))
    write(unit, page, parameter, parameter.encode(value))


def write_run(unit: Unit, page: Page, parameter: Parameter, low_address: int, data: bytes) -> None:
    """Display data, which may start anywhere. A byte out of range leaves the one that was there."""
    old, start = unit.ram.read(page, parameter), low_address - parameter.low_address
    if len(data) > parameter.size - start:
        unit.report(f"{len(data) - parameter.size + start} surplus bytes dropped")
    if not all(map(parameter.allows, data)):
        unit.report(f"{page.title} {parameter.label} takes {parameter.range_text}; other bytes ignored")
    new = bytes(byte if parameter.allows(byte) else was for byte, was in zip(data, old[start:], strict=False))
    _store(unit, page, parameter, old[:start] + new + old[start + len(new) :])
    _show(unit, page, parameter, start, start + len(new))


def write_block(unit: Unit, page: Page, start: int, data: bytes) -> None:
    """A bulk dump. A bad value is skipped and the rest applies; what depends on several bytes waits for the last."""
    written, base, held = [], page.base + start, unit.data
    for row, first, stop, is_plain in rows_of_dump(page.rows, start, len(data)):
        is_same = is_plain and unit.trace is None and data[first:stop] == held[base + first : base + stop]
        if is_same or _write_in_block(unit, page, row, data[first:stop]):
            written.append(row)
    if page.rows.table.name == "part" and any(row.action == "program" for row in written[:4]):
        programs.select_program(unit, unit.parts[page.index])
    _follow_table(unit, page, written)


@functools.lru_cache(1024)
def rows_of_dump(rows: Rows, start: int, size: int) -> list[tuple[Parameter, int, int, bool]]:
    """Each row, where it starts and stops in the data, and whether writing what it holds already does nothing."""
    found = []
    for row in dict.fromkeys(rows.covering[low] for low in range(start, start + size)):
        is_plain = row.writable and not row.action and (rows.table.is_performance or "parameter" not in row.name)
        found.append((row, row.low_address - start, row.low_address - start + row.size, is_plain))
    return found


def _write_in_block(unit: Unit, page: Page, parameter: Parameter, value: bytes) -> bool:
    if parameter.is_array:
        value += unit.ram.read(page, parameter)[len(value) :]
    if is_superseded(unit.ram, page, parameter):
        return False  # every dump of its block holds it, so that is no mistake
    try:
        if len(value) < parameter.size:
            raise Ignored(f"the dump ends inside {page.title} {parameter.label}")
        _store(unit, page, parameter, value, as_it_comes=page.rows.table.is_performance)
    except Ignored as problem:
        unit.report(problem.reason)
        return False
    if parameter.action not in ("", "program"):
        _ACTIONS[parameter.action](unit, page, parameter, value[0])
    return True


def _follow_table(unit: Unit, page: Page, written: list[Parameter]) -> None:
    if page.rows.table.is_performance:
        drop_surplus(unit.ram, page, [parameter.name for parameter in written])
    if page.rows.table.action == "performance":
        performance.follow(unit, page, [parameter.name for parameter in written])
    elif page.rows.table.action == "convert":
        performance.convert(unit, page)


def is_superseded(ram: Ram, page: Page, parameter: Parameter) -> bool:
    """An insertion type that has a two-byte parameter takes none of its first ten at their one-byte addresses."""
    return parameter.action == "widen" and any(row.high > 127 for row in ram.effect_type(page).kind.parameters.values())


def _store(unit: Unit, page: Page, parameter: Parameter, data: bytes, as_it_comes: bool = False) -> None:
    if not parameter.writable:
        raise Ignored(f"{parameter.label} is read-only")
    if not as_it_comes and not parameter.accepts(data):
        _note_wider_range(unit, page, parameter, data)
        raise _out_of_range(page, parameter, str(data[0]) if len(data) == 1 else data.hex(" ").upper())
    if parameter.stored:
        unit.ram.write(page, parameter, data)
    if unit.trace is not None and not parameter.is_unused:
        unit.say(setting_text(unit.ram, page, parameter, data))
    meaning = None if as_it_comes else effect_parameter(unit.ram, page, parameter)
    if meaning and not meaning.low <= (value := parameter.decode(data)) <= meaning.high:
        limits = f"takes {meaning.low}-{meaning.high} under this type, not {value}"
        unit.report(f"{title_text(unit.ram, page, parameter)} {limits}, so it plays as {meaning.text(value)}")


def _note_wider_range(unit: Unit, page: Page, parameter: Parameter, data: bytes) -> None:
    for model in larger_models(unit.model) if parameter.name in _WIDER_RANGES else ():
        found = address_map(model).named(f"{page.name}.{parameter.name}")
        if found and found[1].accepts(data):
            unit.lacks(_WIDER_RANGES[parameter.name], model)
            return


def _out_of_range(page: Page, parameter: Parameter, value: str) -> Ignored:
    return Ignored(f"{page.title} {parameter.label} takes {parameter.range_text}, not {value}".strip(), DATA_ERROR)


def _effect_type(unit: Unit, page: Page, parameter: Parameter, _: int) -> None:
    prefix = parameter.name.removesuffix("type")
    unit.ram.load_effect_defaults(page, prefix)
    code, playing = unit.ram.get(page, parameter.name), unit.ram.effect_type(page, prefix)
    if playing.code != code and not page.rows.table.is_performance:
        block = block_of(page.name)
        larger = next((model for model in larger_models(unit.model) if code in effect_types_of(model, block)), None)
        name = effect_types_of(larger, block)[code].name if larger else f"{code >> 7:02X} {code & 127:02X}"
        unit.report(f"{unit.lacks(f'{block} type {name}', larger)}, so it plays {playing.name}")


def _bank(unit: Unit, page: Page, parameter: Parameter, _: int) -> None:
    part = unit.parts[page.index]
    if parameter.name == "bank_select_msb":
        part.has_msb, part.bank_is_new = False, True
    else:
        part.has_lsb = False


def _rcv_channel(unit: Unit, page: Page, parameter: Parameter, channel: int) -> None:
    """A whole dump names each part's channel, which it seldom changes."""
    if unit.mode == "performance" or channel == OFF or all(part.page is not page for part in unit.receivers[channel]):
        unit.route()


def _show(unit: Unit, page: Page, parameter: Parameter, start: int, stop: int) -> None:
    if page.index == 0:
        unit.notify(parameter.name, "\0" * start + unit.ram.get_text(page, parameter.name)[start:stop])


def _narrow(unit: Unit, page: Page, parameter: Parameter, _: int) -> None:
    unit.ram.set(page, parameter.name.removeprefix("wide_"), min(unit.ram.get(page, parameter.name), 127))


def _drum_reset(unit: Unit, page: Page, parameter: Parameter, setup: int) -> None:
    if unit.mode != "xg":
        raise Ignored("Drum Setup Reset works only in XG mode")
    programs.reset_drum_setup(unit, setup)


_ACTIONS: dict[str, Action] = {
    "xg_on": lambda unit, *_: modes.enter_mode(unit, "xg"),
    "all_reset": lambda unit, *_: modes.enter_mode(unit, "xg", keep_master_tune=False),
    "drum_reset": _drum_reset,
    "effect_type": _effect_type,
    "eq_type": lambda unit, page, *_: unit.ram.load_eq_preset(page),
    "widen": lambda unit, page, parameter, value: unit.ram.set(page, f"wide_{parameter.name}", value),
    "narrow": _narrow,
    "bank": _bank,
    "program": lambda unit, page, *_: programs.select_program(unit, unit.parts[page.index]),
    "part_mode": lambda unit, page, *_: programs.follow_part_mode(unit, unit.parts[page.index]),
    "voice_map": lambda unit, *_: programs.follow_voice_map(unit),
    "select_part": lambda unit, page, parameter, part: unit.notify("part", str(part)),
    "rcv_channel": _rcv_channel,
    "show": lambda unit, page, parameter, _: _show(unit, page, parameter, 0, parameter.size),
    "button": lambda unit, page, parameter, down: down and unit.notify("button", parameter.label.lower()),
    "later_switch": lambda unit, page, parameter, down: unit.notify("down" if down else "up", parameter.label.lower()),
    "performance": lambda unit, page, parameter, _: performance.follow(unit, page, [parameter.name]),
}
