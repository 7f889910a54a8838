"""Why a message was ignored or repaired."""

from typing import NamedTuple

from emu.memory.bounds import Frame, Words

MAX_DIAGNOSTICS = 256
MAX_QUOTED_BYTES = 64


class Diagnostic(NamedTuple):
    frame: Frame  # when, in frames since the device was made
    message: bytes  # its first 64 bytes
    reason: Words

    def __str__(self) -> str:
        return f"{self.message[:12].hex(' ').upper()}{' ...' * (len(self.message) > 12)}: {self.reason}".lstrip(": ")


class Ignored(Exception):
    """Abandons the message in hand. `error` is what the LCD shows for it, if anything."""

    def __init__(self, reason: str, error: str = "") -> None:
        self.reason, self.error = reason, error
