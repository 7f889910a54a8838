"""The battery file: a header and then bulk dumps of the native System block and the performances, as plain SysEx."""

import os
import re

from emu.device.emulator import Emulator
from emu.device.host_port import copy_battery_memory
from emu.errors import StateError
from emu.song.inputs import read_input
from emu.storage.files import Draft, write_whole
from emu.sysex import parse

VERSION = 1
_HEADER = re.compile(rb"\xf0\x7dmu50 battery (\d{1,4}) (\w{1,16}) (\d{1,6})\xf7")
"""A non-commercial SysEx message, which instruments ignore: the version, the model, and how many dumps follow."""


class Battery:
    """A file that is not there is a new battery. One that cannot be read whole is refused, and never overwritten."""

    def __init__(self, path: str, device: Emulator) -> None:
        self.path, self._model = path, device.memory["information.model_name"].strip()
        self.dumps = self._read() if os.path.exists(path) and os.path.getsize(path) else b""
        Draft(path).discard()  # better to learn now that it cannot be written
        self.device = Emulator(self._model.lower())
        """A spare that holds the contents, so that a device that plays is never held up for the length of a dump."""
        self.device.send(self.dumps)
        self._is_saved = bool(self.dumps)

    def _read(self) -> bytes:
        data = read_input(self.path)
        header = _HEADER.match(data)
        if not header:
            raise StateError(f"{self.path}: not a battery file")
        if int(header[1]) > VERSION:
            raise StateError(f"{self.path}: a battery file of a later release")
        if header[2].decode() != self._model:
            raise StateError(f"{self.path}: the battery of an {header[2].decode()}, not of an {self._model}")
        *dumps, rest = data[header.end() :].split(b"\xf7")
        try:
            if rest or len([parse(dump + b"\xf7") for dump in dumps]) != int(header[3]):
                raise ValueError("it is cut short")
        except ValueError as error:
            raise StateError(f"{self.path}: damaged battery file: {error}") from None
        return data[header.end() :]

    def load(self, device: Emulator) -> None:
        """At once, whatever its device number and timing."""
        copy_battery_memory(self.device, device)

    def save(self, device: Emulator) -> None:
        """If anything has changed."""
        if copy_battery_memory(device, self.device) or not self._is_saved:
            self._is_saved = False
            dumps = [dump + b"\xf7" for dump in self.device.dump(native=True).split(b"\xf7")[:-1] if dump[3] != 0x4C]
            header = f"mu50 battery {VERSION} {self._model} {len(dumps)}".encode()
            write_whole(self.path, b"".join([b"\xf0\x7d", header, b"\xf7", *dumps]))
            self.dumps, self._is_saved = b"".join(dumps), True
