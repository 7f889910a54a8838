"""A parameter and its value in words: "Part 3 Filter Cutoff +12", "Reverb Time 2.1 s"."""

import re

from emu.memory.address_map import Page
from emu.memory.catalogues.effect_parameters import EffectParameter
from emu.memory.catalogues.effect_types import block_of, effect_types_of
from emu.memory.parameters import Coding, Parameter
from emu.memory.ram import Ram


def effect_parameter(ram: Ram, page: Page, parameter: Parameter) -> EffectParameter | None:
    """What a row such as Parameter 3 means under the effect type now in its page, if anything."""
    match = "parameter" in parameter.name and re.fullmatch(r"(?:wide_)?(.*)parameter(\d+)", parameter.name)
    return ram.effect_type(page, match[1]).kind.parameters.get(int(match[2])) if match else None


def label_text(ram: Ram, page: Page, parameter: Parameter) -> str:
    meaning = effect_parameter(ram, page, parameter)
    label = re.sub(r"Parameter \d+", meaning.label, parameter.label) if meaning else parameter.label
    return label.replace("Reverb Reverb", "Reverb")


def value_text(ram: Ram, page: Page, parameter: Parameter, data: bytes) -> str:
    if parameter.coding is Coding.TEXT:
        return '"' + "".join(chr(byte) if 32 <= byte < 127 else " " for byte in data).rstrip() + '"'
    if parameter.coding is Coding.BYTES:
        return f"({len(data)} bytes)"
    value = parameter.decode(data)
    if parameter.action == "effect_type":
        known = effect_types_of(ram.model, block_of(parameter.name + page.name)).get(value)
        return known.name if known else f"{value >> 7:02X} {value & 127:02X}"
    meaning = effect_parameter(ram, page, parameter)
    return meaning.text(value) if meaning else parameter.show(value)


def title_text(ram: Ram, page: Page, parameter: Parameter) -> str:
    return f"{page.title} {label_text(ram, page, parameter)}".replace("Reverb Reverb", "Reverb").strip()


def setting_text(ram: Ram, page: Page, parameter: Parameter, data: bytes) -> str:
    return f"{title_text(ram, page, parameter)} {value_text(ram, page, parameter, data)}".strip()
