"""One open page: what waits to be sent to it, how much audio it has asked for, and the keys that it holds down."""

import asyncio
import contextlib
import json
from time import monotonic

from aiohttp import web

from emu.io.live.held_keys import HeldKeys
from emu.midi.stream import StreamParser
from emu.web.deck import Deck

MAX_BACKLOG_BYTES = 8 << 20
"""A page that falls this far behind is dropped. It connects again when it wakes."""
_STALL_SECONDS = 1.0


class Tab:
    def __init__(self) -> None:
        self.wanted = self.given = 0  # frames, since it connected
        self.claimed = 0.0  # when it was last touched; the latest gets the sound
        self.overflowed = asyncio.Event()
        self._asked_at: float | None = None
        self._outbox: asyncio.Queue[str | bytes] = asyncio.Queue()
        self._backlog = 0
        self._held = HeldKeys()

    def want(self, frames: int) -> None:
        self.wanted, self._asked_at = frames, monotonic()

    @property
    def is_listening(self) -> bool:
        return self._asked_at is not None and monotonic() - self._asked_at < _STALL_SECONDS

    def post(self, message: str | bytes) -> None:
        """Never waits."""
        if self._backlog > MAX_BACKLOG_BYTES:
            self.overflowed.set()
        else:
            self._backlog += len(message)
            self._outbox.put_nowait(message)

    def tell(self, **news: object) -> None:
        self.post(json.dumps(news))

    async def deliver(self, socket: web.WebSocketResponse) -> None:
        with contextlib.suppress(ConnectionError):
            while True:
                message = await self._outbox.get()
                await (socket.send_str(message) if isinstance(message, str) else socket.send_bytes(message))
                self._backlog -= len(message)

    def play(self, data: bytes, port: int, deck: Deck) -> None:
        """Each message must be whole, so that half of one cannot run into the song's."""

        def deliver(message: bytes) -> None:
            deck.send(message, port)
            self._held.follow(port, message)

        StreamParser(deliver, lambda reason, _: self.tell(notices=[reason])).feed(data)

    def let_go(self, deck: Deck) -> None:
        for port, message in self._held.releases():
            if port < deck.model.ports:
                deck.send(message, port)
