"""The state that all of the firmware shares: the RAM, the parts, the mode, MIDI OUT and the diagnostics."""

import itertools
from collections import deque
from collections.abc import Callable, Collection, Iterator

from emu.memory import work_area
from emu.memory.catalogues.kits import KEY_SETTINGS
from emu.memory.catalogues.song_bank import SongBank
from emu.memory.catalogues.sounds import Sounds, built_in_sounds, drum_sound, voice_sound
from emu.memory.models import MODEL_NAMED, MODES, Model
from emu.memory.native_map import ALL_CHANNELS, PERFORMANCE_PARTS
from emu.memory.parameters import PAGE_BYTES
from emu.memory.performances import factory_ram
from emu.memory.units import OFF
from emu.memory.work_area import FIRST_AD_INDEX, KEY_EVENT, LIVE, NO_SOURCE, KeyEvent
from emu.midi import plain
from emu.midi.clock import Clock
from emu.midi.diagnostics import MAX_DIAGNOSTICS, MAX_QUOTED_BYTES, Diagnostic, Ignored
from emu.midi.part import Part
from emu.midi.plain import PART

MAX_REPLIES = 4096
MAX_MISSING = 256
_PEDALS = ((LIVE.hold, KeyEvent.HOLD), (LIVE.sostenuto, KeyEvent.SOSTENUTO))


class Unit:
    def __init__(
        self, model: Model, device_number: int | None, fallback_voices: bool, song_bank: SongBank | None
    ) -> None:
        self.model = model
        self.device_number = device_number
        self.fallback_voices = fallback_voices
        self.song_bank = song_bank
        self.keeps_panel = False  # whether a reset leaves the mutes and the screen as they are
        self.sounds = Sounds(what for _, what in song_bank.sounds()) if song_bank else built_in_sounds()
        self.ram = factory_ram(model)
        self.data = self.ram.data
        self.native = self.ram.map.page("native")
        self.parts, self.ad_parts = self._parts("part", 0), self._parts("ad_part", FIRST_AD_INDEX)
        self.receivers: list[list[Part]] = []  # by channel, counting on through port B
        self.replies: deque[bytes] = deque(maxlen=MAX_REPLIES)
        self.diagnostics: deque[Diagnostic] = deque(maxlen=MAX_DIAGNOSTICS)
        self.missing: dict[str, str | None] = {}
        self.stand_ins: dict[int, str] = {}  # by part: the missing voice or kit that it last asked for
        self.frame = 0
        self.clock = Clock()
        self.message = b""  # the one in hand
        self.trace: list[str] | None = None  # if a list, it collects what each SysEx does, in words
        self.reasons: list[str] | None = None  # and this one, why anything is ignored
        self.touched: set[int] | None = None  # if a set, it collects where single parameters are set, even in vain
        self.notify: Callable[[str, str], None] = lambda event, detail: None  # tells the front panel

    def _parts(self, table: str, first: int) -> list[Part]:
        pages = enumerate(self.ram.map.pages[table], first)
        return [Part(self.ram, self.sounds, index, page, page.base, PAGE_BYTES * index) for index, page in pages]

    @property
    def mode(self) -> str:
        return MODES[self.data[LIVE.mode]]

    @property
    def performance_slot(self) -> int:
        return self.data[LIVE.performance_slot]

    @property
    def resets(self) -> int:
        """How many there have been, modulo 65536."""
        return self.data[LIVE.resets] << 8 | self.data[LIVE.resets + 1]

    @resets.setter
    def resets(self, count: int) -> None:
        self.data[LIVE.resets : LIVE.resets + 2] = (count & 0xFFFF).to_bytes(2)

    def route(self) -> None:
        """Follow a change of Rcv Channel. A part that leaves a channel would never hear its notes end."""
        before, self.receivers = self.receivers, [[] for _ in range(self.model.parts)]
        omni = self.mode == "performance" and self.ram.get(self.native, "performance_channel") == ALL_CHANNELS
        for part in self.parts:
            channel = self.data[part.base + PART.rcv_channel]
            if channel != OFF:
                for each in range(16) if omni and part.index < PERFORMANCE_PARTS else (channel,):
                    self.receivers[each].append(part)
        left = {part for was, now in zip(before, self.receivers, strict=False) for part in was if part not in now}
        for part in filter(left.__contains__, self.parts):
            self.release_everything(part)

    def ad_receivers(self, channel: int) -> list[Part]:
        return [part for part in self.ad_parts if self.data[part.base + PART.rcv_channel] == channel]

    def require(self, part: Part, switch: str) -> None:
        """Ignore the message in hand if this Rcv switch of the part is off."""
        parameter = part.page.rows.declared[switch]
        if not self.data[part.base + parameter.low_address]:
            raise Ignored(f"{part.page.title} has {parameter.label} off")

    def key_event(self, kind: KeyEvent, part: Part, value: int = 0) -> None:
        if part.index < FIRST_AD_INDEX:
            self.ram.key_events += plain.key_event(self.data, kind.value, part.index, 0, value).to_bytes(8, "little")

    def lift_pedals(self, part: Part) -> None:
        for pedal, kind in _PEDALS:
            if self.data[part.live + pedal]:
                self.data[part.live + pedal] = 0
                self.key_event(kind, part, 0)

    def release_everything(self, part: Part) -> None:
        self.lift_pedals(part)
        self.key_event(KeyEvent.ALL_NOTES_OFF, part)

    def silence(self) -> None:
        self.ram.reset(*(table.name for table in work_area.KEY_TABLES))
        events = (KEY_EVENT.pack(KeyEvent.ALL_SOUND_OFF, part.index, 0, 0, 0, 0, 0) for part in self.parts)
        self.ram.key_events[:] = b"".join(events)

    def strike_held_keys(self) -> None:
        """Sound again what the keys and pedals are holding, after a time in which no key event was played."""
        for part in self.parts:
            self.ram.key_events += b"".join(KEY_EVENT.pack(*event) for event in self._held_notes(part))

    def _held_notes(self, part: Part) -> Iterator[tuple[int, ...]]:
        """A drum that ignores Note Off has long died away."""
        data, live, voice, kit = self.data, part.live, part.voice, part.kit
        if part.is_drum:
            lasting = (key for key, drum in part.keys.items() if drum.settings[KEY_SETTINGS.index("rcv_note_off")])
            sounds = {key: drum_sound(kit, key) for key in lasting if kit}
        else:
            sounds = dict.fromkeys(range(128), voice_sound(voice)) if voice else {}
        keys = [key for key in sounds if data[live + LIVE.sounding + key]]
        for is_caught in (1, 0):
            for key in (key for key in keys if data[live + LIVE.caught + key] == is_caught):
                velocity, soft = data[live + LIVE.sounding + key], data[live + LIVE.soft_pedal]
                yield KeyEvent.NOTE_ON, part.index, key, velocity, NO_SOURCE, soft, sounds[key]
            if is_caught and data[live + LIVE.sostenuto]:
                yield KeyEvent.SOSTENUTO, part.index, 0, 1, 0, 0, 0
        for key in (key for key in keys if not data[live + LIVE.down + key]):
            yield KeyEvent.NOTE_OFF, part.index, key, data[live + LIVE.hold], 0, 0, 0

    def rewind(self, earlier: bytes, channels: Collection[int]) -> None:
        """Put the settings back as they were in a copy of the RAM, and the controllers of these channels too.

        Notes and tails go on sounding.
        """
        data, resets, now = self.data, self.resets, bytes(self.data)
        end = self.ram.map.bases["information"]  # what follows is the display and the battery's memory
        data[:end] = earlier[:end]
        for table in (*work_area.KEY_TABLES, work_area.PANEL):
            data[work_area.REGIONS[table]] = now[work_area.REGIONS[table]]
        for part in set(self.parts).difference(*(self.receivers[channel] for channel in channels)):
            moved = slice(part.live + LIVE.bend, part.live + LIVE.fine_tuning)
            data[moved] = now[moved]
        self.resets = resets
        for part, (pedal, kind) in itertools.product(self.parts, _PEDALS):
            if data[part.live + pedal] < now[part.live + pedal]:  # one that goes down must not catch what is dying
                self.key_event(kind, part, 0)
        self.route()

    def is_addressed(self, device_number: int) -> bool:
        return self.device_number is None or self.device_number == device_number & 0x0F

    def say(self, words: str) -> None:
        if self.trace is not None:
            self.trace.append(words)

    def report(self, reason: str, message: bytes | None = None) -> None:
        quoted = (self.message if message is None else message)[:MAX_QUOTED_BYTES]
        self.diagnostics.append(Diagnostic(self.frame, quoted, reason))
        if self.reasons is not None and reason not in self.reasons:
            self.reasons.append(reason)

    def lacks(self, feature: str, model: Model | None, part: Part | None = None) -> str:
        """Note something that this model does not have, and the smallest that does. Returns that in words."""
        if part:
            self.stand_ins[part.index] = feature
        named = MODEL_NAMED.get(self.missing.get(feature) or "")  # one name may stand for several models' blocks
        if len(self.missing) < MAX_MISSING and not (model and named and named.generation > model.generation):
            self.missing[feature] = model.name if model else None
        return f"the {self.model.name.upper()} has no {feature}" + (f" (the {model.name.upper()} has)" if model else "")
