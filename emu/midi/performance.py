"""Performance mode: spreads the current performance over parts 1 to 4 and the effects of the XG memory."""

from collections.abc import Collection

from emu.memory.address_map import Page
from emu.memory.native_map import ALL_CHANNELS, PERFORMANCE_PARTS
from emu.memory.performances import CURRENT, copy_performance, insertion_pages, internal, part_pages, slot_count
from emu.memory.ram import Ram
from emu.memory.units import OFF
from emu.memory.work_area import LIVE
from emu.midi.diagnostics import Ignored
from emu.midi.part import Part
from emu.midi.programs import select_program
from emu.midi.unit import Unit

_SELECTION = ("bank_select_msb", "bank_select_lsb", "program_number")


def recall(unit: Unit, slot: int) -> None:
    if slot >= slot_count(unit.ram):
        raise Ignored(f"there are only {slot_count(unit.ram)} internal performances")
    unit.data[LIVE.performance_slot] = slot
    copy_performance(unit.ram, internal(slot), CURRENT)
    apply(unit)


def convert(unit: Unit, page: Page) -> None:
    """Carry an MU50 or MU80 performance that an MU90 has received into the slot of the same number."""
    if page.mid < slot_count(unit.ram):
        copy_performance(unit.ram, page.name.partition(".")[0], internal(page.mid))


def holds(unit: Unit, part: Part) -> bool:
    """Whether the performance has the use of this part."""
    return unit.mode == "performance" and part.index < PERFORMANCE_PARTS


def require(unit: Unit, *switches: str) -> None:
    """For a message that moves the whole performance: each of the parts that it plays must receive it."""
    for part, source in zip(unit.parts, part_pages(unit.ram, CURRENT), strict=False):
        if unit.ram.get(source, "switch"):
            for switch in switches:
                unit.require(part, switch)


def apply(unit: Unit) -> None:
    """Spread all of the current performance, as on entering the mode or recalling one."""
    if unit.mode != "performance":
        return
    ram = unit.ram
    for part in unit.parts[PERFORMANCE_PARTS:]:
        ram.set(part.page, "rcv_channel", OFF)
    insertions = (page for page, prefix in insertion_pages(ram, CURRENT) if not prefix)
    for page in (unit.native, ram.map.page(CURRENT), *insertions, *part_pages(ram, CURRENT)):
        follow(unit, page, page.rows.declared)


def follow(unit: Unit, page: Page, names: Collection[str]) -> None:
    """Spread these fields of a page, and leave alone what controllers have made of the others."""
    if unit.mode != "performance":
        return
    ram = unit.ram
    if page is unit.native:
        _follow_system(unit, names)
    elif page is ram.map.page(CURRENT):
        _follow_common(unit, page, names)
    elif page in part_pages(ram, CURRENT):
        _follow_part(unit, page, names)
    for (source, prefix), target in zip(insertion_pages(ram, CURRENT), ram.map.pages["insertion"], strict=False):
        if source is page:
            _spread(ram, page, names, prefix, target)


def _follow_system(unit: Unit, names: Collection[str]) -> None:
    ram = unit.ram
    if "performance_transpose" in names:
        ram.set(ram.map.page("system"), "transpose", ram.get(unit.native, "performance_transpose"))
    if "performance_channel" in names:
        _tune_in(unit)


def _follow_common(unit: Unit, common: Page, names: Collection[str]) -> None:
    ram = unit.ram
    if "volume" in names:
        ram.set(ram.map.page("system"), "master_volume", ram.get(common, "volume"))
    if "pan" in names:
        ram.data[LIVE.pan] = max(ram.get(common, "pan"), 1)
    for part in unit.parts[:PERFORMANCE_PARTS]:
        _spread(ram, common, {"ac1_controller_number"}.intersection(names), "", part.page)
    for block in ("reverb", "chorus", "variation"):
        _spread(ram, common, names, f"{block}_", ram.map.page(block))
    if not ram.get(unit.native, "eq_lock"):
        for page in ram.map.pages["multi_eq"]:
            _spread(ram, common, names, "multi_eq_", page)


def _follow_part(unit: Unit, source: Page, names: Collection[str]) -> None:
    part = unit.parts[source.index]
    _spread(unit.ram, source, names, "", part.page)
    if any(name in names for name in _SELECTION):
        _spread(unit.ram, source, _SELECTION, "", part.page)
        part.bank_is_new = True
        select_program(unit, part)
    if "switch" in names:
        _tune_in(unit)


def _tune_in(unit: Unit) -> None:
    ram = unit.ram
    channel = ram.get(unit.native, "performance_channel") % ALL_CHANNELS
    for part, source in zip(unit.parts, part_pages(ram, CURRENT), strict=False):
        ram.set(part.page, "rcv_channel", channel if ram.get(source, "switch") else OFF)
    unit.route()


def _spread(ram: Ram, source: Page, names: Collection[str], prefix: str, target: Page) -> None:
    """Copy fields to their namesakes. A performance may hold any value, so each is brought into range."""
    retyped = f"{prefix}type" in names  # which loads defaults that the performance's own values must then replace
    for name in source.rows.declared:
        parameter = target.rows.declared.get(name.removeprefix(prefix))
        if not parameter or not name.startswith(prefix):
            continue
        if name not in names and not (retyped and parameter.name.startswith(("parameter", "gain"))):
            continue
        value = ram.get(source, name)
        if not parameter.allows(value):
            value = OFF if OFF in parameter.also else min(max(value, parameter.low), parameter.high)
        ram.set(target, parameter.name, value)
        if parameter.action == "effect_type":
            ram.load_effect_defaults(target)
        elif parameter.action == "eq_type":
            ram.load_eq_preset(target)
        elif parameter.action == "widen":
            ram.set(target, f"wide_{parameter.name}", value)
