"""Performances in the RAM: the project's own presets, and copying one over another."""

import functools

from emu.memory.address_map import Page
from emu.memory.catalogues.effect_types import effect_code
from emu.memory.catalogues.voices import voices_of
from emu.memory.datafiles import read_rows
from emu.memory.models import Model
from emu.memory.native_map import PERFORMANCE_PARTS
from emu.memory.ram import Ram

CURRENT = "performance"
SHORTHANDS = {
    "vol": "volume",
    "dry": "dry_level",
    "rev": "reverb_send",
    "cho": "chorus_send",
    "var": "variation_send",
    "low": "note_limit_low",
    "high": "note_limit_high",
    "soft": "velocity_limit_low",
    "hard": "velocity_limit_high",
    "shift": "note_shift",
    "cutoff": "filter_cutoff",
    "resonance": "filter_resonance",
    "attack": "eg_attack_time",
    "release": "eg_release_time",
    "poly": "mono_poly_mode",
    "glide": "portamento_switch",
    "time": "portamento_time",
}


def slot_count(ram: Ram) -> int:
    return len(ram.map.pages["internal_common"])


def internal(slot: int) -> str:
    return f"internal{slot + 1}"


def part_pages(ram: Ram, performance: str) -> list[Page]:
    return [ram.map.page(f"{performance}.part{n + 1}") for n in range(PERFORMANCE_PARTS)]


def insertion_pages(ram: Ram, performance: str) -> list[tuple[Page, str]]:
    """Each insertion block's page and the prefix of its names there. Model 49h keeps its one in the common page."""
    if not ram.map.has_page(f"{performance}.insertion1"):
        return [(ram.map.page(performance), "insertion1_")]
    return [(ram.map.page(f"{performance}.insertion{n + 1}"), "") for n in range(ram.model.insertions)]


def copy_performance(ram: Ram, source: str, target: str) -> None:
    """Copy every field that both have. They need not be of the same model ID."""
    sections = [
        [(ram.map.page(name), ""), *((page, "") for page in part_pages(ram, name)), *insertion_pages(ram, name)]
        for name in (source, target)
    ]
    for (origin, origin_prefix), (page, prefix) in zip(*sections, strict=False):
        if prefix != origin_prefix:
            ram.set(page, prefix + "type", ram.get(origin, origin_prefix + "type"))
            ram.load_effect_defaults(page, prefix)
        for name, parameter in page.rows.declared.items():
            twin = origin.rows.declared.get(origin_prefix + name.removeprefix(prefix))
            if twin and name.startswith(prefix):
                ram.store(page, parameter.low_address, ram.read(origin, twin))


def factory_ram(model: Model) -> Ram:
    """As it is at power-on, with the preset performances."""
    return Ram(model, _factory_image(model))


@functools.cache
def _factory_image(model: Model) -> bytes:
    ram = Ram(model)
    _load_presets(ram)
    return bytes(ram.data)


def _load_presets(ram: Ram) -> None:
    """Fill the first slots with layers and splits, and each of the rest with the basic voice of its number."""
    voices = voices_of(ram.model, "xg")
    named = {voice.name.replace(" ", "_"): voice for voice in reversed(voices.values())}
    presets = read_rows(__file__, "performances.tsv")
    last = internal(slot_count(ram) - 1)
    _set_effects(ram, last, "Hall 1", "Chorus 1", "Delay L,C,R")
    for table in ("internal_common", "internal_insertion"):
        for page in ram.map.pages.get(table, ()):
            ram.store(page, 0, ram.page_bytes(ram.map.pages[table][-1]))
    for slot in range(slot_count(ram)):
        if slot < len(presets):
            name, *effects, parts = presets[slot]
            _set_effects(ram, internal(slot), *effects)
        else:
            name = voices[0, 0, slot].name
            parts = name.replace(" ", "_")
        ram.set_text(ram.map.page(internal(slot)), "name", name)
        for page, text in zip(part_pages(ram, internal(slot)), parts.split("|"), strict=False):
            voice, *settings = text.split()
            ram.set(page, "switch", 1)
            ram.set(page, "bank_select_lsb", named[voice].lsb)
            ram.set(page, "program_number", named[voice].program)
            for field, value in (setting.split("=") for setting in settings):
                ram.set(page, SHORTHANDS.get(field, field), int(value))
    copy_performance(ram, internal(0), CURRENT)


def _set_effects(ram: Ram, performance: str, *types: str) -> None:
    common = ram.map.page(performance)
    for prefix, name in zip(("reverb_", "chorus_", "variation_"), types, strict=True):
        ram.set(common, prefix + "type", effect_code(name) or 0)
        ram.load_effect_defaults(common, prefix)
    if ram.model.insertions:
        for page, prefix in insertion_pages(ram, performance):
            ram.load_effect_defaults(page, prefix)
