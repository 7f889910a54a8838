"""Sets back what a loop has changed, so that each pass starts as the first did.

What has an address is compared in a device's RAM, and goes back as bulk dumps. That leaves the controllers' positions,
which are followed message by message.
"""

import re
from collections.abc import Callable

import numpy as np

from emu.device.emulator import Emulator
from emu.errors import SongError
from emu.play.routing import UnitSequence, start
from emu.song import codes as code
from emu.song.track import MAX_EVENTS

Event = tuple[int, bytes]
"""A port and a message."""

ENTRY, SEAM = (code.RAW << 16 | 1), (code.RAW << 16 | 2)
"""The codes of empty messages that mark where the first pass starts, and each later one."""

_RESET_ALL = 121
_NRPN, _RPN = (99, 98), (101, 100)
_DATA_ENTRY = (6, 38)
_RESTING = {1: 0, 11: 127, 64: 0, 66: 0, 67: 0}
"""Modulation, Expression and the pedals."""
_FOR_ASSIGNING = (2, 4, 12, 13, *range(16, 20), *range(80, 84))
"""What AC1 and AC2 are usually set to follow."""
_TUNINGS = ((0, 1), (0, 2))
_BLOCK = re.compile(rb"\xf0\x43.\x4c..[^\x06\x07][^\xf7]*\xf7", re.DOTALL)
"""A bulk dump of anything but the display."""
_ROUNDS = 3
"""A part's block reloads its kit, and then the drum setup needs setting back too."""


class Controllers:
    """The positions that have no address."""

    def __init__(self) -> None:
        self._moved: dict[tuple[int, bytes], list[bytes]] = {}  # by port and name: the messages that last moved each
        self._resting: dict[tuple[int, bytes], list[bytes]] = {}
        self._numbers: dict[tuple[int, int, int], int] = {}  # the RPN and NRPN, by port, status and controller
        self._selected: dict[tuple[int, int], tuple[int, int]] = {}  # `_RPN` or `_NRPN`, by port and status

    def follow(self, port: int, message: bytes) -> None:
        kind = code.code_of(message) >> 16 & 0xF0
        if kind == code.CONTROL:
            self._control(port, *message)
        elif kind in (code.CHANNEL_PRESSURE, code.BEND):
            self._move(port, [message], 1, b"\0\x40" if kind == code.BEND else b"\0")

    def way_back(self, later: "Controllers") -> list[Event]:
        """The messages that return a device to these positions."""
        events = []
        for key, messages in later._moved.items():
            if (earlier := self._moved.get(key, later._resting[key])) != messages:
                events += [(key[0], message) for message in earlier]
        for port, status in self._selected:
            events += [(port, message) for message in self._selection(port, status)]
        return events

    def _move(self, port: int, messages: list[bytes], name_bytes: int, rest: bytes) -> None:
        """The last message has so many bytes before its value, which is `rest` after a reset."""
        *selection, name = *messages[:-1], messages[-1][:name_bytes]
        key = port, b"".join([*selection, name])
        self._moved[key], self._resting[key] = messages, [*selection, name + rest]

    def _selection(self, port: int, status: int) -> list[bytes]:
        numbers = self._selected.get((port, status), _RPN)
        return [bytes([status, number, self._numbers.get((port, status, number), 127)]) for number in numbers]

    def _control(self, port: int, status: int, number: int, value: int) -> None:
        message = bytes([status, number, value])
        if number in _RESTING or number in _FOR_ASSIGNING:
            self._move(port, [message], 2, bytes([_RESTING.get(number, 0)]))
        elif number in (*_RPN, *_NRPN):
            self._numbers[port, status, number] = value
            self._selected[port, status] = _RPN if number in _RPN else _NRPN
        elif number in _DATA_ENTRY:
            msb, lsb = selection = self._selection(port, status)
            if msb[1] in _RPN and (msb[2], lsb[2]) in _TUNINGS:
                self._move(port, [*selection, message], 2, b"\x40" if number == _DATA_ENTRY[0] else b"\0")
        elif number == _RESET_ALL:
            for each, rest in _RESTING.items():
                self._control(port, status, each, rest)
            self.follow(port, bytes([code.BEND | status & 15, 0, 64]))
            self.follow(port, bytes([code.CHANNEL_PRESSURE | status & 15, 0]))


def with_memory_set_back(sequence: UnitSequence, new_device: Callable[[], Emulator]) -> UnitSequence:
    """With bulk dumps at each seam, of the blocks that differ from those at the entry."""
    seams = np.flatnonzero(sequence.codes == SEAM).tolist()
    if not seams:
        return sequence
    device, entry = new_device(), int(np.argmax(sequence.codes == ENTRY))
    start(device, sequence.start_mode)
    _send_settings(device, sequence, 0, entry)
    wanted = _BLOCK.findall(device.dump())
    _send_settings(device, sequence, entry, seams[0])
    dumps: list[bytes] = []
    for _ in range(_ROUNDS):
        present = set(_BLOCK.findall(device.dump()))
        if not (differing := [block for block in wanted if block not in present]):
            break
        device.send(b"".join(differing))
        dumps += differing
    if len(sequence.messages) + len(seams) * len(dumps) > MAX_EVENTS:
        raise SongError(f"so many loops would pass the limit of {MAX_EVENTS:,} events")
    return sequence.with_messages(dumps, after=seams)


def _send_settings(device: Emulator, sequence: UnitSequence, first: int, stop: int) -> None:
    codes = sequence.codes[first:stop]
    writes = np.isin(code.kinds(codes), (code.CONTROL, code.PROGRAM, code.SYSEX)) & ~code.controllers(codes, *_RESTING)
    for index in (first + np.flatnonzero(writes)).tolist():
        device.send(sequence.messages[index], port=sequence.ports.item(index))
