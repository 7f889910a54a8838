"""The buttons, and the screen that they have led to."""

from typing import Annotated

import attrs

from emu.memory import work_area
from emu.memory.bounds import Data
from emu.memory.models import LARGEST, MODES
from emu.memory.native_map import BUTTONS, LATER_SWITCHES, PERFORMANCE_PARTS
from emu.memory.performances import CURRENT, copy_performance, internal, slot_count
from emu.midi import channel, modes, performance
from emu.midi.plain import NOTE_ON
from emu.midi.unit import Unit
from emu.panel import menus

_ALIASES = {"select<": "select-", "select>": "select+", "mute/solo": "mute"}


@attrs.define
class Cursor:
    screen: Annotated[str, ("play", "edit", "effect", "util", "mode", "eq", "store")] = "play"
    part: Annotated[int, range(LARGEST.parts)] = 0
    item: Annotated[int, range(1000)] = 0
    store_slot: Data = 0
    solo: bool = False
    mutes_before_solo: Annotated[int, range(1 << 64)] = 0  # a bit for each part


def button_named(unit: Unit, name: str) -> str:
    known = [button for button in BUTTONS if button != "eq" or unit.ram.map.pages["multi_eq"]]
    button = _ALIASES.get(str(name).lower(), str(name).lower())
    if button not in known:
        raise ValueError(f"unknown button {name!r}; choose from {', '.join(known)}")
    return button


def selected_item(unit: Unit, cursor: Cursor) -> menus.Item:
    items = menus.items(unit, cursor.screen, cursor.part)
    return items[cursor.item % len(items)]


def press(unit: Unit, cursor: Cursor, button: str) -> None:
    direction = 1 if button.endswith("+") else -1
    if button in ("play", "edit", "effect", "util", "mode", "eq", "exit"):
        cursor.screen, cursor.item = "play" if button == "exit" else button, 0
    elif button == "mute":
        _mute(unit, cursor)
    elif button == "enter":
        _enter(unit, cursor)
    elif button.startswith("part"):
        select_part(unit, cursor, cursor.part + direction)
    elif cursor.screen == "mode":
        modes.enter_mode(unit, MODES[(MODES.index(unit.mode) + direction) % len(MODES)])
        cursor.screen = "mode"
    elif cursor.screen == "store":
        cursor.store_slot = (cursor.store_slot + direction) % slot_count(unit.ram)
    elif button.startswith("select"):
        cursor.item = (cursor.item + direction) % len(menus.items(unit, cursor.screen, cursor.part))
    else:
        _change(unit, cursor, direction)


def work_later_switch(unit: Unit, cursor: Cursor, name: str, is_down: bool) -> None:
    """A category's button selects its first voice, and Audition plays middle C while it is down."""
    part, slot = unit.parts[cursor.part], LATER_SWITCHES[name][2]
    if name == "audition":
        channel.receive(unit, part, NOTE_ON, 60, 100 * is_down)
    elif slot and is_down:
        menus.select_voice(unit, part.page, slot)


def select_part(unit: Unit, cursor: Cursor, part: int) -> None:
    cursor.part = part % (PERFORMANCE_PARTS if unit.mode == "performance" else unit.ram.model.parts)
    if cursor.solo:
        solo(unit, cursor, cursor.part)


def _change(unit: Unit, cursor: Cursor, direction: int) -> None:
    item = selected_item(unit, cursor)
    if item.parameter.name == "name":
        performance.recall(unit, (unit.performance_slot + direction) % slot_count(unit.ram))
    elif cursor.screen == "play" and item.parameter.name in ("program_number", "bank_select_lsb"):
        menus.step_voice(unit, item.page, item.parameter.name != "program_number", direction)
    else:
        menus.step(unit, item, direction)


def _enter(unit: Unit, cursor: Cursor) -> None:
    """In Performance mode: asks where to store, and then stores."""
    if cursor.screen == "store":
        copy_performance(unit.ram, CURRENT, internal(cursor.store_slot))
        performance.recall(unit, cursor.store_slot)
    storing = unit.mode == "performance" and cursor.screen not in ("store", "mode")
    if storing or cursor.screen in ("store", "mode"):
        cursor.screen, cursor.item, cursor.store_slot = "store" if storing else "play", 0, unit.performance_slot


def _mute(unit: Unit, cursor: Cursor) -> None:
    """Mute, then Solo, then neither."""
    muted = unit.ram.mutes
    if cursor.solo:
        solo(unit, cursor, None)
    elif muted[cursor.part]:
        muted[cursor.part] = 0
        solo(unit, cursor, cursor.part)
    else:
        muted[cursor.part] = 1


def solo(unit: Unit, cursor: Cursor, part: int | None) -> None:
    """Mute every other part or, with None, go back to the mutes that there were before."""
    muted, earlier = unit.ram.mutes, cursor.mutes_before_solo * cursor.solo
    if not cursor.solo:
        cursor.mutes_before_solo = sum(muted[each] << each for each in range(LARGEST.parts))
    muted[:] = bytes(earlier >> each & 1 if part is None else each != part for each in range(work_area.CHANNELS))
    cursor.solo = part is not None
