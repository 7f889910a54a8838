"""Brings performances from the layout of release 0.1.0 to the real one, for saved states, batteries and dumps."""

import contextlib
import re

from emu.memory.datafiles import read_rows
from emu.memory.models import MU50, MU80, MU90R, MU2000, Model
from emu.memory.native_map import AC1_AFTERTOUCH
from emu.memory.parameters import Parameter
from emu.memory.performances import Values, factory_ram, keep_surplus, owner_of, write_performance
from emu.memory.ram import Ram
from emu.midi import dumps, frames

Blocks = dict[tuple[int, ...], bytes]
"""Data by its model ID and address."""

_OLD_CURRENT_PART = re.compile(rb"\xf0\x43[\0-\x0f](\x49\0\x26|\x59\0\x24)\x09.\0.{34}\0{2,4}.\xf7", re.DOTALL)
"""It ended in zeros, where the real layout has velocity limits or an EQ frequency, which cannot be 0."""


def upgrade(model: Model, old: Blocks) -> tuple[Ram, Blocks]:
    """Return a RAM that holds the performances among these blocks, and the blocks that are no performance's."""
    ram, values, others = factory_ram(model), dict[str, Values](), Blocks()
    layout = read_rows(__file__, "old_performances.tsv")
    for address, data in old.items():
        page = found[0] if (found := ram.map.at(*address)) else None
        if not page or not page.rows.table.is_performance:
            others[address] = data
        elif not (section := page.name.partition(".")[2]):  # the common page has only gained fields
            ram.store(page, address[3], data)
            ram.set(page, "ac1_controller_number", min(ram.get(page, "ac1_controller_number"), AC1_AFTERTOUCH - 1))
        else:
            for kind, low, size, name in layout:
                field = data[int(low, 16) :][: int(size)]
                if section.startswith(kind) and field:
                    values.setdefault(owner_of(page), {})[f"{section}.{name}"] = Parameter(0, "").decode(field)
    for owner, its_values in values.items():
        write_performance(ram, owner, its_values)
        keep_surplus(ram, owner, its_values)
    return ram, others


def upgrade_dumps(model: Model, messages: list[bytes]) -> list[bytes]:
    """Return the messages with every performance in the real layout, after the rest."""
    parsed = {}
    for message in (each for each in messages if frames.CARRIES_VALUES.match(each) and each[2] < 0x10):
        with contextlib.suppress(frames.FrameError):  # it stays, for the device to refuse
            parsed[message] = frames.parse(message)
    ram, others = upgrade(model, {(each.model_id, *each.address): each.data for each in parsed.values()})
    kept = [each for each in messages if each not in parsed or (parsed[each].model_id, *parsed[each].address) in others]
    pages = (page for page in ram.map.all_pages() if page.rows.table.is_performance)
    return kept + dumps.blocks(ram, pages, max((each.device_number for each in parsed.values()), default=0))


def model_of_old_dump(data: bytes) -> Model | None:
    """Return the model that wrote it, if this is a native dump in the old layout. Such a dump has no version."""
    if len(parts := _OLD_CURRENT_PART.findall(data)) != 4:
        return None
    if parts[0][0] == MU2000.performance_id:
        return MU2000 if b"\x59\0\x0f\x0c\x02\0" in data else MU90R  # by a third insertion
    return MU80 if b"\x49\0\x06\x09\0\x70" in data else MU50  # by the Multi EQ
