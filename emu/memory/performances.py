"""Performances in the RAM, read and written whole whatever their layout, and the project's own presets.

A performance's `Values` go by the names of the XG parameters that they set, such as "part2.volume" and "reverb.type".
The three that set none are "name", "pan" and "ad_input".
"""

import functools
import re
from collections.abc import Collection, Mapping

from emu.memory.address_map import AddressMap, Page
from emu.memory.catalogues.effect_types import effect_code, resolve_effect
from emu.memory.catalogues.voices import voices_of
from emu.memory.datafiles import read_rows
from emu.memory.models import Model
from emu.memory.native_map import BANK_CODES, PERFORMANCE_PARTS
from emu.memory.parameters import Parameter
from emu.memory.ram import Ram

CURRENT = "performance"
PARTS = tuple(f"part{n + 1}" for n in range(PERFORMANCE_PARTS))
_CODE_OF_MSB = {msb: code for code, msb in BANK_CODES.items()}
_SHARED = ("portamento_switch", "portamento_time", "bend_pitch_control", "mw_lfo_pmod_depth")
_SURPLUS = (
    *(f"{part}.{name}" for part in PARTS for name in (*_SHARED, "ac1_filter_control", "ac1_amplitude_control")),
    *(f"insertion{n + 1}.parameter{number}" for n in range(4) for number in (6, 7, 8, 9)),
    *(f"insertion{n + 1}.ac1_control_depth" for n in range(4)),
)
"""What release 0.1.0 stored, and model 59h has once for all parts or not at all. Only a migration starts a surplus.

A performance's surplus page has two bytes for each: 0 for none, or else one more than its value.
"""

Values = dict[str, int]


def slot_count(ram: Ram) -> int:
    return len(ram.map.pages["internal_common"])


def internal(slot: int) -> str:
    return f"internal{slot + 1}"


def owner_of(page: Page) -> str:
    return page.name.partition(".")[0]


@functools.cache
def keys_of(section: str, name: str) -> tuple[str, ...]:
    """Return the values that a field holds. `section` is "part2", "insertion1", or "" for the common page."""
    if section:
        return _SURPLUS if section == "surplus" else (f"{section}.{name}",)
    if match := re.fullmatch(r"(reverb|chorus|variation|insertion1|multi_eq)_(.*)", name):
        return (f"{match[1]}.{match[2]}",)
    if name in ("name", "pan", "ad_input"):
        return (name,)
    return ("system.master_volume",) if name == "volume" else tuple(f"{part}.{name}" for part in PARTS)


@functools.cache
def _layout(pages: AddressMap, kind: str) -> dict[str, tuple[str, Parameter]]:
    """Where each value is: what follows the performance's name in its page's, and its field."""
    first = kind if kind == CURRENT else f"{kind}1"
    return {
        key: (suffix, field)
        for suffix in ("", *(f".{part}" for part in PARTS), *(f".insertion{n + 1}" for n in range(4)))
        if pages.has_page(first + suffix)
        for field in pages.page(first + suffix).rows.fields.values()
        for key in keys_of(suffix[1:], field.name)
    }


def read_performance(ram: Ram, owner: str) -> Values:
    """Return the values of "performance", "internal5" and so on. A name is its bytes as one number."""
    layout = _layout(ram.map, owner.rstrip("0123456789"))
    values = {key: row.decode(ram.read(ram.map.page(owner + suffix), row)) for key, (suffix, row) in layout.items()}
    for part in PARTS:
        code = values.pop(f"{part}.bank_select")
        values.setdefault(f"{part}.bank_select_msb", BANK_CODES.get(code, 0))
        values.setdefault(f"{part}.bank_select_lsb", 0 if code in BANK_CODES else code)
    depths = {key.replace("type", "ac1_control_depth"): 64 for key in values if re.fullmatch(r"insertion..type", key)}
    return values | depths | _surplus(ram, owner)


def write_performance(ram: Ram, owner: str, values: Mapping[str, int]) -> None:
    """Store those that it has a field for, each brought into range.

    Where the parts share one field, it takes the first value that a playing part has moved from the default.
    """
    layout, values = _layout(ram.map, owner.rstrip("0123456789")), dict(values)
    for part in (part for part in PARTS if f"{part}.bank_select_msb" in values):
        msb, lsb = values[f"{part}.bank_select_msb"], values[f"{part}.bank_select_lsb"]
        values[f"{part}.bank_select"] = _CODE_OF_MSB.get(msb, min(BANK_CODES)) if msb else lsb * (lsb not in BANK_CODES)
    for key in values.keys() & layout.keys():
        (suffix, row), value = layout[key], values[key]
        if not suffix and key.startswith(PARTS):
            given = [part for part in PARTS if f"{part}.{row.name}" in values]
            playing = [part for part in given if values.get(f"{part}.rcv_note_message", 1)] or given
            value = max((values[f"{part}.{row.name}"] for part in playing), key=lambda each: each != row.default)
        ram.write(ram.map.page(owner + suffix), row, row.encode(value if row.is_array else row.nearest(value)))
    _set_surplus(ram, owner, {key: values.get(key, value) for key, value in _surplus(ram, owner).items()})


def copy_performance(ram: Ram, source: str, target: str, origin: Ram | None = None) -> None:
    """Copy field by field, from this RAM or another. What the source's layout lacks goes to its default."""
    write_performance(ram, target, _plain(ram.map) | read_performance(origin or ram, source))
    _set_surplus(ram, target, _surplus(origin or ram, source))


def keep_surplus(ram: Ram, owner: str, values: Values) -> None:
    """After `write_performance`, keep those of its values that would not be heard."""
    heard = read_performance(ram, owner)
    for block in (f"insertion{n + 1}" for n in range(4) if f"insertion{n + 1}.type" in heard):
        heard |= _effect(ram.model, block, heard[f"{block}.type"])
    _set_surplus(ram, owner, {key: value for key, value in values.items() if value != heard.get(key)})


def drop_surplus(ram: Ram, page: Page, names: Collection[str]) -> None:
    """Give way to fields that have just been written, and to an insertion's new type."""
    owner, _, section = page.name.partition(".")
    if section != "surplus" and (kept := _surplus(ram, owner)):
        gone = tuple(key.removesuffix("type") for name in names for key in keys_of(section, name))
        _set_surplus(ram, owner, {key: value for key, value in kept.items() if not key.startswith(gone)})


def _surplus(ram: Ram, owner: str) -> Values:
    data = ram.page_bytes(ram.map.page(f"{owner}.surplus")) if ram.map.has_page(f"{owner}.surplus") else b""
    pairs = zip(_SURPLUS, data[::2], data[1::2], strict=False) if any(data) else ()
    return {key: 128 * high + low - 1 for key, high, low in pairs if high or low}


def _set_surplus(ram: Ram, owner: str, values: Values) -> None:
    if ram.map.has_page(f"{owner}.surplus"):
        data = [byte for key in _SURPLUS for byte in divmod(min(values.get(key, -1) + 1, 0x3FFF), 128)]
        ram.store(ram.map.page(f"{owner}.surplus"), 0, bytes(data))


@functools.cache
def _plain(pages: AddressMap) -> Values:
    """A performance with no part playing, and the effects that XG starts with."""
    values = read_performance(Ram(pages.model), CURRENT)
    for block in [key.removesuffix(".type") for key in values if key.endswith(".type") and key != "multi_eq.type"]:
        values |= _effect(pages.model, block, values[f"{block}.type"])
    return values


def _effect(model: Model, block: str, code: int) -> Values:
    defaults = resolve_effect(model, block.rstrip("1234"), code).defaults
    return {f"{block}.type": code} | {f"{block}.parameter{number}": value for number, value in enumerate(defaults, 1)}


def factory_ram(model: Model) -> Ram:
    """As it is at power-on, with the preset performances."""
    return Ram(model, _factory_image(model))


@functools.cache
def _factory_image(model: Model) -> bytes:
    """The first slots have layers and splits, and each of the rest the basic voice of its number."""
    ram, voices = Ram(model), voices_of(model, "xg")
    named = {voice.name.replace(" ", "_"): voice for voice in reversed(voices.values())}
    presets = read_rows(__file__, "performances.tsv")
    write_performance(ram, internal(0), _plain(ram.map))
    for table in ("internal_common", "internal_insertion"):
        for page in ram.map.pages.get(table, ()):
            ram.store(page, 0, ram.page_bytes(ram.map.pages[table][0]))
    for slot in range(slot_count(ram)):
        basic = voices[0, 0, slot].name
        name, *effects, parts = presets[slot] if slot < len(presets) else (basic, basic.replace(" ", "_"))
        ram.store(ram.map.page(internal(slot)), 0, name.encode())
        values: Values = {}
        for block, effect in zip(("reverb", "chorus", "variation"), effects, strict=False):
            values |= _effect(model, block, effect_code(effect) or 0)
        for part, (voice, *settings) in zip(PARTS, map(str.split, parts.split("|")), strict=False):
            chosen = {"bank_select_msb": 0, "bank_select_lsb": named[voice].lsb, "program_number": named[voice].program}
            for field, value in [("rcv_note_message", 1), *chosen.items(), *(each.split("=") for each in settings)]:
                values[f"{part}.{field}"] = int(value)
        write_performance(ram, internal(slot), values)
    copy_performance(ram, internal(0), CURRENT)
    return bytes(ram.data)
