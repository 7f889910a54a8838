"""The buttons, and the screen that they have led to."""

from typing import Annotated

import attrs

from emu.memory import work_area
from emu.memory.bounds import Data
from emu.memory.models import LARGEST, MODES
from emu.memory.native_map import BUTTONS, PERFORMANCE_PARTS
from emu.memory.performances import CURRENT, copy_performance, internal, slot_count
from emu.panel import menus
from emu.panel.machine import Machine
from emu.panel.voice_picker import step_voice

_ALIASES = {"select<": "select-", "select>": "select+", "mute/solo": "mute"}


@attrs.define
class Cursor:
    screen: Annotated[str, ("play", "edit", "effect", "util", "mode", "eq", "store")] = "play"
    part: Annotated[int, range(LARGEST.parts)] = 0
    item: Annotated[int, range(1000)] = 0
    store_slot: Data = 0
    solo: bool = False


def button_named(machine: Machine, name: str) -> str:
    known = [button for button in BUTTONS if button != "eq" or machine.ram.map.pages["multi_eq"]]
    button = _ALIASES.get(str(name).lower(), str(name).lower())
    if button not in known:
        raise ValueError(f"unknown button {name!r}; choose from {', '.join(known)}")
    return button


def selected_item(machine: Machine, cursor: Cursor) -> menus.Item:
    items = menus.items(machine, cursor.screen, cursor.part)
    return items[cursor.item % len(items)]


def press(machine: Machine, cursor: Cursor, button: str) -> None:
    direction = 1 if button.endswith("+") else -1
    if button in ("play", "edit", "effect", "util", "mode", "eq", "exit"):
        cursor.screen, cursor.item = "play" if button == "exit" else button, 0
    elif button == "mute":
        _mute(machine, cursor)
    elif button == "enter":
        _enter(machine, cursor)
    elif button.startswith("part"):
        select_part(machine, cursor, cursor.part + direction)
    elif cursor.screen == "mode":
        machine.enter_mode(MODES[(MODES.index(machine.mode) + direction) % len(MODES)])
        cursor.screen = "mode"
    elif cursor.screen == "store":
        cursor.store_slot = (cursor.store_slot + direction) % slot_count(machine.ram)
    elif button.startswith("select"):
        cursor.item = (cursor.item + direction) % len(menus.items(machine, cursor.screen, cursor.part))
    else:
        _change(machine, cursor, direction)


def select_part(machine: Machine, cursor: Cursor, part: int) -> None:
    cursor.part = part % (PERFORMANCE_PARTS if machine.mode == "performance" else machine.ram.model.parts)
    if cursor.solo:
        _solo(machine, cursor)


def _change(machine: Machine, cursor: Cursor, direction: int) -> None:
    item = selected_item(machine, cursor)
    if item.parameter.name == "name":
        machine.recall((machine.performance_slot + direction) % slot_count(machine.ram))
    elif cursor.screen == "play" and item.parameter.name in ("program_number", "bank_select_lsb"):
        step_voice(machine, item.page, item.parameter.name != "program_number", direction)
    else:
        menus.step(machine, item, direction)


def _enter(machine: Machine, cursor: Cursor) -> None:
    """In Performance mode: asks where to store, and then stores."""
    if cursor.screen == "store":
        copy_performance(machine.ram, CURRENT, internal(cursor.store_slot))
        machine.recall(cursor.store_slot)
    storing = machine.mode == "performance" and cursor.screen not in ("store", "mode")
    if storing or cursor.screen in ("store", "mode"):
        cursor.screen, cursor.item, cursor.store_slot = "store" if storing else "play", 0, machine.performance_slot


def _mute(machine: Machine, cursor: Cursor) -> None:
    """Mute, then Solo, then neither."""
    muted = machine.ram.mutes
    if cursor.solo:
        muted[:], cursor.solo = bytes(len(muted)), False
    elif muted[cursor.part]:
        _solo(machine, cursor)
    else:
        muted[cursor.part] = 1


def _solo(machine: Machine, cursor: Cursor) -> None:
    machine.ram.mutes[:] = bytes(channel != cursor.part for channel in range(work_area.CHANNELS))
    cursor.solo = True
