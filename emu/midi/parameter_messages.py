"""Parameter changes, bulk dumps and requests for the model IDs that address the RAM directly."""

import functools

from emu.memory.address_map import AddressMap, Page, declared_at
from emu.memory.models import XG, larger_models
from emu.memory.parameters import Parameter
from emu.midi import dumps, frames, writer
from emu.midi.diagnostics import Ignored
from emu.midi.frames import Message
from emu.midi.unit import Unit

_ADDRESS_ERROR, _SIZE_ERROR = "SysEx Adrs ERROR!", "SysEx Size ERROR!"

# What to call a table that this model lacks in whole or in part.
_FEATURES = {
    "multi_eq": "Multi EQ",
    "insertion": "insertion effects",
    "ad_part": "A/D parts",
    "ad_system": "A/D System",
    "shown_parts": "choice of the parts on the display",
}


def receive(unit: Unit, data: bytes) -> None:
    try:
        message = frames.parse(data)
    except frames.FrameError as problem:
        raise Ignored(str(problem), "Check Sum ERROR!" if "checksum" in str(problem) else _SIZE_ERROR) from None
    found = unit.ram.map.at(message.model_id, *message.address)
    if not found:
        raise Ignored(_why_unmapped(unit, message), _ADDRESS_ERROR if message.kind == frames.BULK_DUMP else "")
    _HANDLERS[message.kind](unit, message, *found)


def changes_nothing(unit: Unit, data: bytes) -> bool:
    """Tell quickly whether a SysEx is a sound dump of what its block holds already, as most of a whole unit's are."""
    span = _plain_block(unit.ram.map, unit.device_number, data[:9])
    return span is not None and data[9:-2] == unit.data[span] and not sum(data[4:-1]) & 0x7F


@functools.lru_cache(8192)
def _plain_block(pages: AddressMap, device_number: int | None, head: bytes) -> slice | None:
    """Where a block that is only stored is in the RAM, if this is the start of a dump of it for this device."""
    is_dump = len(head) == 9 and head[1] == frames.YAMAHA and head[2] < 0x10 and device_number in (None, head[2])
    page, _ = (is_dump and pages.at(head[3], *head[6:])) or (None, None)
    if not page or page.rows.table.action or page.rows.blocks.get(start := head[8]) != head[4] << 7 | head[5]:
        return None
    is_plain = all(plain for *_, plain in writer.rows_of_dump(page.rows, start, head[5]))
    drops_surplus = pages.has_page(f"{page.name}.surplus")
    return slice(page.base + start, page.base + start + head[5]) if is_plain and not drops_surplus else None


def _parameter_change(unit: Unit, message: Message, page: Page, parameter: Parameter) -> None:
    data = message.data
    if page.rows.table.runs_on and data:
        writer.write_run(unit, page, parameter, message.address[2], data)
        return
    _require_start(message, page, parameter)
    if len(data) < parameter.size:
        raise Ignored(f"{_title(page, parameter)} takes {parameter.size} bytes, not {len(data)}", _SIZE_ERROR)
    if writer.is_superseded(unit.ram, page, parameter):
        name = unit.ram.effect_type(page).name
        raise Ignored(f"{name} takes {_title(page, parameter)} only as two bytes, at 03 {page.mid:02X} 30-42")
    writer.write(unit, page, parameter, data[: parameter.size])
    if len(data) > parameter.size:
        unit.report(f"{len(data) - parameter.size} surplus bytes dropped")


def _bulk_dump(unit: Unit, message: Message, page: Page, parameter: Parameter) -> None:
    """The manuals ask for a block's first address, but editors that were written against real units start anywhere."""
    low = message.address[2]
    ends = [start + size for start, size in page.rows.blocks.items() if start <= low < start + size]
    if not ends:
        raise Ignored(f"address {_hex(message)} is in no block", _ADDRESS_ERROR)
    _require_start(message, page, parameter)
    if not parameter.writable:
        raise Ignored(f"{parameter.label} is read-only")
    if low + len(message.data) > ends[0]:
        raise Ignored(f"the block holds {ends[0] - low} bytes from there, not {len(message.data)}", _SIZE_ERROR)
    if low not in page.rows.blocks:
        unit.report(f"the dump applies, though no block starts at address {_hex(message)}")
    writer.write_block(unit, page, low, message.data)


def _parameter_request(unit: Unit, message: Message, page: Page, parameter: Parameter) -> None:
    _require_start(message, page, parameter)
    if not parameter.stored:
        raise Ignored(f"{_title(page, parameter)} is write-only")
    unit.say(f"Parameter request for {_title(page, parameter)}")
    value = unit.ram.read(page, parameter)
    unit.replies.append(frames.parameter_change(message.address, value, message.device_number, message.model_id))


def _dump_request(unit: Unit, message: Message, page: Page, parameter: Parameter) -> None:
    size = page.rows.blocks.get(message.address[2])
    if not size:
        raise Ignored(f"no block starts at address {_hex(message)}", _ADDRESS_ERROR)
    unit.say(f"Dump request for {size} bytes from {_title(page, parameter)}")
    unit.replies.append(dumps.block(unit.ram, page, message.address[2], message.device_number))


_HANDLERS = {
    frames.PARAMETER_CHANGE: _parameter_change,
    frames.BULK_DUMP: _bulk_dump,
    frames.PARAMETER_REQUEST: _parameter_request,
    frames.DUMP_REQUEST: _dump_request,
}


def _title(page: Page, parameter: Parameter) -> str:
    return f"{page.title} {parameter.label}".strip()


def _hex(message: Message) -> str:
    return bytes(message.address).hex(" ").upper()


def _require_start(message: Message, page: Page, parameter: Parameter) -> None:
    if message.address[2] != parameter.low_address:
        raise Ignored(f"address {_hex(message)} is inside {_title(page, parameter)}", _ADDRESS_ERROR)


def _why_unmapped(unit: Unit, message: Message) -> str:
    for model in larger_models(unit.model):
        if found := declared_at(model, message.model_id, *message.address):
            page, parameter = found
            table = page.rows.table
            if table.name in _FEATURES:
                feature = _FEATURES[table.name]
                if unit.ram.map.pages[table.name]:
                    feature = "two-byte insertion parameters" if page.index == 0 else page.title
            elif parameter.name == "voice_map":
                if message.data[:1] == b"\0":  # so nothing is missed
                    return f"the {unit.model.name.upper()} has no Voice Map, but its voices are those of MU Basic"
                feature = parameter.label
            elif table.model_id != XG:
                feature = f"such model {table.model_id:02X}h blocks"
            elif table.name.startswith("part") and page.index >= 32:
                feature = "parts 33-64"
            elif parameter.since > 1 or parameter.is_unused:
                feature = "part and drum EQ or HPF"
            else:
                feature = "parts 17-32" if table.name == "part" else "drum setups 3 and 4"
            return f"{_title(page, parameter)}: {unit.lacks(feature, model)}"
    return f"nothing is mapped at address {_hex(message)} of model {message.model_id:02X}h"
