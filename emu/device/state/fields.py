"""Saves a device by the names of its fields, and builds a new one from them."""

import functools
import zlib
from collections.abc import Callable, Iterator
from typing import Annotated, Any

import attrs
import numpy as np

from emu.device.core import Core, Options, SavedOptions
from emu.device.state import arrays as kernel_state
from emu.device.state import container, migrations
from emu.device.state.checks import Damaged, ascii_repr, check_page, check_row, read, require
from emu.errors import StateError
from emu.memory import work_area
from emu.memory.bounds import HEX_DATA_BYTE, LAST_FRAME, Data, Frame, Words
from emu.memory.catalogues.sounds import FIRST_SONG_SOUND, sound_slots
from emu.memory.models import BLOCK_FRAMES, MODEL_NAMED, Model
from emu.memory.native_map import PERFORMANCE_PARTS
from emu.memory.parameters import PAGE_BYTES
from emu.memory.performances import slot_count
from emu.memory.ram import Ram
from emu.memory.work_area import KEY_EVENT, NO_SOURCE, KeyEvent
from emu.midi.cables import Cables
from emu.midi.clock import Clock
from emu.midi.diagnostics import Diagnostic
from emu.midi.stream import MAX_SYSEX_BYTES, Partial, RunningStatus
from emu.panel.buttons import Cursor
from emu.panel.lcd import Messages


@attrs.frozen
class _Part:
    voice: Words | None  # by their slots
    kit: Words | None


@attrs.frozen
class _KeyEvent:
    kind: Annotated[str, tuple(KeyEvent.__members__)]
    part: Annotated[int, range(work_area.CHANNELS)]
    key: Data
    value: Data
    source: Annotated[int, range(NO_SOURCE, 128)]
    soft: Annotated[int, range(2)]
    sound: Words


@attrs.frozen
class _Parser:
    running_status: RunningStatus
    partial: Partial


@attrs.frozen
class _Engine:
    """Lasting names for the numbers in the arrays."""

    sounds: dict[Annotated[str, "[0-9]{1,5}"], Words]
    effect_types: list[Annotated[int, range(0x4000)]]


@attrs.frozen(kw_only=True)
class _State:
    model: Annotated[str, tuple(MODEL_NAMED)]
    layout: Annotated[int, range(migrations.LAYOUT, migrations.LAYOUT + 1)]
    soundfonts: list[Words]
    options: SavedOptions
    memory: dict[Words, bytes]
    parts: list[_Part]
    key_events: list[_KeyEvent]
    frame: Frame
    rendered: Frame
    waiting: list[tuple[Annotated[int, range(2 * LAST_FRAME)], Data, bytes]]
    parsers: list[_Parser]
    sensing_deadlines: list[Frame | None]
    clock: Clock
    cables: Cables | None
    replies: list[Annotated[bytes, f"f0{HEX_DATA_BYTE}{{3,{MAX_SYSEX_BYTES}}}f7"]]
    diagnostics: list[Diagnostic]
    missing_features: dict[Words, Words | None]
    cursor: Cursor
    messages: Messages
    engine: _Engine | None


def _regions(ram: Ram) -> Iterator[tuple[str, slice, Callable[..., None]]]:
    """The RAM under lasting names, a page by its address and the work area row by row, with the check of each."""
    for page in ram.map.all_pages():
        first = min(page.rows.blocks, default=0)
        yield (
            f"{page.rows.table.model_id:02X} {page.high:02X} {page.mid:02X} {first:02X}",
            slice(page.base, page.base + PAGE_BYTES),
            functools.partial(check_page, rows=page.rows),
        )
    for table in (table for table in work_area.TABLES if table not in work_area.SOUND_TABLES):
        for index, place in enumerate(table.places):
            for row in table.parameters:
                start = ram.map.bases[table.name] + PAGE_BYTES * index + row.low_address
                yield f"{place.name}.{row.name}", slice(start, start + row.size), functools.partial(check_row, row=row)


def save(core: Core) -> bytes:
    unit, timeline, firmware, slots = core.unit, core.timeline, core.firmware, sound_slots()
    engine, arrays = kernel_state.save(core.engine) if core.engine else (None, {})
    state = _State(
        model=unit.model.name,
        layout=migrations.LAYOUT,
        soundfonts=core.rom().identity,
        options=SavedOptions(**{name: getattr(core.options, name) for name in attrs.fields_dict(SavedOptions)}),
        memory={name: bytes(core.ram.data[region]) for name, region, _ in _regions(core.ram)},
        parts=[_Part(p.voice.slot if p.voice else None, p.kit.slot if p.kit else None) for p in unit.parts],
        key_events=[
            _KeyEvent(KeyEvent(kind).name, part, key, value, source, soft, slots[sound])
            for kind, part, key, value, source, soft, sound in KEY_EVENT.iter_unpack(core.ram.key_events)
        ],
        frame=timeline.frame,
        rendered=timeline.rendered,
        waiting=[(int(frame), int(port), data) for frame, port, data in timeline.waiting],
        parsers=[_Parser(each.running_status, each.partial) for each in firmware.parsers],
        sensing_deadlines=[firmware.sensing_deadlines.get(port) for port in range(unit.model.ports)],
        clock=unit.clock,
        cables=timeline.cables,
        replies=list(unit.replies),
        diagnostics=list(unit.diagnostics),
        missing_features=unit.missing,
        cursor=core.panel.cursor,
        messages=core.panel.messages,
        engine=_Engine(**engine) if engine else None,
    )
    return container.pack(attrs.asdict(state, recurse=False), arrays)


def load(options: Options, blob: bytes) -> Core:
    fields, arrays = _read(options.model, blob)
    state: _State = read(_State, "", fields)
    core = Core(attrs.evolve(options, **attrs.asdict(state.options)))
    if state.soundfonts != core.rom().identity:
        raise StateError("the saved state was made with another SoundFont")
    _restore_memory(core.ram, state.memory)
    _check_agreement(core, state)
    _restore_sounds(core, state)
    _restore(core, state)
    if state.engine:
        kernel_state.restore(core.start_engine(), attrs.asdict(state.engine), arrays)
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


def _restore_memory(ram: Ram, memory: dict[str, bytes]) -> None:
    for name, region, check in _regions(ram):
        data = memory.get(name)
        if data is not None and data != ram.data[region]:
            if len(data) != region.stop - region.start:
                raise Damaged(f"memory[{name!r}]", f"must hold {region.stop - region.start} bytes, not {len(data)}")
            check(f"memory[{name!r}]", data=data)
            ram.data[region] = data


def _check_agreement(core: Core, state: _State) -> None:
    """The bounds that depend on the model, or on another field."""
    model, cursor = core.ram.model, state.cursor
    cables = len(state.cables.ports) if state.cables else 0
    last_slot = max(cursor.store_slot, core.unit.performance_slot)
    rules = {
        "rendered must be the end of the block that frame is in": (
            state.rendered == state.frame + -state.frame % BLOCK_FRAMES
        ),
        "parts must be the model's": len(state.parts) == model.parts,
        "parsers must be one for each port": len(state.parsers) == len(state.sensing_deadlines) == model.ports,
        "cables must be one for each port with hardware timing, and else null": (
            cables == model.ports * (state.options.timing == "hardware") and bool(cables) == bool(state.cables)
        ),
        "waiting must be for ports that the model has": all(port < model.ports for _, port, _ in state.waiting),
        "key_events must be for parts that the model has": all(
            each.part < model.parts or each.kind == "ALL_SOUND_OFF" for each in state.key_events
        ),
        "cursor must be on a part and a screen that are there": (
            cursor.part < (PERFORMANCE_PARTS if core.mode == "performance" else model.parts)
            and (cursor.screen != "eq" or core.ram.map.pages["multi_eq"])
        ),
        "performances must be in slots that the model has": last_slot < slot_count(core.ram),
    }
    for rule, holds in rules.items():
        if not holds:
            raise Damaged(*rule.split(" ", 1))


def _restore_sounds(core: Core, state: _State) -> None:
    """By their slots, since their numbers change with the catalogues."""
    unit, slots = core.unit, sound_slots()
    voices = {voice.slot: voice for voice in unit.sounds.voices.values()}
    kits = {kit.slot: kit for kit in unit.sounds.kits.values()}
    for part, saved in zip(unit.parts, state.parts, strict=True):
        require(saved.voice is None or saved.voice in voices, "a voice", "one that this release knows", saved.voice)
        require(saved.kit is None or saved.kit in kits, "a kit", "one that this release knows", saved.kit)
        part.voice, part.kit = voices.get(saved.voice or ""), kits.get(saved.kit or "")
    lent = [number for number, _ in unit.song_bank.sounds()] if unit.song_bank else []
    numbers = {slots[number]: number for number in (*range(FIRST_SONG_SOUND), *lent) if slots[number]}
    for slot in (*(each.sound for each in state.key_events), *(state.engine.sounds.values() if state.engine else ())):
        require(slot in numbers, "a sound", "one that this release knows", slot)
    for each in state.key_events:
        core.ram.key_events += KEY_EVENT.pack(KeyEvent[each.kind], *attrs.astuple(each)[1:-1], numbers[each.sound])


def _restore(core: Core, state: _State) -> None:
    unit, timeline, firmware = core.unit, core.timeline, core.firmware
    unit.receivers.clear()  # no part has left a channel
    unit.route()
    timeline.frame, timeline.rendered, timeline.cables = state.frame, state.rendered, state.cables
    timeline.add_all(state.waiting)
    for parser, saved in zip(firmware.parsers, state.parsers, strict=True):
        parser.running_status, parser.partial = saved.running_status, saved.partial
    deadlines = enumerate(state.sensing_deadlines)
    firmware.sensing_deadlines = {port: frame for port, frame in deadlines if frame is not None}
    unit.clock, unit.missing = state.clock, state.missing_features
    unit.replies.extend(state.replies)
    unit.diagnostics.extend(state.diagnostics)
    core.panel.cursor, core.panel.messages = state.cursor, state.messages
