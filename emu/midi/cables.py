"""Hardware timing: a MIDI cable to each port, and the time that a real unit needs for a reset."""

import sys
from typing import Annotated

import attrs

from emu.memory.bounds import LAST_FRAME
from emu.memory.models import SAMPLE_RATE
from emu.midi.firmware import Firmware

TIMINGS = ("instant", "hardware")

TICKS_PER_FRAME = 125
"""The fewest that make a byte a whole number of ticks, so that no error builds up over a long dump."""
BYTE_TICKS = TICKS_PER_FRAME * SAMPLE_RATE * 10 // 31250  # a start bit, eight bits and a stop bit
_MILLISECOND_TICKS = TICKS_PER_FRAME * SAMPLE_RATE / 1000
RESET_MILLISECONDS = 50


Tick = Annotated[int, range(-LAST_FRAME, LAST_FRAME * TICKS_PER_FRAME)]


@attrs.define
class Cable:
    waiting: bytearray = attrs.Factory(bytearray)
    arrival: Tick = 0  # when the first of them is whole


@attrs.define
class Cables:
    ports: list[Cable]
    last_reset: Tick | None = None  # when it began to arrive

    def send(self, firmware: Firmware, frame: int, port: int, data: bytes) -> None:
        """The bytes set off at this frame, or behind those that are still on their way."""
        self.carry(firmware, frame)
        cable = self.ports[port]
        if not cable.waiting:
            cable.arrival = frame * TICKS_PER_FRAME + BYTE_TICKS
        cable.waiting += data

    def carry(self, firmware: Firmware, until: int) -> int:
        """Feed the firmware all that has arrived by a frame. Returns the frame by which the next byte will have."""
        while busy := [(cable.arrival, port) for port, cable in enumerate(self.ports) if cable.waiting]:
            now, port = min(busy)
            if now > until * TICKS_PER_FRAME:
                return -(-now // TICKS_PER_FRAME)
            cable, resets = self.ports[port], firmware.unit.resets
            start = now - (len(firmware.parsers[port].partial) + 1) * BYTE_TICKS  # of the message that this may end
            cable.arrival += BYTE_TICKS
            firmware.feed(bytes([cable.waiting.pop(0)]), port, self._warning(start))
            if firmware.unit.resets != resets:
                self.last_reset = start
        return sys.maxsize

    def _warning(self, start: int) -> str:
        """The interval runs from the start of the reset to the start of the message, as a sender would count it."""
        interval = RESET_MILLISECONDS if self.last_reset is None else (start - self.last_reset) / _MILLISECOND_TICKS
        if interval >= RESET_MILLISECONDS:
            return ""
        return f"sent {max(int(interval), 0)} ms after a reset, which takes a real unit {RESET_MILLISECONDS} ms"
