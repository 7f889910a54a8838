"""The address map and the catalogues as an editor needs them: every row with its legal values and their words."""

import base64
import functools
import re
from collections.abc import Sequence

from emu.memory.address_map import Page
from emu.memory.catalogues.effect_parameters import EffectParameter
from emu.memory.catalogues.kits import keys_of
from emu.memory.catalogues.names import family_and_names, search
from emu.memory.catalogues.voices import Voice
from emu.memory.models import MODE_TITLES, Model
from emu.memory.parameters import Coding, Parameter
from emu.memory.ram import Ram
from emu.memory.wording import effect_parameter, label_text, value_text
from emu.midi.firmware import Firmware
from emu.midi.programs import XG_MODES
from emu.panel import menus

Plain = dict[str, object]
"""What JSON can hold."""
_Scale = tuple[tuple[int, ...], tuple[str, ...]]


@functools.cache
def describe_map(model: Model) -> Plain:
    """A page's `base` is its place in the RAM, and `powerOn` is all of the RAM in Base64."""
    ram = Firmware(model).unit.ram
    tables = [
        {
            "name": name,
            "modelId": pages[0].rows.table.model_id,
            "isPerformance": pages[0].rows.table.is_performance,
            "blocks": list(pages[0].rows.blocks.items()),
            "pages": [
                {"name": page.name, "title": page.title, "high": page.high, "mid": page.mid, "base": page.base}
                for page in pages
            ],
            **_rows(ram, pages[0], with_meanings=False),
        }
        for name, pages in ram.map.pages.items()
        if pages and not name.endswith("surplus")  # which is no unit's
    ]
    return {"model": model.name, "modes": MODE_TITLES, "tables": tables, "powerOn": base64.b64encode(ram.data).decode()}


def describe_rows(model: Model, table: str, types: Sequence[int]) -> Plain:
    """A table's rows as they read under these effect types, one for each row that `selects`."""
    ram = Ram(model)
    pages = ram.map.pages.get(table, [])[:1]
    selectors = [row for page in pages for row in page.rows.named.values() if row.action == "effect_type"]
    if not pages or len(selectors) != len(types):
        raise ValueError(f"the {model.name.upper()} has no table {table!r} with {len(types)} effect types")
    page = pages[0]
    for row, code in zip(selectors, types, strict=True):
        ram.set(page, row.name, code)
        ram.load_effect_defaults(page, row.name.removesuffix("type"))
    return _rows(ram, page, with_meanings=True)


def _rows(ram: Ram, page: Page, with_meanings: bool) -> Plain:
    """A row's `scale` is an index into `scales`, since many rows share one."""
    editable = {item.parameter.name for item in menus.editable(ram, page)}
    rows: list[Plain] = []
    scales: dict[_Scale, int] = {}
    for row in page.rows.named.values():
        meaning = effect_parameter(ram, page, row) if with_meanings else None
        is_open = bool(re.search(r"parameter\d", row.name)) and not meaning
        described: Plain = {
            "name": row.name,
            "label": row.label if is_open else label_text(ram, page, row),
            "low": row.low_address,
            "size": row.size,
            "bits": 4 if row.coding is Coding.NIBBLES else 7,
            "kind": row.coding.name.lower(),
            "writable": row.writable,
            "editable": row.writable and (row.coding is Coding.TEXT or (row.name in editable and not is_open)),
            "unused": row.is_unused or (is_open and with_meanings),
            "selects": row.action == "effect_type",
        }
        if meaning:
            described |= {"ofType": True, "default": ram.get(page, row.name)}
        if with_meanings and row.action == "effect_type":
            playing = ram.effect_type(page, row.name.removesuffix("type")).name
            described["unlisted"] = f"{value_text(ram, page, row, ram.read(page, row))} ({playing})"
        is_packing = row.size > 1 and row.stored and row.name not in page.rows.fields  # of several values
        if not row.is_array and not is_open and not is_packing:
            described["scale"] = scales.setdefault(_scale(ram, page, row, meaning), len(scales))
        rows.append(described)
    return {"rows": rows, "scales": [{"values": values, "texts": texts} for values, texts in scales]}


def _scale(ram: Ram, page: Page, row: Parameter, meaning: EffectParameter | None) -> _Scale:
    values = tuple(menus.legal_values(ram, menus.Item(page, row)))
    if row.action == "effect_type":
        return values, tuple(value_text(ram, page, row, row.encode(value)) for value in values)
    return values, tuple(map(meaning.text if meaning else row.show, values))


def describe_sounds(model: Model, mode: str, text: str) -> Plain:
    """Those that a search finds. A `slot` is the bank MSB, the bank LSB and the program, from 0."""
    sounds: list[Plain] = []
    for sound in search(model, mode, text):
        if isinstance(sound, Voice):
            own: Plain = {"slot": (sound.msb, sound.lsb, sound.program), "name": sound.name_on(model)}
        else:
            keys = {note: key.name for note, key in keys_of(sound, model.generation).items()}
            own = {"slot": (sound.msb, 0, sound.program), "name": sound.name, "keys": keys}
        sounds.append(own | {"family": family_and_names(sound)[0]})
    return {"kitsByBank": mode in XG_MODES, "sounds": sounds}
