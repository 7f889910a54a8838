"""Which keys and pedals one source of MIDI has pressed, so that they can be let go if it drops out.

The device knows what is down, but not whose it is.
"""

from collections import Counter

_PEDALS = (64, 66)


class HeldKeys:
    def __init__(self) -> None:
        self._owed: Counter[tuple[int, bytes]] = Counter()  # by port and by the message that lets each go

    def follow(self, port: int, message: bytes) -> None:
        kind = message[0] >> 4
        if kind in (0x8, 0x9) or (kind == 0xB and message[1] in _PEDALS):
            status, most = (message[0], 1) if kind == 0xB else (0x80 | message[0] & 15, 127)
            release = port, bytes([status, message[1], 0])
            self._owed[release] = min(max(self._owed[release] + (-1 if is_release(message) else 1), 0), most)

    def releases(self) -> list[tuple[int, bytes]]:
        """Give the messages that let all of them go, and forget them."""
        owed, self._owed = self._owed, Counter()
        return list(owed.elements())


def is_release(message: bytes) -> bool:
    kind = message[0] >> 4
    is_lift = kind == 0xB and message[1] in _PEDALS and message[2] < 64
    return is_lift or kind == 0x8 or (kind == 0x9 and not message[2])
