"""The parameters that each screen steps through, and how one is shown and changed."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from emu.memory.address_map import Page
from emu.memory.catalogues.effect_types import block_of, effect_types_of
from emu.memory.catalogues.kits import KIT_BANK, SFX_KIT_BANK, kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.datafiles import read_rows
from emu.memory.parameters import Parameter
from emu.memory.performances import CURRENT
from emu.memory.ram import Ram
from emu.memory.wording import effect_parameter
from emu.midi import writer
from emu.midi.performance import SELECTION
from emu.midi.unit import Unit

_PLAY = ("program_number", "volume", "pan", "reverb_send", "chorus_send", "variation_send", "note_shift")
_SHORT = read_rows(__file__, "abbreviations.tsv")


class Item(NamedTuple):
    page: Page
    parameter: Parameter


def fit(text: str, width: int) -> str:
    """Abbreviated as far as it must be."""
    for word, short in _SHORT:
        if len(text) > width:
            text = text.replace(word, short)
    return text[:width]


def items(unit: Unit, screen: str, part: int) -> list[Item]:
    ram, performing = unit.ram, unit.mode == "performance"
    part_page = ram.map.pages["performance_part" if performing else "part"][part]
    if screen == "play":
        page, names = (ram.map.page(CURRENT), ("name", "volume", "pan")) if performing else (part_page, _PLAY)
        bank = () if performing else ("rcv_channel", "bank_select_lsb")
        return [Item(page, page.rows.named[name]) for name in (*names, *bank)]
    if screen == "edit":
        return editable(ram, part_page, *ram.map.pages["part_extension"][part : part + (not performing)])
    if screen == "util":
        return editable(ram, ram.map.page("system"), ram.map.page("native"))
    if not performing:
        tables = ("multi_eq",) if screen == "eq" else ("reverb", "chorus", "variation", "insertion")
        return editable(ram, *(page for table in tables for page in ram.map.pages[table]))
    pages = [ram.map.page(CURRENT), *ram.map.pages.get("performance_insertion", ())]
    rows = [item for item in editable(ram, *pages) if item.parameter.name not in ("volume", "pan")]
    return [item for item in rows if item.parameter.name.startswith("multi_eq") == (screen == "eq")]


def editable(ram: Ram, *pages: Page) -> list[Item]:
    """Every number that can be edited. An effect parameter counts only if the type has it, and only once."""
    return [
        Item(page, row)
        for page in pages
        for row in page.rows.fields.values()
        if not row.is_array and not (row.name == "bank_select" and "bank_select_msb" in page.rows.fields)
        if f"wide_{row.name}" not in page.rows.named
        if not re.search(r"parameter\d", row.name) or effect_parameter(ram, page, row)
    ]


def legal_values(ram: Ram, item: Item) -> Sequence[int]:
    """Those that mean something, in order."""
    page, parameter = item
    if parameter.action == "effect_type":
        return sorted(effect_types_of(ram.model, block_of(parameter.name + page.name)))
    if meaning := effect_parameter(ram, page, parameter):
        return range(meaning.low, min(meaning.high, parameter.high) + 1)
    values = range(parameter.low, parameter.high + 1)
    return [*values, *parameter.also] if parameter.also else values


def step(unit: Unit, item: Item, direction: int) -> None:
    """To the next legal value that way, if there is one."""
    ram, (page, parameter) = unit.ram, item
    now = ram.get(page, parameter.name)
    beyond = [each for each in legal_values(ram, item) if (each - now) * direction > 0]
    if beyond:
        writer.write_value(unit, page, parameter.name, beyond[0 if direction > 0 else -1])


def step_voice(unit: Unit, page: Page, by_bank: bool, direction: int) -> None:
    """To the next bank or program that holds something."""
    ram, mode = unit.ram, unit.mode
    msb, lsb, program = (ram.get(page, name) for name in SELECTION)
    voices = sorted(voices_of(ram.model, mode))
    kits = sorted((bank, 0, number) for bank, number in kits_of(ram.model, mode))
    is_drum = bool(ram.get(page, "part_mode"))
    if by_bank:
        slots = [] if is_drum and mode != "xg" else [slot for slot in voices if slot[2] == program]
        slots += [(SFX_KIT_BANK, 0, 0), (KIT_BANK, 0, 0)] * (mode == "xg")
        beyond = [slot for slot in slots if (slot[:2] > (msb, lsb) if direction > 0 else slot[:2] < (msb, lsb))]
    else:
        # Where the bank has no variation of the next program, its basic voice is chosen.
        slots = [slot for slot in (kits if is_drum else voices) if slot[0] == msb and slot[1] in (0, lsb)]
        slots = slots or [slot for slot in (kits if is_drum else voices) if slot[:2] == (0, 0) or is_drum]
        slots = list({slot[2]: slot for slot in slots}.values())
        beyond = [slot for slot in slots if (slot[2] - program) * direction > 0]
    if beyond:
        select_voice(unit, page, beyond[0 if direction > 0 else -1])


def select_voice(unit: Unit, page: Page, slot: tuple[int, int, int]) -> None:
    for name, value in zip(SELECTION, slot, strict=True):
        writer.write_value(unit, page, name, value)
