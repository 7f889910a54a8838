"""The bounds of a saved state's JSON fields and of its RAM. A state may come from anyone, so all of it is checked."""

import re
import reprlib
from collections.abc import Callable, Collection

import attrs

from emu.device.arguments import VOICINGS
from emu.errors import StateError
from emu.memory.address_map import Rows, address_map
from emu.memory.catalogues.kits import all_kits
from emu.memory.catalogues.song_bank import SongBank
from emu.memory.catalogues.sounds import FIRST_SONG_SOUND, sound_slots
from emu.memory.catalogues.voices import all_voices
from emu.memory.models import BLOCK_FRAMES, MAX_POLYPHONY, MODES, Model
from emu.memory.native_map import PERFORMANCE_PARTS
from emu.memory.parameters import Parameter
from emu.memory.work_area import CHANNELS, NO_SOURCE, KeyEvent
from emu.midi.cables import TICKS_PER_FRAME, TIMINGS
from emu.midi.stream import MAX_SYSEX_BYTES

LAST_FRAME = 2**60

Check = Callable[[str, object], None]
"""Takes a field's name and its value, and raises `Damaged`."""


class Damaged(StateError):
    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"the saved state is damaged: {name} {problem}")

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return StateError, self.args


def _such_that(holds: Callable[[object], object], wanted: str) -> Check:
    def check(name: str, value: object) -> None:
        if not holds(value):
            raise Damaged(name, f"must be {wanted}, not {ascii_repr(value)}")

    return check


def ascii_repr(value: object) -> str:
    return reprlib.repr(value).encode("ascii", "backslashreplace").decode()


def _whole(low: int, high: int) -> Check:
    return _such_that(lambda value: type(value) is int and low <= value <= high, f"a whole number from {low} to {high}")


def _one_of(choices: Collection[str], wanted: str = "") -> Check:
    return _such_that(lambda value: type(value) is str and value in choices, wanted or f"one of {', '.join(choices)}")


def _text(pattern: str, wanted: str) -> Check:
    matches = re.compile(pattern).fullmatch
    return _such_that(lambda value: type(value) is str and matches(value), wanted)


def _or_null(check: Check) -> Check:
    return lambda name, value: None if value is None else check(name, value)


@attrs.frozen
class Items:
    """A list of like things, or an object whose keys are data too."""

    each: Check
    count: int | None = None
    keys: Check | None = None

    def __call__(self, name: str, value: object) -> None:
        if not isinstance(value, list | dict) or isinstance(value, dict) != bool(self.keys):
            raise Damaged(name, f"must be {'an object' if self.keys else 'a list'}, not {ascii_repr(value)}")
        if self.count not in (None, len(value)):
            raise Damaged(name, f"must have {self.count} items, not {len(value)}")
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if self.keys:
                self.keys(f"a key of {name}", key)
            self.each(f"{name}[{key!r}]", item)


def _row(*columns: Check) -> Check:
    def check(name: str, value: object) -> None:
        if not isinstance(value, list) or len(value) != len(columns):
            raise Damaged(name, f"must be a list of {len(columns)} items, not {ascii_repr(value)}")
        for index, column in enumerate(columns):
            column(f"{name}[{index}]", value[index])

    return check


def _fields(**checks: Check) -> Check:
    """An object with just these fields, so that none can be added to the format without its bounds."""

    def check(name: str, value: object) -> None:
        if not isinstance(value, dict):
            raise Damaged(name, f"must be an object, not {ascii_repr(value)}")
        if odd := sorted(checks.keys() ^ value.keys()):
            raise Damaged(
                name or "it", f"{'lacks the' if odd[0] in checks else 'has an unknown'} field {ascii_repr(odd[0])}"
            )
        for key, each in checks.items():
            each(f"{name}.{key}".lstrip("."), value[key])

    return check


_FLAG = _such_that(lambda value: type(value) is bool, "true or false")
_DATA, _FRAME = _whole(0, 127), _whole(0, LAST_FRAME)
_TICK = _whole(-LAST_FRAME, LAST_FRAME * TICKS_PER_FRAME)
_WORDS = _such_that(lambda text: type(text) is str and len(text) <= 200 and text.isprintable(), "a line of text")
_HEX = _text(r"(?:[0-9a-fA-F]{2})*+", "bytes in hexadecimal")
_DATA_BYTE = "(?:[0-7][0-9a-f])"


def check_fields(model: Model, song_bank: SongBank | None, fields: object) -> None:
    """As this release saves them: an older state is migrated first."""
    performances = len(address_map(model).pages["internal_common"])
    slots, bank = sound_slots(), song_bank or SongBank(0)
    sounds = {*filter(None, slots[:FIRST_SONG_SOUND]), *(slots[number] for number, _ in bank.sounds())}
    sound = _one_of(sounds, "a sound that this release knows")
    voices = {voice.slot for voice in (*all_voices(), *bank.voices.values())}
    kits = {kit.slot for kit in (*all_kits(), *bank.kits.values())}
    part = _fields(
        voice=_or_null(_one_of(voices, "a voice that this release knows")),
        kit=_or_null(_one_of(kits, "a kit that this release knows")),
        **dict.fromkeys(("latched_msb", "latched_lsb", "source_key"), _whole(-1, 127)),
        **dict.fromkeys(("playable_lsb", "rpn_msb", "rpn_lsb", "nrpn_msb", "nrpn_lsb", "last_key"), _DATA),
        **dict.fromkeys(("bank_is_new", "registered"), _FLAG),
    )
    key_event = _fields(
        kind=_one_of(KeyEvent.__members__),
        part=_whole(0, CHANNELS - 1),
        key=_DATA,
        value=_DATA,
        source=_whole(NO_SOURCE, 127),
        soft=_whole(0, 1),
        sound=sound,
    )
    parser = _fields(
        running_status=_such_that(lambda status: type(status) is int and status in (0, *range(0x80, 0xF0)), "a status"),
        partial=_text(f"(?:[89a-f][0-9a-f]{_DATA_BYTE}{{0,{MAX_SYSEX_BYTES}}})?", "the start of a message"),
    )
    screens = ("play", "edit", "effect", "util", "mode", "store", *["eq"] * len(address_map(model).pages["multi_eq"]))
    _fields(
        model=_one_of([model.name]),
        layout=_whole(1, 1000),
        soundfonts=Items(_WORDS),
        options=_fields(
            polyphony=_whole(1, MAX_POLYPHONY),
            device_number=_or_null(_whole(0, 15)),
            seed=_such_that(lambda seed: type(seed) is int, "a whole number"),
            fallback_voices=_FLAG,
            timing=_one_of(TIMINGS),
            voicing=_one_of(VOICINGS),
        ),
        mode=_one_of(MODES),
        performance_slot=_whole(0, performances - 1),
        memory=Items(_HEX, keys=_WORDS),
        parts=Items(part, model.parts + model.ad_parts),
        key_events=Items(key_event),
        frame=_FRAME,
        rendered=_FRAME,
        waiting=Items(_row(_whole(0, 2 * LAST_FRAME), _whole(0, model.ports - 1), _HEX)),
        parsers=Items(parser, model.ports),
        sensing_deadlines=Items(_or_null(_FRAME), model.ports),
        clock=_fields(arrivals=Items(_FRAME), count=_FRAME, running=_FLAG),
        cables=_or_null(
            _fields(ports=Items(_fields(waiting=_HEX, arrival=_TICK), model.ports), last_reset=_or_null(_TICK))
        ),
        replies=Items(_text(f"f0{_DATA_BYTE}{{3,{MAX_SYSEX_BYTES}}}f7", "a SysEx message")),
        diagnostics=Items(_row(_FRAME, _HEX, _WORDS)),
        missing_features=Items(_or_null(_WORDS), keys=_WORDS),
        cursor=_fields(
            screen=_one_of(screens),
            part=_whole(0, model.parts - 1),
            item=_whole(0, 1000),
            store_slot=_whole(0, performances - 1),
            solo=_FLAG,
        ),
        messages=_fields(letters=_text("[ -~]{0,32}", "up to 32 letters"), letters_until=_FRAME, bitmap_until=_FRAME),
        engine=_or_null(
            _fields(sounds=Items(sound, keys=_text(r"[0-9]{1,5}", "a number")), effect_types=Items(_whole(0, 0x3FFF)))
        ),
    )("", fields)
    assert isinstance(fields, dict)
    _check_agreement(model, fields)


def _check_agreement(model: Model, fields: dict) -> None:
    if fields["rendered"] != fields["frame"] + -fields["frame"] % BLOCK_FRAMES:
        raise Damaged("rendered", "must be the end of the block that frame is in")
    if fields["mode"] == "performance" and fields["cursor"]["part"] >= PERFORMANCE_PARTS:
        raise Damaged("cursor.part", "must be a part of the performance")
    if (fields["options"]["timing"] == "hardware") != (fields["cables"] is not None):
        raise Damaged("cables", "must be there with hardware timing, and only then")
    if any(each["part"] >= model.parts and each["kind"] != "ALL_SOUND_OFF" for each in fields["key_events"]):
        raise Damaged("key_events", "must be for parts that the model has")


def check_page(name: str, rows: Rows, data: bytes) -> None:
    """The kernels read every row of a table, whether this model has it or not. So only a spare byte may be anything."""
    if not data.isascii():
        raise Damaged(name, "must hold bytes of 0-127")
    for row in rows.declared.values():
        if rows.covering.get(row.low_address, row) is row:
            check_row(name, row, data[row.low_address : row.low_address + row.size])


def check_row(name: str, row: Parameter, data: bytes) -> None:
    if not row.accepts(data) or not (row.is_array or data.isascii()):
        raise Damaged(name, f"has {data[:8].hex(' ').upper()} for {row.label}, which takes {row.range_text}")
