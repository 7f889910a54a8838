"""Cuts a MIDI byte stream, arriving in any fragments, into whole messages."""

import re
from collections.abc import Callable
from typing import Annotated

import attrs

from emu.memory.bounds import HEX_DATA_BYTE

MAX_SYSEX_BYTES = 4096
PORT_SELECT, SELECTABLE_PORTS = 0xF5, range(1, 17)
"""`F5 nn` sends what follows it to port nn, as on a unit's serial cable."""

MESSAGE_BYTES = [0] * 0x80 + [3] * 0x40 + [2] * 0x20 + [3] * 0x10 + [0, 2, 3, 2, 1, 2] + [1] * 10
"""A message's length by its status byte; 0 for data bytes and for SysEx."""
_PIECES = re.compile(rb"(\xf0[\0-\x7f]{0,%d}\xf7)|(.[^\xf0]*)" % (MAX_SYSEX_BYTES - 2), re.DOTALL)

RunningStatus = Annotated[int, (0, *range(0x80, 0xF0))]
Partial = Annotated[bytearray, f"(?:[89a-f][0-9a-f]{HEX_DATA_BYTE}{{0,{MAX_SYSEX_BYTES}}})?"]


@attrs.define
class StreamParser:
    deliver: Callable[[bytes], None]
    complain: Callable[[str, bytes], None]
    running_status: RunningStatus = 0
    partial: Partial = attrs.Factory(bytearray)

    def feed(self, data: bytes) -> None:
        for whole_sysex, other in _PIECES.findall(data):
            if whole_sysex and not self.partial:
                self.running_status = 0
                self.deliver(whole_sysex)
                continue
            for byte in whole_sysex or other:
                if byte >= 0xF8:
                    self.deliver(bytes([byte]))
                elif byte >= 0x80:
                    self._status(byte)
                else:
                    self._data(byte)

    def _status(self, status: int) -> None:
        partial = bytes(self.partial)
        self.partial.clear()
        self.running_status = status if status < 0xF0 else 0
        if status == 0xF7 and partial[:1] == b"\xf0":
            if len(partial) < MAX_SYSEX_BYTES:
                self.deliver(partial + b"\xf7")
            else:
                self.complain(f"SysEx longer than {MAX_SYSEX_BYTES} bytes", partial)
            return
        if partial:
            self.complain(f"{'SysEx' if partial[0] == 0xF0 else 'message'} cut off by a status byte", partial)
        if MESSAGE_BYTES[status] == 1:
            self.deliver(bytes([status]))
        else:
            self.partial.append(status)

    def _data(self, byte: int) -> None:
        if not self.partial:
            if not self.running_status:
                self.complain("data byte without a status byte", bytes([byte]))
                return
            self.partial.append(self.running_status)
        if len(self.partial) < MAX_SYSEX_BYTES:
            self.partial.append(byte)
        if len(self.partial) == MESSAGE_BYTES[self.partial[0]]:
            message = bytes(self.partial)
            self.partial.clear()
            self.deliver(message)
