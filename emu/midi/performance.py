"""Performance mode: spreads the current performance over parts 1 to 4 and the effects of the XG memory."""

from collections.abc import Collection, Iterable

from emu.memory import performances
from emu.memory.address_map import Page
from emu.memory.models import NATIVE, XG
from emu.memory.native_map import AC1_AFTERTOUCH, ALL_CHANNELS, PERFORMANCE_PARTS
from emu.memory.performances import CURRENT, copy_performance, internal, read_performance, slot_count
from emu.memory.units import OFF
from emu.memory.work_area import LIVE
from emu.midi.diagnostics import Ignored
from emu.midi.part import Part
from emu.midi.programs import select_program
from emu.midi.unit import Unit

PRESET_BANK, INTERNAL_BANK = 1, 2
SELECTION = ("bank_select_msb", "bank_select_lsb", "program_number")
_AD_VOLUME = 100


def recall(unit: Unit, slot: int, is_preset: bool = False) -> None:
    if slot >= slot_count(unit.ram):
        raise Ignored(f"there are only {slot_count(unit.ram)} internal performances")
    unit.data[LIVE.performance_slot] = slot
    copy_performance(unit.ram, internal(slot), CURRENT, performances.factory_ram(unit.model) if is_preset else None)
    apply(unit)


def convert(unit: Unit, page: Page) -> None:
    """Carry an MU50 or MU80 performance that a later model has received into the slot of the same number."""
    if page.mid < slot_count(unit.ram):
        copy_performance(unit.ram, performances.owner_of(page), internal(page.mid))


def holds(unit: Unit, part: Part) -> bool:
    """Whether the performance has the use of this part."""
    return unit.mode == "performance" and part.index < PERFORMANCE_PARTS


def stored(unit: Unit, part: Part, name: str) -> int:
    """Return a field of the current performance's part."""
    return unit.ram.get(unit.ram.map.pages["performance_part"][part.index], name)


def take_pressure(unit: Unit, part: Part, value: int) -> None:
    """On model 59h, Channel After Touch may be the performance's AC1."""
    number = unit.ram.get(unit.ram.map.page(CURRENT), "ac1_controller_number")
    if number == AC1_AFTERTOUCH and unit.model.performance_id != NATIVE:
        unit.data[part.live + LIVE.ac1] = value


def require(unit: Unit, *switches: str) -> None:
    """For a message that moves the whole performance: each of the parts that it plays must receive it."""
    for part in unit.parts[:PERFORMANCE_PARTS]:
        for switch in switches if stored(unit, part, "rcv_note_message") else ():
            unit.require(part, switch)


def apply(unit: Unit) -> None:
    """Spread all of the current performance, as on entering the mode or recalling one."""
    if unit.mode == "performance":
        for part in unit.parts[PERFORMANCE_PARTS:]:
            unit.ram.set(part.page, "rcv_channel", OFF)
        follow(unit, unit.native, ["performance_transpose"])
        _spread(unit, read_performance(unit.ram, CURRENT))


def follow(unit: Unit, page: Page, names: Collection[str]) -> None:
    """Spread these parameters of a native page, and leave alone what controllers have made of the others."""
    if unit.mode != "performance":
        return
    if "performance_transpose" in names:
        unit.ram.set(unit.ram.map.page("system"), "transpose", unit.ram.get(unit.native, "performance_transpose"))
    elif page is unit.native:
        _tune_in(unit)
    else:
        _spread(unit, [key for name in names for key in performances.keys_of(page.name.partition(".")[2], name)])


def take_edit(unit: Unit, page: Page, name: str) -> None:
    """Put a change of the XG memory into the current performance too, so that storing it keeps what is heard."""
    if unit.mode != "performance" or page.rows.table.model_id != XG or name not in page.rows.declared:
        return
    names = page.rows.declared if name == "type" else SELECTION if name in SELECTION else [name]
    values = {f"{page.name}.{each.removeprefix('wide_')}": unit.ram.get(page, each) for each in names}
    if name == "rcv_channel":
        values[f"{page.name}.rcv_note_message"] = unit.ram.get(page, name) != OFF
    performances.write_performance(unit.ram, CURRENT, values)
    if name == "rcv_note_message" and unit.ram.get(page, name):
        _tune_in(unit)


def _spread(unit: Unit, keys: Iterable[str]) -> None:
    """Copy these values to the XG memory. A bulk dump may have left any value, so each is brought into range."""
    ram, values, wanted = unit.ram, read_performance(unit.ram, CURRENT), set(keys)
    retyped = tuple(key.replace("type", each) for key in wanted if "type" in key for each in ("parameter", "gain"))
    reselected = {key.partition(".")[0] for key in wanted if "bank_select" in key or "program_number" in key}
    wanted.update(f"{part}.{name}" for part in reselected for name in SELECTION)
    for key, value in values.items():
        found = (key in wanted or key.startswith(retyped)) and ram.map.named(key)
        if found and not (key.startswith("multi_eq") and ram.get(unit.native, "eq_lock")):
            page, row = found
            ram.set(page, row.name, 1 if row.name == "rcv_note_message" else row.nearest(value))  # see `_tune_in`
            if row.action == "effect_type":
                ram.load_effect_defaults(page)
            elif row.action == "eq_type":
                ram.load_eq_preset(page)
            elif row.action == "widen":
                ram.set(page, f"wide_{row.name}", value)
    if "pan" in wanted:
        ram.data[LIVE.pan] = max(values["pan"], 1)
    for part in unit.ad_parts if "ad_input" in wanted and not ram.get(unit.native, "ad_lock") else ():
        ram.set(part.page, "volume", _AD_VOLUME * bool(values["ad_input"]))
    for part in (part for part in unit.parts if part.page.name in reselected):
        part.bank_is_new = True
        select_program(unit, part)
    if any(key.endswith("rcv_note_message") for key in wanted):
        _tune_in(unit)


def _tune_in(unit: Unit) -> None:
    """A part that is off leaves the channel, so that it has nothing to say about the notes that it does not play."""
    channel = unit.ram.get(unit.native, "performance_channel") % ALL_CHANNELS
    for part in unit.parts[:PERFORMANCE_PARTS]:
        unit.ram.set(part.page, "rcv_channel", channel if stored(unit, part, "rcv_note_message") else OFF)
    unit.route()
