"""The drum kits of every mode, with each key's Drum Setup defaults."""

import functools

import attrs

from emu.memory.datafiles import read_rows
from emu.memory.models import Model

SFX_KIT_BANK, KIT_BANK = 126, 127
GM2_KIT_BANK = 120
CM_KIT = 127
KEY_SETTINGS = ("level", "alternate_group", "pan", "reverb_send", "chorus_send", "rcv_note_off")
"""The Drum Setup parameters whose default depends on the note."""


@attrs.define(eq=False)
class DrumKey:
    name: str
    settings: tuple[int, ...]  # in the order of KEY_SETTINGS
    since: int
    like: str  # the name of an XG key that is the same kind of instrument, if its own name is not one


@attrs.define(eq=False)
class Kit:
    number: int  # its place in `all_kits()`
    mode: str
    msb: int
    program: int
    name: str
    since: int
    base: str  # the slot of the kit that gives the keys which this one does not list
    keys: dict[int, DrumKey] | None = None  # of a kit that is not in the catalogue

    @property
    def slot(self) -> str:
        return f"{self.mode}/{self.msb}/{self.program}"


@functools.cache
def all_kits() -> tuple[Kit, ...]:
    return tuple(
        Kit(number, mode, int(msb), int(program), name, int(since), base)
        for number, (mode, msb, program, name, since, base) in enumerate(read_rows(__file__, "kits.tsv"))
    )


@functools.cache
def kits_of(model: Model, mode: str) -> dict[tuple[int, int], Kit]:
    """By bank MSB (0 outside XG) and program."""
    bank_mode = {"performance": "xg", "cm": "tg300b"}.get(mode, mode)
    return {
        (kit.msb, kit.program): kit
        for kit in all_kits()
        if kit.mode == bank_mode and kit.since <= model.generation and (mode != "cm" or kit.program == CM_KIT)
    }


def find_kit(model: Model, mode: str, bank: int, program: int) -> Kit | None:
    """GM2's kits have the GS key map, so they are TG300B mode's."""
    if bank == GM2_KIT_BANK and model.gm2:
        return kits_of(model, "tg300b").get((0, program)) if program != CM_KIT else None
    return kits_of(model, mode).get((bank, program))


@functools.cache
def gm2_key_settings(program: int) -> dict[str, tuple[int, bytes]]:
    """The Drum Setup parameters in which a GM2 kit may differ from GS's: its first note, and each key's value."""
    rows = [map(int, row[1:]) for row in read_rows(__file__, "gm2_keys.tsv") if int(row[0]) == program]
    notes, *columns = map(bytes, zip(*rows, strict=True))
    return {name: (notes[0], columns[n]) for n, name in enumerate(("pan", "alternate_group", "rcv_note_off"))}


@functools.cache
def _key_rows() -> list[list[str]]:
    return read_rows(__file__, "drum_keys.tsv")


@functools.cache
def keys_of(kit: Kit, generation: int) -> dict[int, DrumKey]:
    """The keys that sound, by note."""
    if kit.keys is not None:
        return kit.keys
    inherited = next((keys_of(base, generation) for base in all_kits() if base.slot == kit.base), {})
    slot = kit.slot
    own = {
        int(row[1]): DrumKey(row[2], tuple(map(int, row[3:9])), int(row[9]), row[10])
        for row in _key_rows()
        if row[0] == slot
    }
    return inherited | {note: key for note, key in own.items() if key.since <= generation}
