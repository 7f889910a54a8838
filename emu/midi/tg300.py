"""TG300 native parameter changes (model ID 2Bh). The addresses come from one unofficial source."""

from emu.midi.diagnostics import Ignored
from emu.midi.translation import (
    RCV_SWITCHES,
    SCALE_TUNING,
    SOURCES,
    SYSTEM,
    TARGETS,
    TONE_MODIFY,
    run,
    show,
    translate,
)
from emu.midi.unit import Unit

MODEL_ID = 0x2B

_PART = {
    **run(0x00, "element_reserve", "bank_select_msb", "bank_select_lsb", "program_number", "rcv_channel"),
    **run(0x05, *RCV_SWITCHES, "mono_poly_mode", "key_on_assign", "part_mode", "note_shift", "detune"),
    **run(0x1B, "volume", "velocity_sense_depth", "velocity_sense_offset", "pan", "note_limit_low", "note_limit_high"),
    **run(0x21, "ac1_controller_number", "ac2_controller_number"),
    **run(0x23, "dry_level", "chorus_send", "reverb_send", "variation_send", *TONE_MODIFY),
    **run(0x2F, *SCALE_TUNING, *(f"{source}_{target}" for source in SOURCES for target in TARGETS)),
    **run(0x5F, "portamento_switch", "portamento_time"),
}


def receive(unit: Unit, body: bytes) -> None:
    """`body` is the address and the data. With a checksum after them the data may run on; without, it may not."""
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
    row = rows.get(low)
    size = page.rows.named[row].size if isinstance(row, str) else 1
    whole = checked and len(data) >= size
    translate(unit, page, rows, low, data if whole else body[3 : 3 + size], "TG300 parameter")
