"""MIDI IN: one parser for each port, and the hand-over of each whole message to what handles it."""

import functools
from collections.abc import Callable
from typing import NamedTuple

from emu.memory.catalogues.song_bank import SongBank
from emu.memory.models import SAMPLE_RATE, Model
from emu.memory.work_area import KEY_EVENT, LIVE, KeyEvent
from emu.midi import channel, clock, controllers, exclusive, modes, parameter_messages, wording
from emu.midi.diagnostics import Ignored
from emu.midi.pins import Pins
from emu.midi.plain import CONTROL_CHANGE, PART, PROGRAM_CHANGE
from emu.midi.stream import MESSAGE_BYTES, PORT_SELECT, SELECTABLE_PORTS, StreamParser
from emu.midi.unit import Unit

FIRST_REAL_TIME, ACTIVE_SENSING = 0xF8, 0xFE
SENSING_FRAMES = SAMPLE_RATE * 3 // 10
_TAKES_TWO = [size == 3 and status < 0xF0 for status, size in enumerate(MESSAGE_BYTES)]
_MAX_KEY_EVENT_BYTES = 65536 * KEY_EVENT.size
"""More than this wait only where nothing renders, and are then dropped."""


class Handled(NamedTuple):
    """What one message did."""

    port: int
    message: bytes
    words: list[str]  # empty unless the observer has asked for them
    reasons: list[str]  # why any of it was ignored
    replies: tuple[bytes, ...] = ()  # which then are the observer's to pass on
    key_events: bytes = b""
    restored: tuple[bytes, ...] = ()  # the parameter changes that set pinned edits back after it
    frame: int = 0


Observer = Callable[[Handled], None]


class Firmware:
    def __init__(
        self,
        model: Model,
        device_number: int | None = None,
        fallback_voices: bool = False,
        song_bank: SongBank | None = None,
    ) -> None:
        unit = self.unit = Unit(model, device_number, fallback_voices, song_bank)
        self.parsers = [StreamParser(functools.partial(self._take, port), unit.report) for port in range(model.ports)]
        self.sensing_deadlines: dict[int, int] = {}  # a frame for each port that has had Active Sensing
        self.observer: Observer | None = None
        self.with_words = False
        self.pins: Pins | None = None
        self._warning = ""
        modes.enter_mode(unit, "xg")
        unit.ram.key_events.clear()

    @property
    def takes_shortcuts(self) -> bool:
        """Whether a plain message needs nothing more than `plain.receive`, for each part on its channel."""
        has_selected = any(self.unit.data[LIVE.selected_ports : LIVE.selected_ports + len(self.parsers)])
        if self.observer or self.sensing_deadlines or has_selected or (self.pins and self.pins.rows):
            return False
        return self.unit.mode != "performance" and not any(parser.partial for parser in self.parsers)

    def feed(self, data: bytes, port: int, warning: str = "") -> None:
        """Take MIDI bytes. Any message that they complete is also reported with the `warning`, if there is one."""
        unit, parser, self._warning = self.unit, self.parsers[port], warning
        if len(data) == 3 and _TAKES_TWO[data[0]] and data[1] | data[2] < 0x80 and not parser.partial:
            parser.running_status = data[0]  # nearly all data is one such message, whole
            self._take(port, data)
        else:
            parser.feed(data)
        if port in self.sensing_deadlines and data:
            self.sensing_deadlines[port] = unit.frame + SENSING_FRAMES
        if len(unit.ram.key_events) > _MAX_KEY_EVENT_BYTES:
            unit.silence()

    def sensing_timed_out(self, port: int) -> None:
        """The manual's section 3.1, for the parts that listen to this port."""
        unit = self.unit
        del self.sensing_deadlines[port]
        where = f" on port {chr(ord('A') + port)}" if unit.model.ports > 1 else ""
        unit.report(f"Active Sensing stopped{where}, so its sound was cut", b"")
        for part in unit.parts + unit.ad_parts:
            if unit.data[part.base + PART.rcv_channel] // 16 == port:
                unit.key_event(KeyEvent.ALL_SOUND_OFF, part)
                controllers.reset_all_controllers(unit, part)

    def _take(self, port: int, message: bytes) -> None:
        unit, observer = self.unit, self.observer
        if (selected := unit.data[LIVE.selected_ports + port]) and message[0] <= 0xF0:
            if selected > unit.model.ports:
                unit.report(f"the {unit.model.name.upper()} has no port {selected}", message)
                return
            port = selected - 1
        if not observer:
            if message[0] == 0xF0 and not self._warning and parameter_messages.changes_nothing(unit, message):
                return
            self._handle(port, message)
            if self.pins and message[0] >> 4 >= CONTROL_CHANGE:
                self.pins.hold()
            return
        words: list[str] = []
        reasons: list[str] = []
        unit.trace, unit.reasons = words if self.with_words else None, reasons
        events, resets = len(unit.ram.key_events), unit.resets
        self._handle(port, message)
        unit.trace = unit.reasons = None
        if self.with_words:
            words, reasons = wording.explained(unit, port, message, words, reasons)
        restored = tuple(self.pins.hold()) if self.pins and message[0] >> 4 >= CONTROL_CHANGE else ()
        replies, made = tuple(unit.replies), bytes(unit.ram.key_events[events * (resets == unit.resets) :])
        unit.replies.clear()
        observer(Handled(port, message, words, reasons, replies, made, restored, unit.frame))

    def _handle(self, port: int, message: bytes) -> None:
        unit, status = self.unit, message[0]
        unit.message, kind = message, status >> 4
        if self._warning and status < FIRST_REAL_TIME:
            unit.report(self._warning)
        if status >= 0xF0 or (kind == PROGRAM_CHANGE and unit.mode == "performance"):
            try:
                self._handle_for_all(port, message)
            except Ignored as problem:
                unit.report(problem.reason)
                if problem.error:
                    unit.notify("error", problem.error)
            if status >= 0xF0:
                return
        number = 16 * port + (status & 15)
        parts = unit.receivers[number]
        if unit.ad_parts and kind in (CONTROL_CHANGE, PROGRAM_CHANGE):
            parts = parts + unit.ad_receivers(number)
        for part in parts:
            try:
                channel.receive(unit, part, kind, message[1], message[-1])
            except Ignored as problem:
                unit.report(problem.reason)

    def _handle_for_all(self, port: int, message: bytes) -> None:
        status = message[0]
        if status == 0xF0:
            exclusive.receive(self.unit, message, port)
        elif status < 0xF0:
            channel.performance_change(self.unit, 16 * port + (status & 15), message[1])
        elif status == PORT_SELECT and message[1] in SELECTABLE_PORTS:
            self.unit.data[LIVE.selected_ports + port] = message[1]
        elif status == ACTIVE_SENSING:
            self.sensing_deadlines[port] = self.unit.frame + SENSING_FRAMES
        elif status in clock.STATUSES and self.unit.model.follows_tempo:
            self.unit.say(clock.STATUSES[status])
            self.unit.clock.receive(self.unit.ram, message, self.unit.frame)
        elif status not in (0xF8, 0xF1):  # a clock would crowd out every other diagnostic
            raise Ignored(f"system message {status:02X} has no function")
