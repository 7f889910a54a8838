"""The state that all of the firmware shares: the RAM, the parts, the mode, MIDI OUT and the diagnostics."""

from collections import deque
from collections.abc import Callable

from emu.memory import work_area
from emu.memory.catalogues.song_bank import SongBank
from emu.memory.models import MODEL_NAMED, Model
from emu.memory.native_map import ALL_CHANNELS, PERFORMANCE_PARTS
from emu.memory.parameters import PAGE_BYTES
from emu.memory.performances import factory_ram
from emu.memory.units import OFF
from emu.memory.work_area import FIRST_AD_INDEX, KEY_EVENT, KeyEvent
from emu.midi.clock import Clock
from emu.midi.diagnostics import MAX_DIAGNOSTICS, MAX_QUOTED_BYTES, Diagnostic, Ignored
from emu.midi.part import LIVE, PART, Part

MAX_REPLIES = 4096
MAX_MISSING = 256
MASTER = work_area.MASTER.offsets()


class Unit:
    def __init__(self, model: Model, device_number: int | None, fallback_voices: bool) -> None:
        self.model = model
        self.device_number = device_number
        self.fallback_voices = fallback_voices
        self.song_bank: SongBank | None = None
        self.ram = factory_ram(model)
        self.data = self.ram.data
        self.native = self.ram.map.page("native")
        self.master = self.ram.map.bases["master"]
        self._resets = slice(self.master + MASTER.resets, self.master + MASTER.resets + 2)
        self.mode = "xg"
        self.performance_slot = 0
        self.parts: list[Part] = []
        self.ad_parts: list[Part] = []
        self.receivers: list[list[Part]] = []  # by channel, counting on through port B
        self.replies: deque[bytes] = deque(maxlen=MAX_REPLIES)
        self.diagnostics: deque[Diagnostic] = deque(maxlen=MAX_DIAGNOSTICS)
        self.missing: dict[str, str | None] = {}
        self.frame = 0
        self.clock = Clock()
        self.message = b""  # the one in hand
        self.trace: list[str] | None = None  # if a list, it collects what each SysEx does, in words
        self.notify: Callable[[str, str], None] = lambda event, detail: None  # tells the front panel

    @property
    def resets(self) -> int:
        """How many there have been, modulo 65536."""
        return int.from_bytes(self.data[self._resets])

    @resets.setter
    def resets(self, count: int) -> None:
        self.data[self._resets] = (count & 0xFFFF).to_bytes(2)

    def new_parts(self) -> None:
        def make(table: str, first: int) -> list[Part]:
            live = self.ram.map.bases[work_area.CONTROLLERS.name] + PAGE_BYTES * first
            return [Part(first + p.index, p, p.base, live + PAGE_BYTES * p.index) for p in self.ram.map.pages[table]]

        self.parts, self.ad_parts = make("part", 0), make("ad_part", FIRST_AD_INDEX)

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

    def require(self, part: Part, switch: str) -> None:
        """Ignore the message in hand if this Rcv switch of the part is off."""
        parameter = part.page.rows.declared[switch]
        if not self.data[part.base + parameter.low_address]:
            raise Ignored(f"{part.page.title} has {parameter.label} off")

    def key_event(self, kind: KeyEvent, part: Part, value: int = 0) -> None:
        self.ram.key_events += KEY_EVENT.pack(kind, part.index, 0, value, 0, 0, 0)

    def lift_pedals(self, part: Part) -> None:
        for pedal, kind in ((LIVE.hold, KeyEvent.HOLD), (LIVE.sostenuto, KeyEvent.SOSTENUTO)):
            if self.data[part.live + pedal]:
                self.data[part.live + pedal] = 0
                self.key_event(kind, part, 0)

    def release_everything(self, part: Part) -> None:
        self.lift_pedals(part)
        self.key_event(KeyEvent.ALL_NOTES_OFF, part)

    def silence(self) -> None:
        self.ram.key_events.clear()
        for part in self.parts:
            self.key_event(KeyEvent.ALL_SOUND_OFF, part)

    def is_addressed(self, device_number: int) -> bool:
        return self.device_number is None or self.device_number == device_number & 0x0F

    def say(self, words: str) -> None:
        if self.trace is not None:
            self.trace.append(words)

    def report(self, reason: str, message: bytes | None = None) -> None:
        quoted = (self.message if message is None else message)[:MAX_QUOTED_BYTES]
        self.diagnostics.append(Diagnostic(self.frame, quoted, reason))

    def lacks(self, feature: str, model: Model | None) -> str:
        """Note something that this model does not have, and the smallest that does. Returns that in words."""
        named = MODEL_NAMED.get(self.missing.get(feature) or "")  # one name may stand for several models' blocks
        if len(self.missing) < MAX_MISSING and not (model and named and named.generation > model.generation):
            self.missing[feature] = model.name if model else None
        return f"the {self.model.name.upper()} has no {feature}" + (f" (the {model.name.upper()} has)" if model else "")
