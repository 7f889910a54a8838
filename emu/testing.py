"""Hypothesis strategies of legal messages, drawn from the address map. They need `pip install hypothesis`.

Each message is bytes, for device number 0. A device at power-on stores all of it and gives no diagnostic, so effect
types, voices and kits are those that the model has. Resets and remote switches, which store nothing, are left out.

>>> import emu
>>> from hypothesis import given
>>> @given(parameter_changes("mu80") | bulk_dumps("mu80"))
... def test_it_is_accepted(message):
...     device = emu.Emulator("mu80")
...     device.send(message)
...     assert not device.diagnostics
"""

import functools

from emu.memory.address_map import Page, address_map
from emu.memory.catalogues.effect_types import block_of, effect_types_of, resolve_effect
from emu.memory.catalogues.kits import KIT_BANK, kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import Model, find_model
from emu.memory.parameters import Parameter
from emu.memory.ram import RHYTHM_PART
from emu.memory.xg_map import DRUM, NORMAL
from emu.midi import frames
from emu.midi.writer import has_wide_parameters

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError("emu.testing needs hypothesis: pip install hypothesis") from error

__all__ = ["bulk_dumps", "parameter_changes"]


def parameter_changes(model: str = "mu50") -> st.SearchStrategy[bytes]:
    """A change of any writable parameter in `emu.address_map(model)` to a value that it takes.

    Each table is as likely as another, so that the thousands of drum parameters do not crowd out the effects.
    """
    return _parameter_change(find_model(model))


def bulk_dumps(model: str = "mu50") -> st.SearchStrategy[bytes]:
    """A dump of one whole block, XG or native, with a legal value in each parameter and the right checksum."""
    return _bulk_dump(find_model(model))


@st.composite
def _parameter_change(draw: st.DrawFn, model: Model) -> bytes:
    page = draw(_pages(model))
    parameter = draw(st.sampled_from([row for row in page.rows.named.values() if row.stored and not _is_unused(row)]))
    if parameter.action == "program" and page.index % 16 == RHYTHM_PART:
        data = bytes([draw(st.sampled_from([program for bank, program in kits_of(model, "xg") if bank == KIT_BANK]))])
    else:
        data = draw(_data(model, page, parameter))
    return frames.parameter_change((page.high, page.mid, parameter.low_address), data, 0, page.rows.table.model_id)


@st.composite
def _bulk_dump(draw: st.DrawFn, model: Model) -> bytes:
    page = draw(_pages(model))
    start, size = draw(st.sampled_from(list(page.rows.blocks.items())))
    rows = [row for row in page.rows.named.values() if start <= row.low_address < start + size]
    data = {row.name: draw(_data(model, page, row)) for row in rows}
    if "part_mode" in data:
        data |= draw(_selection(model))
    if "wide_parameter1" in page.rows.named and "type" in data:
        data |= _ignored_parameters(model, page.rows.named["type"].decode(data["type"]))
    return frames.bulk_dump((page.high, page.mid, start), b"".join(data.values())[:size], 0, page.rows.table.model_id)


@functools.cache
def _pages(model: Model) -> st.SearchStrategy[Page]:
    tables = [pages for pages in address_map(model).pages.values() if pages and pages[0].rows.blocks]
    writable = [pages for pages in tables if pages[0].rows.table.parameters[0].writable]
    return st.sampled_from(writable).flatmap(st.sampled_from)


def _is_unused(parameter: Parameter) -> bool:
    return parameter.name.startswith("unused")


def _data(model: Model, page: Page, parameter: Parameter) -> st.SearchStrategy[bytes]:
    if _is_unused(parameter):
        return st.just(parameter.default_bytes)
    if parameter.action == "effect_type":
        codes = list(effect_types_of(model, block_of(parameter.name + page.name)))
        return st.sampled_from(codes or [parameter.default]).map(parameter.encode)
    values = st.integers(parameter.low, parameter.high)
    if parameter.also:
        values |= st.sampled_from(parameter.also)
    if parameter.is_array:
        return st.lists(values, min_size=parameter.size, max_size=parameter.size).map(bytes)
    return values.map(parameter.encode)


@st.composite
def _selection(draw: st.DrawFn, model: Model) -> dict[str, bytes]:
    """A voice in a normal part, or a kit in a drum part."""
    if draw(st.booleans()):
        msb, program = draw(st.sampled_from(list(kits_of(model, "xg"))))
        lsb, mode = 0, draw(st.integers(DRUM, DRUM + model.drum_setups))
    else:
        (msb, lsb, program), mode = draw(st.sampled_from(list(voices_of(model, "xg")))), NORMAL
    values = {"bank_select_msb": msb, "bank_select_lsb": lsb, "program_number": program, "part_mode": mode}
    return {name: bytes([value]) for name, value in values.items()}


def _ignored_parameters(model: Model, code: int) -> dict[str, bytes]:
    """An insertion type with two-byte parameters leaves the one-byte ones as its defaults set them."""
    effect = resolve_effect(model, "insertion", code)
    defaults = effect.defaults[:10] if has_wide_parameters(effect) else ()
    return {f"parameter{number}": bytes([min(value, 127)]) for number, value in enumerate(defaults, 1)}
