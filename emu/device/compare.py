"""Finds the parameters in which two devices differ."""

import re
from collections.abc import Iterator
from typing import Any

from emu.device.emulator import Emulator
from emu.memory.address_map import fields_by_name
from emu.memory.models import MODE_TITLES
from emu.memory.naming import value_of
from emu.memory.parameters import PAGE_BYTES
from emu.memory.ram import Ram
from emu.memory.wording import title_text, value_text
from emu.midi.frames import MidiData, as_bytes

_OLDER_PERFORMANCE = re.compile(rb"\xf0\x43([\0-\x0f]\x49..|[\x10-\x1f]\x49)\x09", re.DOTALL)
"""The current performance of model 49h, which is all that the largest model has no place for."""


def diff(a: Emulator | MidiData, b: Emulator | MidiData) -> dict[str, tuple[Any, Any]]:
    """The parameters in which two devices or dumps differ, as {name: (a's value, b's)}, in the order of a dump.

    A dump stands for a device at power-on that has been sent it, of the other's model. Devices of two models are
    compared in the names that both have. What has no address, such as the mode or a held pedal, is not compared.

    >>> edited = emu.Emulator()
    >>> edited.memory["part3.volume"] = 90
    >>> emu.diff(emu.Emulator(), edited), emu.diff(edited, edited.dump())
    ({'part3.volume': (100, 90)}, {})
    """
    sides = [each if isinstance(each, Emulator) else as_bytes(each) for each in (a, b)]
    models = [each._core.ram.model.name for each in sides if isinstance(each, Emulator)]
    models += ["mu80" for each in sides if isinstance(each, bytes) and _OLDER_PERFORMANCE.search(each)]
    ours, theirs = (_copy_of_ram(each, [*models, "mu2000"][0]) for each in sides)
    found = {}
    for page in ours.map.all_pages():
        span = slice(page.base, page.base + PAGE_BYTES)
        if ours.map is not theirs.map or ours.data[span] != theirs.data[span]:
            for name, row in page.rows.fields.items():
                if other := theirs.map.named(f"{page.name}.{name}"):
                    pair = value_of(row, ours.read(page, row)), value_of(other[1], theirs.read(*other))
                    found[f"{page.name}.{name}"] = pair
    return {name: pair for name, pair in found.items() if pair[0] != pair[1]}


def in_words(a: Emulator, b: Emulator) -> Iterator[str]:
    """Put the differences of two devices of one model into words, with their modes and what their parts play."""
    rows = [("Mode", MODE_TITLES[a.mode], MODE_TITLES[b.mode])]
    rows += [(f"Part {n + 1} plays", part.voice_name, b.parts[n].voice_name) for n, part in enumerate(a.parts)]
    yield from (f"{title}: {ours} -> {theirs}" for title, ours, theirs in rows if ours != theirs)
    rams = [_copy_of_ram(each, "") for each in (a, b)]
    for name in diff(a, b):
        page, row = fields_by_name(rams[0].model)[name]
        (title, other_title) = (title_text(ram, page, row) for ram in rams)
        ours, theirs = (value_text(ram, page, row, ram.read(page, row)) for ram in rams)
        yield f"{title}: {ours} -> {'' if title == other_title else other_title + ': '}{theirs}"


def _copy_of_ram(side: Emulator | bytes, model: str) -> Ram:
    device = side if isinstance(side, Emulator) else Emulator(model)
    if isinstance(side, bytes):
        device.send(side)
    with device._access() as core:
        return Ram(core.ram.model, bytes(core.ram.data))
