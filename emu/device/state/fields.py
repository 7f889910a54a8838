"""Saves a device by the names of its fields, and builds a new one from them."""

import functools
import zlib
from collections.abc import Callable, Iterator
from typing import Any

import attrs
import numpy as np

from emu.device.core import Core, Options
from emu.device.state import arrays as saved_engine
from emu.device.state import container, migrations
from emu.device.state.field_checks import Damaged, ascii_repr, check_fields, check_page, check_row
from emu.errors import StateError
from emu.memory import work_area
from emu.memory.catalogues.kits import all_kits
from emu.memory.catalogues.sounds import sound_slots
from emu.memory.catalogues.voices import all_voices
from emu.memory.models import MODEL_NAMED, Model
from emu.memory.parameters import PAGE_BYTES
from emu.memory.ram import Ram
from emu.memory.work_area import KEY_EVENT, KEY_EVENT_FIELDS, KeyEvent
from emu.midi import programs
from emu.midi.clock import Clock
from emu.midi.diagnostics import Diagnostic
from emu.midi.part import LATCHES
from emu.panel.buttons import Cursor
from emu.panel.lcd import Messages

_OPTIONS = ("polyphony", "device_number", "seed", "fallback_voices", "timing", "voicing")


def _regions(ram: Ram) -> Iterator[tuple[str, slice, Callable[..., None]]]:
    """The RAM under lasting names, a page by its address and the work area row by row, with the check of each."""
    for page in ram.map.all_pages():
        first = min(page.rows.blocks, default=0)
        yield (
            f"{page.rows.table.model_id:02X} {page.high:02X} {page.mid:02X} {first:02X}",
            slice(page.base, page.base + PAGE_BYTES),
            functools.partial(check_page, rows=page.rows),
        )
    for table in work_area.TABLES:
        for index, place in enumerate(table.places):
            for row in table.parameters:
                start = ram.map.bases[table.name] + PAGE_BYTES * index + row.low_address
                yield f"{place.name}.{row.name}", slice(start, start + row.size), functools.partial(check_row, row=row)


def save(core: Core) -> bytes:
    unit, timeline, slots = core.unit, core.timeline, sound_slots()
    key_events = [dict(zip(KEY_EVENT_FIELDS, each, strict=True)) for each in KEY_EVENT.iter_unpack(core.ram.key_events)]
    fields: dict[str, Any] = {
        "model": unit.model.name,
        "layout": migrations.LAYOUT,
        "soundfonts": core.rom().identity,
        "options": {name: getattr(core.options, name) for name in _OPTIONS},
        "mode": unit.mode,
        "performance_slot": unit.performance_slot,
        "memory": {name: core.ram.data[region].hex() for name, region, _ in _regions(core.ram)},
        "parts": [
            {"voice": part.voice and part.voice.slot, "kit": part.kit and part.kit.slot}
            | {name: getattr(part, name) for name in LATCHES}
            for part in unit.parts + unit.ad_parts
        ],
        "key_events": [
            each | {"kind": KeyEvent(each["kind"]).name, "sound": slots[each["sound"]]} for each in key_events
        ],
        "frame": timeline.frame,
        "rendered": timeline.rendered,
        "waiting": [[int(frame), int(port), data.hex()] for frame, port, data in timeline.waiting],
        "parsers": [
            {"running_status": each.running_status, "partial": each.partial.hex()} for each in core.firmware.parsers
        ],
        "sensing_deadlines": [core.firmware.sensing_deadlines.get(port) for port in range(unit.model.ports)],
        "clock": attrs.asdict(unit.clock),
        "cables": timeline.cables
        and {
            "ports": [{"waiting": each.waiting.hex(), "arrival": each.arrival} for each in timeline.cables.ports],
            "last_reset": timeline.cables.last_reset,
        },
        "replies": [reply.hex() for reply in unit.replies],
        "diagnostics": [[each.frame, each.message.hex(), each.reason] for each in unit.diagnostics],
        "missing_features": unit.missing,
        "cursor": attrs.asdict(core.panel.cursor),
        "messages": attrs.asdict(core.panel.messages),
    }
    fields["engine"], arrays = saved_engine.save(core.engine) if core.engine else (None, {})
    return container.pack(fields, arrays)


def load(options: Options, blob: bytes) -> Core:
    fields, arrays = _read(options.model, blob)
    fonts = fields.get("soundfonts")  # before the rest, since a song's own font brings voices with it
    if isinstance(fonts, list) and fonts != Core(options).rom().identity:
        raise StateError("the saved state was made with another SoundFont")
    check_fields(options.model, options.song_font.bank if options.song_font else None, fields)
    core = Core(attrs.evolve(options, **fields["options"]))
    _restore_memory(core.ram, fields["memory"])
    _restore(core, fields)
    if fields["engine"]:
        saved_engine.restore(core.start_engine(), fields["engine"], arrays)
    return core


def _read(model: Model, blob: bytes) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """In this release's layout. Nothing is checked yet, so whatever goes wrong here is the state's fault."""
    try:
        fields, arrays = container.unpack(blob)
        if fields["model"] != model.name and fields["model"] in MODEL_NAMED:
            raise StateError(f"the saved state is an {fields['model'].upper()}'s, and this is an {model.name.upper()}")
        migrations.migrate(model, fields, arrays)
    except (LookupError, ValueError, TypeError, AttributeError, OverflowError, RecursionError, zlib.error) as error:
        raise Damaged("it", f"cannot be read ({type(error).__name__}: {ascii_repr(str(error))})") from None
    return fields, arrays


def _restore_memory(ram: Ram, memory: dict[str, str]) -> None:
    for name, region, check in _regions(ram):
        data = bytes.fromhex(memory[name]) if name in memory else None
        if data is not None and data != ram.data[region]:
            if len(data) != region.stop - region.start:
                raise Damaged(f"memory[{name!r}]", f"must hold {region.stop - region.start} bytes, not {len(data)}")
            check(f"memory[{name!r}]", data=data)
            ram.data[region] = data


def _restore(core: Core, fields: dict[str, Any]) -> None:
    unit, timeline = core.unit, core.timeline
    unit.mode, unit.performance_slot = fields["mode"], fields["performance_slot"]
    voices, kits = {voice.slot: voice for voice in all_voices()}, {kit.slot: kit for kit in all_kits()}
    if unit.song_bank:
        voices |= {voice.slot: voice for voice in unit.song_bank.voices.values()}
        kits |= {kit.slot: kit for kit in unit.song_bank.kits.values()}
    for part, saved in zip(unit.parts + unit.ad_parts, fields["parts"], strict=True):
        programs.set_voice(part, saved["voice"] and voices[saved["voice"]])
        programs.set_kit(unit, part, saved["kit"] and kits[saved["kit"]])
        for name in LATCHES:
            setattr(part, name, saved[name])
    unit.receivers.clear()  # no part has left a channel
    unit.route()
    numbers = {slot: number for number, slot in enumerate(sound_slots())}
    for event in fields["key_events"]:
        event |= {"kind": KeyEvent[event["kind"]], "sound": numbers[event["sound"]]}
        core.ram.key_events += KEY_EVENT.pack(*(event[name] for name in KEY_EVENT_FIELDS))

    timeline.frame, timeline.rendered = fields["frame"], fields["rendered"]
    timeline.add_all([(frame, port, bytes.fromhex(data)) for frame, port, data in fields["waiting"]])
    for parser, saved in zip(core.firmware.parsers, fields["parsers"], strict=True):
        parser.running_status, parser.partial = saved["running_status"], bytearray.fromhex(saved["partial"])
    unit.clock = Clock(**fields["clock"])
    deadlines = fields["sensing_deadlines"]
    core.firmware.sensing_deadlines = {port: frame for port, frame in enumerate(deadlines) if frame is not None}
    if timeline.cables:
        timeline.cables.last_reset = fields["cables"]["last_reset"]
        for cable, saved in zip(timeline.cables.ports, fields["cables"]["ports"], strict=True):
            cable.waiting, cable.arrival = bytearray.fromhex(saved["waiting"]), saved["arrival"]
    unit.replies.extend(map(bytes.fromhex, fields["replies"]))
    unit.diagnostics.extend(Diagnostic(frame, bytes.fromhex(data), why) for frame, data, why in fields["diagnostics"])
    unit.missing.update(fields["missing_features"])
    core.panel.cursor, core.panel.messages = Cursor(**fields["cursor"]), Messages(**fields["messages"])
