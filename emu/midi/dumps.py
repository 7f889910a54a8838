"""The messages that rebuild a unit: its memory as bulk dumps, and what it takes for each part to play as it does."""

import functools
from collections.abc import Iterable, Iterator

from emu.memory.address_map import Page
from emu.memory.catalogues.kits import SFX_KIT_BANK
from emu.memory.catalogues.voices import Voice
from emu.memory.models import XG
from emu.memory.ram import Ram
from emu.memory.work_area import LIVE
from emu.memory.xg_map import DRUM, NORMAL
from emu.midi import frames, gs, modes, programs
from emu.midi.part import Part
from emu.midi.performance import SELECTION
from emu.midi.unit import Unit

_EMPTY_BANK = 95
"""An MSB with no voice on any model."""
_ENDS = [bytes([checksum, 0xF7]) for checksum in range(128)]


def dump(unit: Unit, native: bool) -> Iterator[bytes]:
    """In Performance mode the native blocks come first, since they would undo what controllers have done."""
    yield from _mode(unit)
    tables = [rows.table for name, rows in unit.ram.map.rows.items() if unit.ram.map.pages.get(name)]
    for table in sorted(tables, key=lambda table: unit.mode == "performance" and table.model_id == XG):
        if table.name == "part":
            yield from _parts(unit)
        elif (native or table.model_id == XG) and table.parameters[0].writable:
            yield from blocks(unit.ram, unit.ram.map.pages[table.name], unit.device_number or 0)


def blocks(ram: Ram, pages: Iterable[Page], device_number: int) -> list[bytes]:
    """A page of the display, a performance that was received and converted, or a surplus is left out while blank."""
    return [
        _block(head, total, ram.data[span])
        for page in pages
        if not (page.rows.table.runs_on or page.rows.table.action == "convert" or page.name.endswith("surplus"))
        or ram.page_bytes(page) != page.rows.defaults
        for head, total, span in _heads(page, device_number).values()
    ]


def block(ram: Ram, page: Page, start: int, device_number: int) -> bytes:
    head, total, span = _heads(page, device_number)[start]
    return _block(head, total, ram.data[span])


def _block(head: bytes, total: int, data: bytearray) -> bytes:
    return head + data + _ENDS[-(total + sum(data)) & 0x7F]


@functools.cache
def _heads(page: Page, device_number: int) -> dict[int, tuple[bytes, int, slice]]:
    """For each block: what comes before its data, the share of the checksum that has, and its place in the RAM."""
    found = {}
    for start, size in page.rows.blocks.items():
        head = frames.bulk_dump((page.high, page.mid, start), bytes(size), device_number, page.rows.table.model_id)[:9]
        found[start] = head, sum(head[4:]), slice(page.base + start, page.base + start + size)
    return found


def _mode(unit: Unit) -> Iterator[bytes]:
    """No message enters C/M mode, but TG300B mode has its voices."""
    if unit.mode == "doc":
        yield modes.DOC_ON
    elif unit.mode in ("tg300b", "cm"):
        yield gs.data_set(b"\x40\x00\x7f\x00", unit.device_number or 0)
        if (pan := unit.data[LIVE.pan]) != 64:
            yield gs.data_set(bytes([0x40, 0x00, 0x06, pan]), unit.device_number or 0)


def _parts(unit: Unit) -> Iterator[bytes]:
    """Selecting a kit loads its setup, so the part whose kit a shared setup holds comes after the others."""
    misread = _misread(unit)
    for part in sorted(unit.parts, key=lambda part: programs.shuts_out_another(unit, part)):
        yield from blocks(unit.ram, [part.page], unit.device_number or 0)
        for each, name, value in _reselection(unit, part) if part in misread else ():
            low = each.page.rows.declared[name].low_address
            yield frames.parameter_change((each.page.high, each.page.mid, low), value, unit.device_number or 0)


def _misread(unit: Unit) -> list[Part]:
    """The parts whose bytes would select something else, as after a Part Mode or a bank with no program behind it."""
    doubted = [part for part in unit.parts if not programs.plays_its_bytes(unit, part)]
    if not doubted:
        return []
    twin = Unit(unit.model, None, unit.fallback_voices, unit.song_bank)
    twin.ram.store(twin.native, 0, unit.ram.page_bytes(unit.native))
    modes.enter_mode(twin, {"cm": "tg300b", "performance": "xg"}.get(unit.mode, unit.mode))
    for part in doubted:
        twin.ram.store(part.page, 0, unit.ram.page_bytes(part.page))
        programs.select_program(twin, twin.parts[part.index])
    holders = [part for part in doubted if programs.shuts_out_another(unit, part)]  # a kit that is kept loads no setup
    return holders + [part for part in doubted if twin.parts[part.index].playing is not part.playing]


def _reselection(unit: Unit, part: Part) -> Iterator[tuple[Part, str, int]]:
    """Select what the part plays, and then put its bytes back in ways that select nothing."""
    playing, (msb, lsb, program), mode = part.playing, part.selection, unit.ram.get(part.page, "part_mode")
    if playing:
        wanted = playing.msb, playing.lsb if isinstance(playing, Voice) else 0, playing.program
    else:
        wanted = (SFX_KIT_BANK, 0, 127) if part.is_drum else (_EMPTY_BANK, 0, program)
    steps = list(zip(SELECTION, wanted, strict=True))
    if wanted[2] != program:
        steps += [("part_mode", NORMAL if part.is_drum else DRUM), ("program_number", program)]
    steps += [("bank_select_msb", msb), ("bank_select_lsb", lsb), ("part_mode", mode)]
    yield from ((part, name, value) for name, value in steps)
    if programs.shuts_out_another(unit, part):  # the setup comes back to it while the others are away
        others = [each for each in unit.parts if each is not part and unit.ram.get(each.page, "part_mode") == mode]
        others = [each for each in others if each.kit is not part.kit]
        yield from ((each, "part_mode", value) for value in (DRUM, mode) for each in others)
