"""A listener's edits, pinned so that they hold against a song's own messages."""

import operator
from collections.abc import Iterator

import attrs

from emu.memory.address_map import Page
from emu.memory.models import MODES, MU50, XG
from emu.memory.parameters import PAGE_BYTES, Parameter
from emu.memory.performances import copy_performance, factory_ram, owner_of
from emu.memory.ram import drum_defaults
from emu.memory.work_area import LIVE
from emu.memory.xg_map import DRUM_NOTES
from emu.midi import dumps, frames, modes, writer
from emu.midi.diagnostics import Ignored
from emu.midi.performance import SELECTION
from emu.midi.programs import drum_setup
from emu.midi.unit import Unit

Stored = dict[bytes, bytes]
"""The native blocks that the listener has changed, which belong to no song: each one's bulk dump, by its address."""

_SELECTION = ("part_mode", *SELECTION)
"""These are pinned together, and written in this order."""


def as_stored(data: bytes) -> Stored:
    """Sort a run of bulk dumps by address."""
    return {dump[3:9]: dump + b"\xf7" for dump in data.split(b"\xf7")[:-1]}


@attrs.define
class Edits:
    """What a listener has changed on one unit while a song was loaded. It suits any model, and JSON can hold it."""

    values: dict[str, int] = attrs.Factory(dict)  # by their names in `Emulator.memory`
    muted: list[int] = attrs.Factory(list)  # parts, from 0
    mode: str | None = None


class Pins:
    """Keeps a unit to some `Edits`. Whatever is done to the unit inside `with pins:` is added to them."""

    def __init__(self, unit: Unit, edits: Edits, stored: Stored) -> None:
        self.unit, self.edits, self.stored = unit, edits, stored
        self._before = b""  # the RAM, while the listener is at work
        self._mode, self._resets = unit.mode, unit.resets
        unit.keeps_panel = True
        unit.ram.mutes[:] = bytes(part in edits.muted for part in range(len(unit.ram.mutes)))
        self._find_rows()

    def _find_rows(self) -> None:
        """Leaves out what this model lacks."""
        found = ((self.unit.ram.map.named(name), value) for name, value in list(self.edits.values.items()))
        rows = [(*place, place[1].encode(value)) for place, value in found if place and place[1].allows(value)]
        self.rows = sorted(rows, key=lambda each: (each[0].base, each[1].name != "part_mode", each[1].low_address))
        places = [page.base + row.low_address + byte for page, row, _ in self.rows for byte in range(row.size)]
        self._read = operator.itemgetter(*places, slice(0))
        self._held: object = None  # what `_read` gave when the pins were last seen to

    def hold(self) -> list[bytes]:
        """Set back whatever a message has changed. Returns the parameter changes that would do the same."""
        unit = self.unit
        if self._before:  # the listener may change anything, but loses no edit to a reset
            if self._resets == unit.resets:
                return []
            self._resets = unit.resets
        elif self.edits.mode in MODES and self.edits.mode != unit.mode:
            modes.enter_mode(unit, self.edits.mode)
        if self._read(unit.data) == self._held or unit.mode == "performance":
            return []
        messages = [*self._write(), *self._write()]  # a bank may change the Part Mode again
        self._held = self._read(unit.data)
        return messages

    def _write(self) -> Iterator[bytes]:
        reselects = None
        for page, row, data in self.rows:
            if self.unit.ram.read(page, row) != data or (row.action == "program" and page is reselects):
                if writer.is_superseded(self.unit.ram, page, row):
                    continue
                try:
                    writer.write(self.unit, page, row, data)
                except Ignored:
                    continue
                reselects = page
                yield frames.parameter_change((page.high, page.mid, row.low_address), data)

    def __enter__(self) -> None:
        self._before, self._mode, self._resets = bytes(self.unit.data), self.unit.mode, self.unit.resets
        self.unit.touched = set()

    def __exit__(self, *_: object) -> None:
        self.hold()
        unit, before, self._before = self.unit, bytearray(self._before), b""
        for address in unit.touched or ():
            before[address] = 0xFF  # so that it counts as changed, even if it was set to what it held
        unit.touched = None
        self.edits.muted = [part for part, is_muted in enumerate(unit.ram.mutes) if is_muted]
        if unit.mode != self._mode:
            self.edits.mode = unit.mode
        start = unit.ram.map.bases["system"]
        if unit.data[start:] != before[start:]:
            self._pin_changes(bytes(before))

    def _pin_changes(self, before: bytes) -> None:
        unit, loaded = self.unit, dict(self._new_kits(before))
        owners: set[str] = set()
        for page in unit.ram.map.all_pages():
            was, now = loaded.get(page) or before[page.base : page.base + PAGE_BYTES], unit.ram.page_bytes(page)
            if page in loaded:
                self.edits.values = {k: v for k, v in self.edits.values.items() if not k.startswith(f"{page.name}.")}
            if was != now and page.rows.table.model_id != XG:
                owners.add(owner_of(page))
            elif was != now and unit.mode != "performance":  # there, the XG memory only follows the performance
                rows = _changed_rows(page, was, now)
                self.edits.values |= {f"{page.name}.{row.name}": unit.ram.get(page, row.name) for row in rows}
        for owner in sorted(owners):
            self._store(owner)
        self._find_rows()

    def _store(self, owner: str) -> None:
        """Keep a native block or a whole performance, after all else. A later model's is first kept as an MU50's."""
        rams = [self.unit.ram]
        if owner.startswith("internal") and self.unit.model.performance_id != MU50.performance_id:
            rams.insert(0, factory_ram(MU50))
            copy_performance(rams[0], owner, owner, self.unit.ram)
        for ram in rams:
            pages = [page for page in ram.map.all_pages() if owner_of(page) == owner]
            for address, dump in as_stored(b"".join(dumps.blocks(ram, pages, self.unit.device_number or 0))).items():
                self.stored.pop(address, None)
                self.stored[address] = dump

    def _new_kits(self, before: bytes) -> Iterator[tuple[Page, bytes]]:
        """Each page of a drum setup that has just been given another kit, with its defaults, which are no edits."""
        unit = self.unit
        for part in unit.parts:
            setup = drum_setup(unit, part)
            held = slice(LIVE.known + PAGE_BYTES * setup, LIVE.program + PAGE_BYTES * setup + 1)
            if setup >= 0 and part.kit and unit.ram.holds_kit(setup, part.kit) and before[held] != unit.data[held]:
                for note in DRUM_NOTES:
                    yield unit.ram.drum_page(setup, note), drum_defaults(part.keys.get(note))


def _changed_rows(page: Page, was: bytes, now: bytes) -> list[Parameter]:
    """With those that only have a meaning beside them: a voice's other bytes, and a type's parameters."""
    rows = [row for row in page.rows.named.values() if row.stored and not row.is_array and "unused" not in row.name]
    differing = {page.rows.covering[low].name for low in page.rows.covering if was[low] != now[low]}
    if not differing.isdisjoint(_SELECTION):
        differing.update(_SELECTION)
    return [row for row in rows if row.name in differing or ("type" in differing and "parameter" in row.name)]
