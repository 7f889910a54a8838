"""The device's clock, and the messages that wait for their time."""

import bisect
import operator
import sys
from collections.abc import Iterable

from emu.memory.models import BLOCK_FRAMES
from emu.midi.cables import Cable, Cables
from emu.midi.firmware import Firmware

Event = tuple[int, int, bytes]
"""A frame, a port and MIDI bytes."""

_time = operator.itemgetter(0)
_END: Event = (sys.maxsize, 0, b"")


class Timeline:
    def __init__(self, firmware: Firmware, timing: str) -> None:
        self.firmware = firmware
        self.cables = Cables([Cable() for _ in firmware.parsers]) if timing == "hardware" else None
        self.frame = 0  # how many the caller has had
        self.rendered = 0  # the next block boundary, at or after `frame`
        self._events = [_END]
        self._next = 0

    @property
    def waiting(self) -> list[Event]:
        return self._events[self._next : -1]

    @property
    def next_data(self) -> bytes:
        return self._events[self._next][2]

    def add(self, event: Event) -> None:
        if self._next > len(self._events) // 2:
            self._events, self._next = self._events[self._next :], 0
        bisect.insort(self._events, event, self._next, len(self._events) - 1, key=_time)

    def add_all(self, events: list[Event]) -> None:
        self._events, self._next = [*sorted(self.waiting + events, key=_time), _END], 0

    def upcoming(self, until: int, most: int) -> list[Event]:
        """So many at most of those that are due by a frame."""
        return self._events[self._next : min(self._after(until), self._next + most)]

    def drop(self, until: int) -> None:
        """Drop all that is due by a frame, which the caller has acted on."""
        self._next = self._after(until)

    def _after(self, frame: int) -> int:
        return bisect.bisect_right(self._events, frame, self._next, key=_time)

    def send_now(self, data: bytes, port: int) -> None:
        if self.cables:
            self.cables.send(self.firmware, self.frame, port, data)
        else:
            self.firmware.feed(data, port)

    def skip(self, events: Iterable[Event]) -> None:
        """Act on messages at once and with no sound. Each counts as having come at its own frame."""
        unit, feed = self.firmware.unit, self.firmware.feed
        for unit.frame, port, data in events:
            feed(data, port)
            unit.ram.key_events.clear()

    def deliver(self, until: int) -> int:
        """Act, at the next boundary, on all that is due by a frame. Returns the blocks until more is due."""
        firmware, cables, events, index = self.firmware, self.cables, self._events, self._next
        firmware.unit.frame = now = self.rendered
        while events[index][0] <= until:
            frame, port, data = events[index]
            self._next = index = index + 1
            if cables:
                cables.send(firmware, frame, port, data)
            else:
                firmware.feed(data, port)
        due = events[index][0]
        if cables:
            due = min(due, cables.carry(firmware, until))
        if firmware.sensing_deadlines:
            for port, deadline in sorted(firmware.sensing_deadlines.items()):
                if deadline <= until:
                    firmware.sensing_timed_out(port)
                else:
                    due = min(due, deadline)
        return -((now - due) // BLOCK_FRAMES)
