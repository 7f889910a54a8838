"""The one way into the live device. Each reply goes to whoever asked, and each message to the log and the recording."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from emu.device.emulator import Emulator
from emu.device.host_port import HostPort
from emu.io.live.message_log import MessageLog
from emu.io.live.recording import MidiRecording
from emu.midi.firmware import Handled
from emu.play.options import AUTO
from emu.play.routing import reset_mode

MAX_WAITING = 4096
"""Messages in, or replies out. Past this a socket is not read from, and a port's surplus is dropped."""
CLOCK = b"\xf8"


class Sender(NamedTuple):
    name: str
    port: int
    in_flight: deque[bytes]  # with hardware timing, its messages that are still on the cable
    replies: deque[bytes]

    @classmethod
    def new(cls, name: str, port: int) -> "Sender":
        return cls(name, port, deque(), deque())


class Intake:
    def __init__(self, device: Emulator, log: MessageLog | None, recordings: list[MidiRecording], mode: str) -> None:
        """With any `mode` but "auto", resets into other modes are dropped."""
        self._mode = mode
        self.device, self._log, self._recordings = device, log, recordings
        self.is_ready: Callable[[bytes, int], bool] = lambda message, port: True
        """Whether the sounds of a message for a port are loaded. Its sender waits until they are."""
        self.ports = len(device.parts) // 16
        self._senders: list[deque[Sender]] = [deque() for _ in range(self.ports)]  # of each message in flight
        port = HostPort(device)
        port.observe(self._handled, with_words=log is not None)
        self.has_hardware_timing = port.has_cables

    def play(self, sender: Sender, message: bytes) -> None:
        if self._mode != AUTO and reset_mode(message) not in (None, self._mode):
            self.ignore(sender, f"a reset that would leave --mode {self._mode}", message)
            return
        if sender.port >= self.ports:
            self.ignore(sender, f"this model has no port {sender.port + 1}", message)
            return
        sender.in_flight.append(message)
        self._senders[sender.port].append(sender)
        self.device.send(message, port=sender.port)
        for recording in self._recordings:
            recording.add(message, sender.port)

    def ignore(self, sender: Sender, reason: str, data: bytes) -> None:
        """What never reaches the device."""
        if self._log:
            self._log.add(sender.name, Handled(sender.port, data, [], [reason]))

    def _handled(self, handled: Handled) -> None:
        sender = self._senders[handled.port].popleft()
        sender.replies.extend(handled.replies[: max(MAX_WAITING - len(sender.replies), 0)])
        sender.in_flight.popleft()
        if self._log and handled.message != CLOCK:
            self._log.add(sender.name, handled)
