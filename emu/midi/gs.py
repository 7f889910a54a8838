"""Roland GS SysEx, which TG300B mode translates into writes to the XG memory."""

from emu.memory.address_map import Page
from emu.memory.units import OFF
from emu.memory.work_area import LIVE
from emu.memory.xg_map import DRUM_NOTES, FIRST_DRUM_SETUP, NORMAL, drum_mode
from emu.midi import gs_effects, modes, programs
from emu.midi.diagnostics import Ignored
from emu.midi.translation import SYSTEM, Row, show, translate, twins
from emu.midi.unit import Unit
from emu.midi.writer import write_value

ROLAND, GS, SOUND_CANVAS_DISPLAY, DATA_SET = 0x41, 0x42, 0x45, 0x12
_RESET_ADDRESSES = (b"\x40\x00\x7f", b"\x00\x00\x7f")
"""GS Reset, and the SC-88's System Mode Set, which its songs send instead."""

MT_32, BULK_DUMPS = "MT-32 messages", "GS bulk dumps"
"""What songs send that no model follows."""

_MT_32_MODEL = 0x16
_BULK_ADDRESSES = (0x08, 0x28, 0x29, 0x48, 0x49, 0x58, 0x59)
_PART_ORDER = (9, *range(9), *range(10, 16))
"""The part that each GS block number means."""
_DOT_GROUPS = ((14, 0x7F), (7, 0x7F), (0, 0x60))


def data_set(body: bytes, device_number: int) -> bytes:
    """Build the message for an address and its data."""
    return bytes([0xF0, ROLAND, 0x10 | device_number, GS, DATA_SET, *body, -sum(body) & 0x7F, 0xF7])


def receive(unit: Unit, message: bytes, port: int) -> None:
    if message[3] == _MT_32_MODEL:
        raise Ignored(unit.lacks(MT_32, None))
    if len(message) < 11 or message[3] not in (GS, SOUND_CANVAS_DISPLAY) or message[4] != DATA_SET:
        raise Ignored("Roland SysEx that is not a GS data set")
    if message[2] != 0x7F and not unit.is_addressed(message[2]):
        raise Ignored("for another device number")
    address, data = message[5:8], message[8:-2]
    if sum(message[5:-1]) & 0x7F:
        unit.report(f"GS checksum is {message[-2]:02X}, but should be {-sum(message[5:-2]) & 0x7F:02X}; it applies")
    if message[3] == SOUND_CANVAS_DISPLAY:
        _display(unit, address, data)
    elif address in _RESET_ADDRESSES:
        if data[0] > 1:
            raise Ignored("GS Mode Set other than GS Reset")
        unit.say("GS Reset")
        modes.enter_mode(unit, "tg300b")
    elif unit.mode != "tg300b":
        raise Ignored("GS SysEx is received only in TG300B mode")
    else:
        unit.say("GS")
        _data_set(unit, address, data, port)


def _data_set(unit: Unit, address: bytes, data: bytes, port: int) -> None:
    high, mid, low = address
    if high in _BULK_ADDRESSES:
        raise Ignored(unit.lacks(BULK_DUMPS, None))
    if high >> 4 == 5 and unit.model.ports > 1:  # the other port's parts
        high, port = high - 0x10, port ^ 1
    what = f"GS parameter {high:02X} {mid:02X}"
    system = unit.ram.map.page("system")
    if (high, mid) == (0x40, 0x00):
        translate(unit, system, SYSTEM, low, data, what)
    elif (high, mid) == (0x40, 0x01) and low < 0x10:
        show(unit, "display_letter", low, data)  # Patch Name
    elif (high, mid) == (0x40, 0x01):
        reserves = {0x10 + at: f"part{16 * port + part + 1}.element_reserve" for at, part in enumerate(_PART_ORDER)}
        translate(unit, system, gs_effects.ROWS | reserves, low, data, what)
    elif high == 0x40 and mid >> 4 in (1, 2):
        page = unit.parts[16 * port + _PART_ORDER[mid & 15]].page
        translate(unit, page, _PART if mid >> 4 == 1 else _CONTROLS, low, data, what)
    elif high == 0x41 and mid >> 4 < 2 and mid & 15 in _DRUM:
        if 2 * port >= unit.model.drum_setups:
            raise Ignored("this port has no drum setups of its own")
        for note, value in enumerate(data, low):
            if note in DRUM_NOTES:
                translate(unit, unit.ram.drum_page(2 * port + (mid >> 4), note), _DRUM, mid & 15, bytes([value]), what)
            else:
                unit.report(f"a drum setup has no note {note}")
    else:
        raise Ignored(f"{what} {low:02X} has no counterpart")


def _display(unit: Unit, address: bytes, data: bytes) -> None:
    if address == b"\x10\x00\x00":
        show(unit, "display_letter", 0, data[:32].ljust(32))
    elif address == b"\x10\x01\x00" and len(data) == 64:
        # Roland packs a row's 16 dots as 5, 5, 5 and 1; Yamaha as 7, 7 and 2.
        rows = [sum((data[row + 16 * group] & 31) << 16 - 5 * group for group in range(4)) for row in range(16)]
        show(unit, "display_bitmap", 0, bytes(row >> shift & mask for shift, mask in _DOT_GROUPS for row in rows))
    else:
        raise Ignored("Sound Canvas display data that has no counterpart")


def _rcv_channel(unit: Unit, page: Page, value: int) -> None:
    write_value(unit, page, "rcv_channel", page.index // 16 * 16 + value if value < 16 else OFF)


def _use_for_rhythm(unit: Unit, page: Page, drum_map: int) -> None:
    """Apply Use For Rhythm Part, with no Program Change. A map that another part already plays keeps its edits."""
    if drum_map > 2:
        raise Ignored(f"Use For Rhythm Part is 0-2, not {drum_map}")
    mode = drum_mode(unit.model, page.index, drum_map - 1) if drum_map else NORMAL
    in_use = mode >= FIRST_DRUM_SETUP and any(unit.ram.get(each.page, "part_mode") == mode for each in unit.parts)
    write_value(unit, page, "part_mode", mode)
    if not in_use:
        programs.select_program(unit, unit.parts[page.index])


def _play_note(unit: Unit, page: Page, note: int) -> None:
    """Apply Play Note, which counts from the key's factory value. That of any key but a tom is assumed to be 60."""
    write_value(unit, page, "pitch_coarse", min(max(64 + note - _TOM_PLAY_NOTES.get(page.mid, 60), 0), 127))


def _fine_tune(unit: Unit, page: Page, value: int, byte: int = 0) -> None:
    """Set a byte of RPN 1's value, which has no XG address."""
    unit.data[unit.parts[page.index].live + LIVE.fine_tuning + byte] = value
    unit.say(f"{page.title} Fine Tuning {'LSB' if byte else 'MSB'} {value}")


_TOM_PLAY_NOTES = {41: 48, 43: 52, 45: 55, 47: 59, 48: 62, 50: 66}
_PART: dict[int, Row] = twins("gs_part") | {
    0x02: _rcv_channel,
    0x14: lambda unit, page, mode: write_value(unit, page, "key_on_assign", min(mode, 1)),
    0x15: _use_for_rhythm,
    0x2A: _fine_tune,
    0x2B: lambda unit, page, value: _fine_tune(unit, page, value, byte=1),
}
_CONTROLS = twins("gs_controls")
_DRUM = twins("gs_drum") | {1: _play_note}
