"""One source of MIDI for `serve`. It has its own parser and queues, and remembers what it is holding down."""

import functools
import time
from collections import deque
from collections.abc import Callable

from emu.io.live.held_keys import HeldKeys, is_release
from emu.io.live.intake import CLOCK, MAX_WAITING, Intake, Sender
from emu.midi import clock
from emu.midi.stream import PORT_SELECT, SELECTABLE_PORTS, StreamParser

_TURN_SECONDS = 0.001
_SENSING_SECONDS = 0.3
_MAX_IN_FLIGHT = 32
"""Enough to keep a cable busy between turns, and few enough that another client gets on it too."""
_ACTIVE_SENSING = b"\xfe"


class Client:
    def __init__(self, intake: Intake, sender: Sender, send: Callable[[bytes], bool], paces_dumps: bool) -> None:
        """`send` takes a reply, or returns False if it cannot yet. `paces_dumps` keeps the Bulk Out Interval."""
        self.intake, self.sender, self.send, self.paces_dumps = intake, sender, send, paces_dumps
        self.inbox: deque[bytes] = deque()
        self.outbox = sender.replies
        self._ignore = functools.partial(intake.ignore, sender)
        self._parser = StreamParser(self._arrived, self._ignore)
        self._held = HeldKeys()
        self._next_turn = self._next_dump = 0.0
        self._sensing_until: float | None = None

    def feed(self, data: bytes) -> None:
        self._parser.feed(data)
        if self._sensing_until:
            self._sensing_until = time.perf_counter() + _SENSING_SECONDS

    def _arrived(self, message: bytes) -> None:
        if message == _ACTIVE_SENSING:  # watched here, so that one client's silence does not cut off the others
            self._sensing_until = time.perf_counter() + _SENSING_SECONDS
        elif message > CLOCK and message[0] not in clock.STATUSES:
            self._ignore(f"system message {message[0]:02X} has no function", message)
        elif len(self.inbox) < MAX_WAITING or is_release(message):
            self.inbox.append(message)
        else:
            self._ignore(f"dropped, since {MAX_WAITING} messages were waiting", message)

    @property
    def is_owed_replies(self) -> bool:
        return bool(self.sender.in_flight or self.outbox)

    @property
    def is_waiting(self) -> bool:
        return bool(self.inbox or self.is_owed_replies or self._sensing_until)

    def take_turn(self) -> None:
        """A client that uses up its turn sits out for twice as long."""
        start = time.perf_counter()
        while self.inbox and start >= self._next_turn and len(self.sender.in_flight) < _MAX_IN_FLIGHT:
            if not self.intake.is_ready(self.inbox[0], self.sender.port):
                break
            self._play(self.inbox.popleft())
            if (now := time.perf_counter()) - start > _TURN_SECONDS:
                self._next_turn = now + 2 * (now - start)
        if self._sensing_until and start > self._sensing_until and not self.inbox:
            self._sensing_until = None
            self._ignore("Active Sensing stopped, so its sound was cut", b"")
            self.let_go(cut=True)
        self._reply(start)

    def _reply(self, now: float) -> None:
        while self.outbox:
            reply = self.outbox[0]
            is_paced = self.paces_dumps and reply[1] == 0x43 and reply[2] < 0x10
            if (is_paced and now < self._next_dump) or not self.send(reply):
                break
            self.outbox.popleft()
            if is_paced:
                milliseconds = int(self.intake.device.memory.text("native.bulk_out_interval").split()[0])
                self._next_dump = time.perf_counter() + milliseconds / 1000

    def _play(self, message: bytes) -> None:
        if message[0] == PORT_SELECT and message[1] in SELECTABLE_PORTS:  # for this client alone
            self.sender = self.sender._replace(port=message[1] - 1)
        else:
            self.intake.play(self.sender, message)
            self._held.follow(self.sender.port, message)

    def let_go(self, cut: bool = False) -> None:
        """Release this client's keys and pedals. `cut` also silences and resets their channels."""
        messages = self._held.releases()
        if cut:
            channels = {(port, 0xB0 | each[0] & 15) for port, each in messages}
            messages += [(port, bytes([status, number, 0])) for port, status in channels for number in (120, 121)]
        for port, message in messages:
            self.intake.play(self.sender._replace(port=port), message)
