"""The native address maps (model IDs 49h and 59h): the manual's tables 2-2 to 2-5.

The manual breaks off in table 2-3, so the fields of a performance are in `data/performance_layouts.tsv`, which names
its sources.
"""

import functools

from attrs import evolve

from emu.memory import units, xg_map
from emu.memory.datafiles import read_rows
from emu.memory.models import NATIVE, NATIVE_MU90, Model
from emu.memory.parameters import Coding, Place, Table, unused
from emu.memory.parameters import Parameter as P
from emu.memory.units import choice
from emu.memory.xg_map import effect_pan, on_off, semitones

BULK_INTERVALS_MS = (50, 100, 150, 200, 300)
ALL_CHANNELS = 16
PERFORMANCE_PARTS = 4
BUTTONS = (
    *("play", "util", "mode", "edit", "effect", "eq", "mute", "enter", "exit"),
    *("part-", "select-", "value-", "part+", "select+", "value+"),
)
"""In the order of the remote switches."""

LATER_SWITCHES = {
    label.lower(): (int(address, 16), label, (int(msb), 0, int(program)) if msb else None)
    for address, label, msb, program in read_rows(__file__, "later_switches.tsv")
}
"""Each one's address and label, and the bank MSB, bank LSB and program that it selects, if any."""
BANK_CODES = {124: 95, 125: 64, 126: 126, 127: 127}
"""A one-byte Bank Select is an LSB, but for these MSBs: one that has no voice, SFX and the kits. All are assumed."""
AC1_AFTERTOUCH = 96
"""Model 59h's AC1 Controller Number for Channel After Touch."""
_BLOCKS, _LAYOUTS = (read_rows(__file__, f"performance_{name}.tsv") for name in ("blocks", "layouts"))
_UNKNOWN = P(0, "Not Used", default=127, size=3, coding=Coding.BYTES, name="unused_00")
"""The start of the MU2000's extra blocks, of which nothing else is known."""


def system(model: Model) -> Table:
    """Table 2-2."""
    rows = [
        on_off(0x00, "Mute Lock", 0),
        on_off(0x01, "AD Lock", 0, since=2),
        on_off(0x02, "EQ Lock", 0, since=2),
        on_off(0x03, "Rcv GM On"),
        on_off(0x04, "Rcv Bank Select"),
        P(0x05, "Bulk Out Interval", 0, 4, 2, choice(*(f"{ms} ms" for ms in BULK_INTERVALS_MS))),
        P(0x06, "Performance Channel", 0, 16, 0, lambda value: "All" if value == ALL_CHANNELS else str(value + 1)),
        semitones(0x07, "Performance Transpose"),
        P(0x08, "LCD Contrast", 0, 7, 1, units.from_one),
        P(0x09, "Multi Port Number", 0, 7, 0, units.from_one),
        on_off(0x10, "Drum Edit Rcv Note", since=3),
        on_off(0x11, "Output Select Lock", 0, since=3),
        P(0x12, "Voice Map", 0, 1, 1, choice("MU Basic", "MU100 Native"), action="voice_map", since=4),
        P(0x14, "Output Assignment", since=4),
        P(0x15, "Digital Output Gain", since=4),
    ]
    rows = [evolve(row, action="performance") if row.name.startswith("performance") else row for row in rows]
    blocks = {0x00: 0x0A, 0x10: 1, 0x11: 1, 0x12: 1, 0x14: 1, 0x15: 1}
    return Table("native", NATIVE, [Place("native", "", 0x00, 0x00)], blocks, rows)


def shown_parts(model: Model) -> Table:
    rows = [
        P(0x00, "Selected Part", 0, model.parts - 1, 0, units.from_one, action="select_part"),
        P(0x01, "Parts Shown", 0, 2, 0, choice("16", "32", "64")),
    ]
    places = [Place("shown_parts", "Display", 0x0B, 0x00)] if model.generation >= 4 else []
    return Table("shown_parts", NATIVE, places, {0x00: 1, 0x01: 1}, rows)


def remote_switch(model: Model) -> Table:
    """Table 2-4."""
    rows = [
        P(address, button.title(), 0, 1, 0, units.switch, action="button", stored=False, since=1 + (button == "eq"))
        for address, button in enumerate(BUTTONS)
    ]
    rows += [
        P(address, label, 0, 1, 0, units.switch, action="later_switch", stored=False, since=4)
        for address, label, _ in LATER_SWITCHES.values()
    ]
    return Table("remote", NATIVE, [Place("remote", "Remote Switch", 0x0A, 0x00)], {}, rows)


@functools.cache
def _kinds(model: Model, section: str, model_id: int) -> dict[str, P]:
    """By name, the rows that a section's fields take after: their XG namesakes, and the few that have none."""
    part = [*xg_map.part(model).parameters, *xg_map.part_extension(model).parameters]
    if section == "insertion":
        return {row.name.removeprefix("wide_"): row for row in xg_map.insertion(model).parameters}
    if section == "part":
        part += [
            on_off(0, "Rcv Note Message", 0),
            P(0, "Bank Select", show=lambda code: f"MSB {BANK_CODES[code]}" if code in BANK_CODES else str(code)),
            P(0, "Bank Select Pair", 0, 0x3FFF, 0, lambda value: f"{value >> 7}/{value & 127}", size=2),
            P(0, "Detune And Switches", 0, 0x3FFF, 0x28 << 7, size=2),
        ]
        return {row.name: row for row in part}
    highest = AC1_AFTERTOUCH - (model_id == NATIVE)
    part += [
        P(0, "Name", 32, 127, 32, size=12, coding=Coding.TEXT),
        P(0, "Volume", default=127),
        effect_pan(0),
        P(0, "AC1 Controller Number", 0, highest, 16, lambda value: "CAT" if value == AC1_AFTERTOUCH else str(value)),
        on_off(0, "AD Input", 0),
    ]
    blocks = [table(model) for table in (xg_map.reverb, xg_map.chorus, xg_map.variation, xg_map.multi_eq)]
    kinds = {f"{table.name}_{row.name}": row for table in blocks for row in table.parameters}
    kinds |= {f"insertion1_{row.name}": row for row in xg_map.insertion(model).parameters}
    kinds["variation_connection"] = evolve(kinds["variation_connection"], default=xg_map.SYSTEM)
    return kinds | {row.name: row for row in part}


def _fields(model: Model, section: str, model_id: int, is_internal: bool) -> list[P]:
    rows = []
    for its_section, label, since, *addresses in _LAYOUTS:
        address, _, bit = addresses[2 * (model_id == NATIVE_MU90) + is_internal].partition(".")
        if its_section == section and address:
            row = P(int(address, 16), label, since=int(since or 1), bit=int(bit) if bit else None)
            kind = _kinds(model, section, model_id)[row.name]
            place = {name: getattr(row, name) for name in ("low_address", "label", "name", "since", "bit")}
            rows.append(evolve(kind, **place, action=kind.action * (kind.action == "effect_type")))
    return rows


def _table(model: Model, its_id: str, owner: str, section: str, first_high: str, first_mid: str, sizes: str) -> Table:
    """A section of the current performance, where a write is heard at once, or of the internal or received ones."""
    model_id, high, mid = (int(each, 16) for each in (its_id, first_high, first_mid))
    count = {"common": 1, "part": PERFORMANCE_PARTS, "insertion": model.insertions, "extra": 3}.get(section, 0)
    suffixes = [(f".{section}{n + 1}", f" {section.title()} {n + 1}") if count > 1 else ("", "") for n in range(count)]
    suffixes = suffixes or [(".surplus", " Surplus")]
    if owner == "performance":
        places = [Place(owner + a, f"Performance{b}", high, mid + n) for n, (a, b) in enumerate(suffixes)]
    else:
        places = [
            Place(f"{owner}{slot + 1}{a}", f"Internal Performance {slot + 1}{b}", high + n, slot)
            for slot in range(128 if model_id == NATIVE else 100)
            for n, (a, b) in enumerate(suffixes)
        ]
    blocks = {int(block[:2], 16): int(block[3:]) for block in sizes.split()}
    rows = _fields(model, section, model_id, owner != "performance") or [_UNKNOWN if count else unused(0)]
    action = {"performance": "performance", "received": "convert"}.get(owner, "")
    return Table(f"{owner}_{section}", model_id, places, blocks, rows, action, is_performance=True)


def tables(model: Model) -> list[Table]:
    """In the order of a dump."""
    found = [system(model), remote_switch(model), shown_parts(model)]
    return found + [_table(model, *row) for generations, *row in _BLOCKS if str(model.generation) in generations]
