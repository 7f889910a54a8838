"""Watches what messages do to a device that makes no sound. Addresses and bytes are hexadecimal, as in the manual."""

import functools
from typing import NamedTuple

import emu
from emu.memory import work_area
from emu.memory.address_map import address_map
from emu.memory.work_area import KEY_EVENT, KeyEvent
from tests.support.songs import send

MODES = ("xg", "tg300b", "cm", "doc", "performance")


def in_mode(mode, model="mu50", **options):
    """Part 1 is alone on channel 1 in every mode."""
    device = emu.Emulator(model, **options)
    if mode != device.mode:
        device.mode = mode
    return send(device, "C0 47") if mode == "performance" else device


def change(text, model_id="4C"):
    """A parameter change, from its address and data."""
    return f"F0 43 10 {model_id} {text} F7"


def dump(text, model_id="4C"):
    """A bulk dump, from its address and data."""
    body = bytes([0, len(bytes.fromhex(text)) - 3]) + bytes.fromhex(text)
    return f"F0 43 00 {model_id} {body.hex(' ').upper()} {-sum(body) & 127:02X} F7"


def replies(device, text):
    return [reply.hex(" ").upper() for reply in send(device, text).receive()]


def read(device, address, model_id="4C"):
    """The data in the reply to a parameter request."""
    (reply,) = replies(device, f"F0 43 30 {model_id} {address} F7")
    assert reply.startswith(f"F0 43 10 {model_id} {address}")
    return reply[21:-3]


def reasons(device, text, port=0):
    device._core.unit.diagnostics.clear()
    return [each.reason for each in send(device, text, port).diagnostics]


def skip(device, frames):
    """Move time on with no sound. What falls due acts at the next `send`."""
    timeline = device._core.timeline
    timeline.frame = timeline.rendered = timeline.frame + frames
    return device


def touched(device, text, port=0):
    """Every byte that the messages change: by address, after any native model ID, or by its name in the work area.

    The firmware's own tables, such as its latches, are left out.
    """
    ram = device._core.ram
    before = bytes(ram.data)
    send(device, text, port)
    names, changes = _page_names(ram.model), {}
    for base in range(work_area.LIVE.bend, len(before) if before != ram.data else 0, 128):
        if before[base : base + 128] != ram.data[base : base + 128]:
            for low in range(128):
                if before[base + low] != ram.data[base + low]:
                    changes[names[base](low)] = ram.data[base + low]
    return changes


@functools.cache
def _page_names(model):
    def address(page, low):
        model_id = page.rows.table.model_id
        return f"{model_id:02X}: " * (model_id != 0x4C) + f"{page.high:02X} {page.mid:02X} {low:02X}"

    def name(table, index, low):
        row = layout.rows[table.name].covering[low]
        owner = f"{index + 1}." if len(table.places) > 1 else ""
        return owner + row.name + f"[{low - row.low_address}]" * (row.size > 1)

    layout = address_map(model)
    names = {page.base: functools.partial(address, page) for page in layout.all_pages()}
    for table in work_area.TABLES:
        for index in range(len(table.places)):
            names[layout.bases[table.name] + 128 * index] = functools.partial(name, table, index)
    return names


class Played(NamedTuple):
    kind: str
    part: int  # from 1
    key: int = 0
    value: int = 0
    source: int = 0
    soft: int = 0


def played(device, text, port=0):
    """The key events that the messages give the tone generator."""
    events = device._core.ram.key_events
    events.clear()
    send(device, text, port)
    return [Played(KeyEvent(kind).name, part + 1, *rest) for kind, part, *rest, _ in KEY_EVENT.iter_unpack(events)]
