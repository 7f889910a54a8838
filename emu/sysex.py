"""Builds and reads Yamaha's four parameter messages.

A builder's `address` is (high, mid, low), or a name from `emu.address_map`. `device_number` is 0-15. A name brings its
own model ID; give `model_id=0x59` for a performance of the MU90R or later, whose names are the MU50's too.

>>> parameter_change((0x08, 0x00, 0x0B), [90]).hex(" ")
'f0 43 10 4c 08 00 0b 5a f7'
>>> parse(bulk_dump((0x08, 0x00, 0x00), b"\\x04"))
Message(kind='bulk_dump', address=(8, 0, 0), data=b'\\x04', device_number=0, model_id=76)
"""

from collections.abc import Iterable, Sequence
from typing import Any

from emu.memory.address_map import address_map
from emu.memory.models import XG, find_model
from emu.memory.naming import data_of, find_in_any_model, value_of
from emu.midi import frames
from emu.midi.frames import Message, MidiData, parse
from emu.midi.stream import StreamParser

__all__ = ["Message", "bulk_dump", "dump_request", "parameter_change", "parameter_request", "parse", "split", "values"]


def parameter_change(
    address: str | Sequence[int], data: int | str | Iterable[int], device_number: int = 0, model_id: int = XG
) -> bytes:
    """Sets one parameter.

    After an address, `data` is the bytes to send, or an int for a single byte, and is not held to any range. After a
    name, it is a value as `Emulator.memory` takes it, and one that no model accepts raises ValueError.

    >>> parameter_change("part1.detune", 0x8A).hex(" ")
    'f0 43 10 4c 08 00 09 08 0a f7'
    >>> parameter_change("reverb.type", "Room 2").hex(" ")
    'f0 43 10 4c 02 01 00 02 01 f7'
    """
    if isinstance(address, str):
        data = data_of(address, find_in_any_model(address, model_id)[1], data)
    elif isinstance(data, str):
        raise TypeError("data after an address must be bytes or an int, not str")
    place, model_id = _locate(address, model_id)
    return frames.parameter_change(place, data, device_number, model_id)


def bulk_dump(address: str | Sequence[int], data: Iterable[int], device_number: int = 0, model_id: int = XG) -> bytes:
    """Sets a run of bytes in one block, from `address` on. The count and the checksum are added.

    >>> bulk_dump("part1.bank_select_msb", [0, 40, 0]).hex(" ")
    'f0 43 00 4c 00 03 08 00 01 00 28 00 4c f7'
    """
    place, model_id = _locate(address, model_id)
    return frames.bulk_dump(place, data, device_number, model_id)


def parameter_request(address: str | Sequence[int], device_number: int = 0, model_id: int = XG) -> bytes:
    """Asks for a parameter change that holds the present value.

    >>> parameter_request("native.lcd_contrast").hex(" ")
    'f0 43 30 49 00 00 08 f7'
    """
    return frames.request(frames.PARAMETER_REQUEST, *_locate(address, model_id), device_number)


def dump_request(address: str | Sequence[int], device_number: int = 0, model_id: int = XG) -> bytes:
    """Asks for a bulk dump of a block, by its first address or the name of its first parameter.

    >>> dump_request("part3.element_reserve").hex(" ")
    'f0 43 20 4c 08 02 00 f7'
    """
    return frames.request(frames.DUMP_REQUEST, *_locate(address, model_id), device_number)


def split(data: MidiData) -> list[bytes]:
    """Cuts a dump, or any MIDI bytes, into whole messages. ValueError says so if one is broken or cut short.

    >>> [message.hex(" ") for message in split(dump_request((8, 0, 0)) + bytes([0xC0, 5]))]
    ['f0 43 20 4c 08 00 00 f7', 'c0 05']
    """
    messages: list[bytes] = []
    problems: list[str] = []
    parser = StreamParser(
        messages.append, lambda reason, _: problems.append(f"after {len(messages)} messages: {reason}")
    )
    parser.feed(frames.as_bytes(data))
    if problems or parser.partial:
        raise ValueError(problems[0] if problems else f"after {len(messages)} messages: the last is cut short")
    return messages


def values(data: MidiData, model: str = "mu50") -> dict[str, Any]:
    """What the parameter changes and bulk dumps in `data` carry, by name and as `Emulator.memory` reads it.

    Other messages, and addresses that the model lacks, are passed over. A damaged message raises ValueError.

    >>> values(bulk_dump("part2.note_shift", [70, 8, 10]))
    {'part2.note_shift': 70, 'part2.detune': 138}
    """
    pages, found = address_map(find_model(model)), {}
    for _, address, body, _, model_id in map(parse, filter(frames.CARRIES_VALUES.match, split(data))):
        if place := pages.at(model_id, *address):
            page = place[0]
            for name, row in page.rows.fields.items():
                start = row.low_address - address[2]
                if 0 <= start <= len(body) - (1 if page.rows.table.runs_on else row.size):
                    found[f"{page.name}.{name}"] = value_of(row, row.unpack(body[start : start + row.size]))
    return found


def _locate(address: str | Sequence[int], model_id: int) -> tuple[Sequence[int], int]:
    if not isinstance(address, str):
        return address, model_id
    page, parameter = find_in_any_model(address, model_id)
    return (page.high, page.mid, parameter.low_address), page.rows.table.model_id
