"""What the GS and TG300 front ends share: a foreign address map given as writes to the XG memory."""

from collections.abc import Callable

import attrs

from emu.memory.address_map import Page
from emu.memory.units import KEY_NAMES
from emu.memory.work_area import LIVE
from emu.midi import writer
from emu.midi.diagnostics import Ignored
from emu.midi.unit import Unit


@attrs.frozen
class Special:
    """A parameter that has no plain twin in the XG memory."""

    apply: Callable[[Unit, Page, int], None]


Row = str | Special
"""The name of the XG parameter with the same size and meaning, or how to translate it."""

RCV_SWITCHES = (
    *("rcv_pitch_bend", "rcv_channel_after_touch", "rcv_program_change", "rcv_control_change", "rcv_poly_after_touch"),
    *("rcv_note_message", "rcv_rpn", "rcv_nrpn", "rcv_modulation", "rcv_volume", "rcv_pan", "rcv_expression"),
    *("rcv_hold1", "rcv_portamento", "rcv_sostenuto", "rcv_soft_pedal"),
)
TONE_MODIFY = (
    *("vibrato_rate", "vibrato_depth", "filter_cutoff", "filter_resonance"),
    *("eg_attack_time", "eg_decay_time", "eg_release_time", "vibrato_delay"),
)
SCALE_TUNING = tuple(f"scale_tuning_{key.lower().replace('#', '_sharp')}" for key in KEY_NAMES)
SOURCES = ("mw", "bend", "cat", "pat", "ac1", "ac2")
TARGETS = ("pitch_control", "filter_control", "amplitude_control", "lfo_pmod_depth", "lfo_fmod_depth", "lfo_amod_depth")


def run(first: int, *rows: Row) -> dict[int, Row]:
    return dict(enumerate(rows, first))


def _master_pan(unit: Unit, _: Page, value: int) -> None:
    unit.data[LIVE.pan] = max(value, 1)
    unit.say(f"Master Pan {value - 64:+}")


SYSTEM: dict[int, Row] = {0x00: "master_tune", **run(0x04, "master_volume", "transpose", Special(_master_pan))}


def translate(unit: Unit, page: Page, rows: dict[int, Row], low: int, data: bytes, what: str) -> None:
    """Apply the parameters that the data covers, from a low address on."""
    while data:
        row = rows.get(low)
        size = page.rows.named[row].size if isinstance(row, str) else 1
        try:
            if row is None:
                raise Ignored(f"{what} {low:02X} has no counterpart")
            if len(data) < size:
                raise Ignored(f"{what} {low:02X} takes {size} bytes, not {len(data)}")
            if isinstance(row, str):
                writer.write(unit, page, page.rows.named[row], data[:size])
            else:
                row.apply(unit, page, data[0])
        except Ignored as problem:
            unit.report(problem.reason)
        low, data = low + size, data[size:]


def show(unit: Unit, table: str, start: int, data: bytes) -> None:
    """Write the display's letters or its bitmap."""
    page = unit.ram.map.pages[table][0]
    if start not in page.rows.covering or not data:
        raise Ignored("no display data at that address")
    writer.write_run(unit, page, page.rows.covering[start], start, data)
