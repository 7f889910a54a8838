"""The byte layout of Yamaha's parameter messages (the manual's sections 2.1.4 to 2.4)."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from emu.memory.models import XG

YAMAHA = 0x43
BULK_DUMP, PARAMETER_CHANGE, DUMP_REQUEST, PARAMETER_REQUEST = KINDS = (
    "bulk_dump",
    "parameter_change",
    "dump_request",
    "parameter_request",
)
"""By the high nibble of the third byte."""
CARRIES_VALUES = re.compile(rb"\xf0\x43[\0-\x1f][\x4c\x49\x59]")
"""The start of a bulk dump or a parameter change for one of the RAM's model IDs."""


class MidoMessage(Protocol):
    """What we need of a `mido.Message`, so that mido is never imported."""

    is_meta: bool

    def bytes(self) -> list[int]: ...


MidiData = bytes | Iterable[int] | MidoMessage


class Message(NamedTuple):
    """What `parse` gives: the `kind`, which names its builder, and that builder's arguments. A request has no `data`.

    >>> parse(emu.sysex.parameter_request((0x08, 0x00, 0x0B)))
    Message(kind='parameter_request', address=(8, 0, 11), data=b'', device_number=0, model_id=76)
    """

    kind: str
    address: tuple[int, int, int]
    data: bytes
    device_number: int
    model_id: int


class FrameError(ValueError):
    """Not a whole, sound parameter message."""


def parameter_change(
    address: Sequence[int], data: int | Iterable[int], device_number: int = 0, model_id: int = XG
) -> bytes:
    """Sets the parameter at `address`. `data` is its bytes, or an int for a single byte."""
    return _frame(PARAMETER_CHANGE, _address(address) + _data(data), device_number, model_id)


def bulk_dump(address: Sequence[int], data: Iterable[int], device_number: int = 0, model_id: int = XG) -> bytes:
    """Sets the block that starts at `address`."""
    data = _data(data)
    if len(data) > 0x3FFF:
        raise ValueError(f"a bulk dump holds at most 16383 bytes, not {len(data)}")
    body = bytes(divmod(len(data), 128)) + _address(address) + data
    return _frame(BULK_DUMP, body + bytes([-sum(body) & 0x7F]), device_number, model_id)


def request(kind: str, address: Sequence[int], model_id: int, device_number: int) -> bytes:
    """Asks for a parameter change or a bulk dump."""
    return _frame(kind, _address(address), device_number, model_id)


def parse(message: MidiData) -> Message:
    """Reads one message, given as bytes from F0 to F7 or as a `mido.Message`. ValueError says what is wrong with it.

    >>> parse(bytes.fromhex("F0 43 10 4C 08 00 0B 5A F7")).address
    (8, 0, 11)
    """
    data = as_bytes(message)
    if data[:1] != b"\xf0" or data[-1:] != b"\xf7" or not data[1:-1].isascii():
        raise FrameError("not one whole SysEx message")
    if len(data) < 5 or data[1] != YAMAHA or data[2] >> 4 >= len(KINDS):
        raise FrameError("not a Yamaha parameter change, bulk dump or request")
    kind, body = KINDS[data[2] >> 4], data[4:-1]
    if len(body) < (6 if kind == BULK_DUMP else 3):
        raise FrameError(f"{kind.replace('_', ' ')} too short to hold an address")
    if kind == BULK_DUMP:
        if (count := body[0] << 7 | body[1]) != len(body) - 6:
            raise FrameError(f"bulk dump's byte count is {count}, but it holds {len(body) - 6} bytes")
        if sum(body) & 0x7F:
            raise FrameError(f"bulk dump's checksum is {body[-1]:02X}, but should be {-sum(body[:-1]) & 0x7F:02X}")
        body = body[2:-1]
    return Message(kind, (body[0], body[1], body[2]), body[3:], data[2] & 0x0F, data[3])


def as_bytes(message: MidiData) -> bytes:
    """MIDI bytes from a bytes-like object, a sequence of ints or a `mido.Message`. A meta message has none."""
    if type(message) is bytes:
        return message
    if hasattr(message, "is_meta"):
        return b"" if message.is_meta else bytes(message.bytes())  # type: ignore[union-attr]
    if isinstance(message, str) or not isinstance(message, Iterable):
        raise TypeError(f"MIDI data must be bytes or a mido.Message, not {type(message).__name__}")
    return bytes(iter(message))


def _data(values: int | Iterable[int], what: str = "data") -> bytes:
    if isinstance(values, bytes | bytearray) and values.isascii():
        return bytes(values)
    numbers = [values] if isinstance(values, int) else list(values)
    if wrong := [number for number in numbers if not 0 <= number <= 0x7F]:
        raise ValueError(f"{what} bytes must be 0-127, not {wrong[0]}")
    return bytes(numbers)


def _address(address: Sequence[int]) -> bytes:
    if len(address) != 3:
        raise ValueError(f"an address is three bytes (high, mid, low), not {len(address)}")
    return _data(address, "address")


def _frame(kind: str, body: bytes, device_number: int, model_id: int) -> bytes:
    if not 0 <= device_number <= 15:
        raise ValueError(f"device_number must be 0-15, not {device_number}")
    return bytes([0xF0, YAMAHA, KINDS.index(kind) << 4 | device_number]) + _data(model_id, "model ID") + body + b"\xf7"
