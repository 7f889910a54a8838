"""The catalogues as rows of plain values, for `mu50 list` and the docs. Programs count from 1, as on the panel."""

from collections.abc import Iterator

from emu.device.arguments import Fonts, font_paths
from emu.memory.address_map import address_map
from emu.memory.catalogues.effect_types import BLOCKS, effect_types_of
from emu.memory.catalogues.kits import Kit, keys_of
from emu.memory.catalogues.names import family_and_names, search
from emu.memory.catalogues.voices import Voice
from emu.memory.models import find_model
from emu.memory.performances import factory_ram, internal, slot_count
from emu.memory.wording import value_text
from emu.midi.firmware import Firmware

Rows = Iterator[dict[str, object]]


def voices(model: str, mode: str, soundfont: Fonts, words: str = "") -> Rows:
    from emu.waves.rom import open_rom

    profile, rom = find_model(model), open_rom(font_paths(soundfont))
    for voice in (each for each in search(profile, mode, words) if isinstance(each, Voice)):
        slot = {"msb": voice.msb, "lsb": voice.lsb, "program": voice.program + 1, "name": voice.name_on(profile)}
        yield slot | {"elements": voice.elements, "source": rom.origin(voice), "instrument": family_and_names(voice)[1]}


def kits(model: str, mode: str, words: str = "") -> Rows:
    profile = find_model(model)
    for kit in (each for each in search(profile, mode, words) if isinstance(each, Kit)):
        slot = {"msb": kit.msb, "program": kit.program + 1, "name": kit.name}
        yield slot | {"keys": len(keys_of(kit, profile.generation)), "instrument": family_and_names(kit)[1]}


def performances(model: str) -> Rows:
    ram = factory_ram(find_model(model))
    for slot in range(slot_count(ram)):
        yield {"program": slot + 1, "name": ram.get_text(ram.map.page(internal(slot)), "name").rstrip()}


def effects(model: str) -> Rows:
    profile = find_model(model)
    for block in filter(address_map(profile).pages.get, BLOCKS):
        for code, effect in effect_types_of(profile, block).items():
            parameters = ", ".join(f"{number} {each.label}" for number, each in sorted(effect.kind.parameters.items()))
            its_type = f"{code >> 7:02X} {code & 127:02X}"
            yield {"block": block, "type": its_type, "name": effect.name, "parameters": parameters}


def parameters(model: str) -> Rows:
    """Each table once, at its first place."""
    ram = Firmware(find_model(model)).unit.ram
    for page, *_ in filter(None, ram.map.pages.values()):
        rows = sorted((page.rows.named | page.rows.fields).values(), key=lambda row: row.low_address)
        for row in (row for row in rows if not row.is_unused):
            readable, table = row.stored and not row.is_array, page.rows.table
            meaning = value_text(ram, page, row, ram.read(page, row)) if readable else ""
            yield {
                "table": table.name,
                "model_id": f"{table.model_id:02X}",
                "address": f"{page.high:02X} {page.mid:02X} {row.low_address:02X}",
                "size": row.size,
                "name": f"{page.name}.{row.name}",
                "range": row.range_text,
                "default": ram.get(page, row.name) if readable else "",
                "meaning": meaning if row.stored else "write-only",
            }
