"""Each message as one integer, so that a whole song can be searched at once: status << 16 | first << 8 | second.

A SysEx message is `SYSEX << 16`, and anything else that is not one whole channel message is `RAW << 16`.
"""

from collections.abc import Iterable

import numpy as np

NOTE_OFF, NOTE_ON, KEY_PRESSURE, CONTROL, PROGRAM, CHANNEL_PRESSURE, BEND = range(0x80, 0xF0, 0x10)
SYSEX, RAW = 0xF0, 0xF7


def code_of(message: bytes) -> int:
    status = message[0] if message else RAW
    size = 2 if PROGRAM <= status < BEND else 3
    if NOTE_OFF <= status < SYSEX and len(message) == size and message[1:].isascii():
        return int.from_bytes(message.ljust(3, b"\0"))
    return (SYSEX if status == SYSEX else RAW) << 16


def codes_of(messages: Iterable[bytes]) -> np.ndarray:
    return np.fromiter(map(code_of, messages), np.int32)


def kinds(codes: np.ndarray) -> np.ndarray:
    """Return each status without its channel. Both `SYSEX` and `RAW` give `SYSEX`."""
    return codes >> 16 & 0xF0


def channels(codes: np.ndarray) -> np.ndarray:
    return codes >> 16 & 15


def numbers(codes: np.ndarray) -> np.ndarray:
    """Return each message's key, controller or program."""
    return codes >> 8 & 127


def values(codes: np.ndarray) -> np.ndarray:
    """Return each note's velocity or controller's value."""
    return codes & 127


def exclusives(codes: np.ndarray) -> list[int]:
    return np.flatnonzero(codes == SYSEX << 16).tolist()


def note_ons(codes: np.ndarray) -> np.ndarray:
    return (kinds(codes) == NOTE_ON) & (values(codes) > 0)


def notes(codes: np.ndarray) -> np.ndarray:
    """Return a mask of the Note Ons and Note Offs."""
    return codes < KEY_PRESSURE << 16


def controllers(codes: np.ndarray, *wanted: int) -> np.ndarray:
    """Return a mask of the Control Changes that have one of these numbers."""
    is_wanted = np.zeros(1 << 16, bool)
    is_wanted[[CONTROL << 8 | number for number in wanted]] = True
    return is_wanted.take(codes >> 8 & 0xF07F)


def notes_by_key(ports: np.ndarray, codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the indices of the note messages, key by key, and for each a number that stands for its key."""
    index = np.flatnonzero(notes(codes))
    ports, codes = ports.take(index), codes.take(index)
    keys = ports.astype(np.int32) << 11 | channels(codes) << 7 | numbers(codes)
    order = np.argsort(keys.astype(np.min_scalar_type(keys.max(initial=0))), kind="stable")  # 16 bits sort far quicker
    return index.take(order), keys.take(order)


def messages_of(codes: np.ndarray, others: dict[int, bytes]) -> list[bytes]:
    """Turn codes back into messages. `others` has, by index, those that are not channel messages."""
    triples = np.ascontiguousarray(codes.astype(">i4").view(np.uint8).reshape(-1, 4)[:, 1:])
    messages: list[bytes] = triples.view("V3").ravel().tolist()
    for index in np.flatnonzero((codes >= PROGRAM << 16) & (codes < BEND << 16)).tolist():
        messages[index] = messages[index][:2]
    for index, message in others.items():
        messages[index] = message
    return messages
