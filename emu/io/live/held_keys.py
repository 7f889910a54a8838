"""The keys and pedals that one source of MIDI is holding down, so that they can be let go if it drops out."""

from collections import Counter

_PEDALS = (64, 66)
_ENDS_NOTES = (120, 123, 124, 125, 126, 127)


class HeldKeys:
    def __init__(self) -> None:
        self._keys: Counter[bytes] = Counter()  # by the note off that ends each
        self._pedals: set[bytes] = set()

    def follow(self, message: bytes) -> None:
        kind, channel = message[0] >> 4, message[0] & 15
        if kind in (0x8, 0x9):
            off = bytes([0x80 | channel, message[1], 0])
            self._keys[off] = max(self._keys[off] - 1, 0) if is_release(message) else min(self._keys[off] + 1, 256)
        elif kind == 0xB and message[1] in _PEDALS:
            (self._pedals.discard if is_release(message) else self._pedals.add)(message[:2] + b"\0")
        elif kind == 0xB and message[1] in _ENDS_NOTES:
            self._keys = Counter({off: count for off, count in self._keys.items() if off[0] & 15 != channel})

    def releases(self) -> list[bytes]:
        """The messages that let all of them go. They are then forgotten."""
        messages = [*self._keys.elements(), *self._pedals]
        self._keys, self._pedals = Counter(), set()
        return messages


def is_release(message: bytes) -> bool:
    kind = message[0] >> 4
    return (
        kind == 0x8 or (kind == 0x9 and not message[2]) or (kind == 0xB and message[1] in _PEDALS and message[2] < 64)
    )
