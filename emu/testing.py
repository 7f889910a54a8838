"""For the tests of a SysEx tool: Hypothesis strategies of legal messages, and faults for a mido port's replies.

The strategies need `pip install hypothesis`. Each message is bytes, for device number 0. A device at power-on stores
all of it and gives no diagnostic, so effect types, their parameters, voices and kits are those that the model has.
Resets and remote switches, which store nothing, are left out.

>>> import emu
>>> from hypothesis import given
>>> @given(parameter_changes("mu80") | bulk_dumps("mu80"))
... def test_it_is_accepted(message):
...     device = emu.Emulator("mu80")
...     device.send(message)
...     assert not device.diagnostics
"""

import functools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import attrs
from attrs.validators import ge, le

from emu.memory.address_map import Page, address_map
from emu.memory.catalogues.kits import KIT_BANK, kits_of
from emu.memory.catalogues.voices import voices_of
from emu.memory.models import Model, find_model
from emu.memory.parameters import Parameter
from emu.memory.performances import factory_ram
from emu.memory.ram import RHYTHM_PART, Ram
from emu.memory.xg_map import DRUM, NORMAL
from emu.midi import dumps, frames
from emu.midi.writer import is_superseded
from emu.panel.menus import Item, legal_values

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = ["Faults", "bulk_dumps", "parameter_changes"]

_Pick = Callable[[Sequence[Any]], Any]


@attrs.frozen
class Faults:
    """What goes wrong with the replies of a mido port, once it is assigned to `port.faults`.

    Args:
        drop: The chance, from 0 to 1, that a reply is lost.
        cut: The chance that it ends early, with its F7 too soon.
        corrupt: The chance that a byte of its data is wrong, which spoils a dump's checksum.
        delay: How many seconds late every reply is.
        seed: The same seed and the same requests give the same faults.
    """

    drop: float = attrs.field(default=0, validator=[ge(0), le(1)])
    cut: float = attrs.field(default=0, validator=[ge(0), le(1)])
    corrupt: float = attrs.field(default=0, validator=[ge(0), le(1)])
    delay: float = attrs.field(default=0, validator=ge(0))
    seed: int = 0


def parameter_changes(model: str = "mu50", prefix: str | tuple[str, ...] = "") -> "SearchStrategy[bytes]":
    """A change of any writable parameter in `emu.address_map(model)` to a value that it takes.

    With a `prefix`, or several, only names that start so. Each table is as likely as another, so that the thousands of
    drum parameters do not crowd out the effects.
    """
    return _strategy(_parameter_change, find_model(model), prefix)


def bulk_dumps(model: str = "mu50", prefix: str | tuple[str, ...] = "") -> "SearchStrategy[bytes]":
    """A dump of one whole block, with a legal value in each parameter and the right checksum.

    With a `prefix`, or several, only blocks that hold a name that starts so. Without, XG and native alike.
    """
    return _strategy(_bulk_dump, find_model(model), prefix)


@functools.cache
def _strategy(build: Callable[..., bytes], model: Model, prefix: str | tuple[str, ...]) -> "SearchStrategy[bytes]":
    try:
        from hypothesis import strategies as st
    except ImportError as error:
        raise ImportError("the strategies of emu.testing need hypothesis: pip install hypothesis") from error

    def rows_of(page: Page) -> list[Parameter]:
        rows = (row for row in page.rows.fields.values() if row.writable and (row.bit is None or build is _bulk_dump))
        return [row for row in rows if f"{page.name}.{row.name}".startswith(prefix)]

    tables = [found for pages in address_map(model).pages.values() if (found := list(filter(rows_of, pages)))]
    if not tables:
        raise ValueError(f"the {model.name.upper()} has no writable parameter whose name starts with {prefix!r}")
    indices = functools.cache(lambda count: st.sampled_from(range(count)))

    @st.composite
    def messages(draw: st.DrawFn) -> bytes:
        def pick(choices: Sequence[Any]) -> Any:
            return choices[draw(indices(len(choices)))]

        page = pick(pick(tables))
        return build(pick, factory_ram(model), page, pick(rows_of(page)))

    return messages()


def _parameter_change(pick: _Pick, ram: Ram, page: Page, row: Parameter) -> bytes:
    data = _data(pick, ram, page, row)
    if row.action == "program" and page.index % 16 == RHYTHM_PART:
        data = bytes([pick([program for bank, program in kits_of(ram.model, "xg") if bank == KIT_BANK])])
    return frames.parameter_change((page.high, page.mid, row.low_address), data, 0, page.rows.table.model_id)


def _bulk_dump(pick: _Pick, ram: Ram, page: Page, member: Parameter) -> bytes:
    """The block is drawn into a RAM, so that its effect type decides the ranges of the parameters that follow."""
    start = max(start for start in page.rows.blocks if start <= member.low_address)
    for row in page.rows.fields.values():
        if start <= row.low_address < start + page.rows.blocks[start] and not is_superseded(ram, page, row):
            ram.write(page, row, _data(pick, ram, page, row))
            if row.action == "effect_type":
                ram.load_effect_defaults(page, row.name.removesuffix("type"))
    if page.rows.table.name == "part" and start == 0:
        if pick((False, True)):
            (msb, program), lsb = pick(list(kits_of(ram.model, "xg"))), 0
            ram.set(page, "part_mode", pick(range(DRUM, DRUM + ram.model.drum_setups + 1)))
        else:
            msb, lsb, program = pick(list(voices_of(ram.model, "xg")))
            ram.set(page, "part_mode", NORMAL)
        ram.store(page, page.rows.named["bank_select_msb"].low_address, bytes([msb, lsb, program]))
    return dumps.block(ram, page, start, 0)


def _data(pick: _Pick, ram: Ram, page: Page, row: Parameter) -> bytes:
    values = legal_values(ram, Item(page, row))
    return bytes(pick(values) for _ in range(row.size)) if row.is_array else row.encode(pick(values))
