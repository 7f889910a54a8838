"""MIDI IN: one parser for each port, and the hand-over of each whole message to what handles it."""

import functools

from emu.memory.catalogues.song_bank import SongBank
from emu.memory.models import SAMPLE_RATE, Model
from emu.memory.work_area import KEY_EVENT, KeyEvent
from emu.midi import channel, clock, controllers, exclusive, modes
from emu.midi.diagnostics import Ignored
from emu.midi.part import PART
from emu.midi.stream import MESSAGE_BYTES, StreamParser
from emu.midi.unit import Unit

ACTIVE_SENSING = 0xFE
SENSING_FRAMES = SAMPLE_RATE * 3 // 10
_TAKES_TWO = [size == 3 and status < 0xF0 for status, size in enumerate(MESSAGE_BYTES)]
_MAX_KEY_EVENT_BYTES = 65536 * KEY_EVENT.size
"""More than this wait only where nothing renders, and are then dropped."""


class Firmware:
    def __init__(
        self,
        model: Model,
        device_number: int | None = None,
        fallback_voices: bool = False,
        song_bank: SongBank | None = None,
    ) -> None:
        unit = self.unit = Unit(model, device_number, fallback_voices)
        unit.song_bank = song_bank
        self.parsers = [StreamParser(functools.partial(self._handle, port), unit.report) for port in range(model.ports)]
        self.sensing_deadlines: dict[int, int] = {}  # a frame for each port that has had Active Sensing
        self.is_watched = False  # if so, every message must come this way
        modes.enter_mode(unit, "xg")
        unit.ram.key_events.clear()

    def feed(self, data: bytes, port: int) -> None:
        unit, parser = self.unit, self.parsers[port]
        if len(data) == 3 and _TAKES_TWO[data[0]] and data[1] | data[2] < 0x80 and not parser.partial:
            parser.running_status = data[0]  # nearly all data is one such message, whole
            parser.deliver(data)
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

    def _handle(self, port: int, message: bytes) -> None:
        unit, status = self.unit, message[0]
        unit.message = message
        if status >= 0xF0 or (unit.mode == "performance" and status >> 4 == 0xC):
            try:
                self._handle_for_all(port, message)
            except Ignored as problem:
                unit.report(problem.reason)
                if problem.error:
                    unit.notify("error", problem.error)
            if status >= 0xF0:
                return
        number = 16 * port + (status & 15)
        for part in unit.receivers[number]:
            try:
                channel.HANDLERS[(status >> 4) - 8](unit, part, message[1], message[-1])
            except Ignored as problem:
                unit.report(problem.reason)
        for part in unit.ad_parts:
            if unit.data[part.base + PART.rcv_channel] == number:
                try:
                    channel.ad_message(unit, part, message)
                except Ignored as problem:
                    unit.report(problem.reason)

    def _handle_for_all(self, port: int, message: bytes) -> None:
        status = message[0]
        if status == 0xF0:
            exclusive.receive(self.unit, message, port)
        elif status < 0xF0:
            channel.performance_change(self.unit, 16 * port + (status & 15), message[1])
        elif status == ACTIVE_SENSING:
            self.sensing_deadlines[port] = self.unit.frame + SENSING_FRAMES
        elif status in clock.STATUSES and self.unit.model.follows_tempo:
            self.unit.say(clock.STATUSES[status])
            self.unit.clock.receive(self.unit.ram, message, self.unit.frame)
        elif status not in (0xF8, 0xF1):  # a clock would crowd out every other diagnostic
            raise Ignored(f"system message {status:02X} has no function")
