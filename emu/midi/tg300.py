"""TG300 native parameter changes (model ID 2Bh). The addresses come from one unofficial source."""

from emu.midi.diagnostics import Ignored
from emu.midi.translation import SYSTEM, show, size_of, translate, twins
from emu.midi.unit import Unit

MODEL_ID = 0x2B
_PART = twins("tg300_part")


def receive(unit: Unit, body: bytes) -> None:
    """Apply an address and its data. With a checksum after them, the data may run on to further parameters."""
    if len(body) < 4:
        raise Ignored("TG300 parameter change too short to hold an address and data")
    checked = len(body) > 4 and not sum(body) & 0x7F
    (high, mid, low), data = body[:3], body[3 : len(body) - checked]
    unit.say("TG300")
    if (high, mid) == (0x00, 0x00):
        page, rows = unit.ram.map.page("system"), SYSTEM
    elif high == 0x02 and mid < len(unit.parts):
        page, rows = unit.parts[mid].page, _PART
    elif high == 0x07 and mid < 2:
        show(unit, ("display_letter", "display_bitmap")[mid], low, data)
        return
    elif high == 0x01:
        raise Ignored("the layout of the TG300's Multi Effect block is not known")
    else:
        raise Ignored(f"nothing is mapped at TG300 address {body[:3].hex(' ').upper()}")
    size = size_of(page, rows.get(low))
    whole = checked and len(data) >= size
    translate(unit, page, rows, low, data if whole else body[3 : 3 + size], "TG300 parameter")
