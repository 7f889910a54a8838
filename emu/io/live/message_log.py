"""What `serve --log` prints: a line for each message, and more for what else it set and what was ignored."""

import time
from collections import deque

from emu.io.live.session import drained
from emu.midi.firmware import Handled
from emu.song.text import printable

_MAX_ENTRIES = 20_000
_QUOTED_BYTES = 10


class MessageLog:
    """Adding never waits. If the reader falls far behind, messages are left out, and the log says how many."""

    def __init__(self) -> None:
        self._started = time.perf_counter()
        self._entries: deque[tuple[float, str, Handled]] = deque()
        self._left_out = self._left_out_told = 0

    def add(self, sender: str, handled: Handled) -> None:
        if len(self._entries) < _MAX_ENTRIES:
            self._entries.append((time.perf_counter() - self._started, sender, handled))
        else:
            self._left_out += 1

    def take_lines(self) -> list[str]:
        lines = [line for entry in drained(self._entries) for line in _lines(*entry)]
        if count := self._left_out - self._left_out_told:
            self._left_out_told += count
            lines.append(f"{count} messages were left out, since the log was not being read")
        return lines


def _lines(seconds: float, sender: str, handled: Handled) -> list[str]:
    message = handled.message
    quoted = message if len(message) <= _QUOTED_BYTES else message[: _QUOTED_BYTES - 1]
    start = f"{seconds:9.3f}  {sender:6}  {quoted.hex(' ').upper() + ' ..' * (quoted != message):29}  "
    texts = [*handled.words, *(f"! {reason}" for reason in handled.reasons)]
    texts += [f"> a reply of {len(reply)} bytes" for reply in handled.replies]
    first, *rest = map(printable, texts or ["no effect"])
    return [start + first, *(" " * len(start) + text for text in rest)]
