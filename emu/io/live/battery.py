"""The battery file: a header and then bulk dumps of the native System block and the performances, as plain SysEx."""

import contextlib
import os
import re
from pathlib import Path

from emu.device.emulator import Emulator
from emu.device.host_port import copy_battery_memory
from emu.errors import StateError
from emu.memory.address_map import address_map
from emu.memory.models import XG, find_model
from emu.midi.old_performances import upgrade_dumps
from emu.song.inputs import read_input
from emu.storage.files import Draft, write_whole, writing
from emu.sysex import parse

VERSION = 2
"""Version 1 had the performances in a layout of our own."""
_LOCK_SECONDS = 10
_HEADER = re.compile(rb"\xf0\x7dmu50 battery (\d{1,4}) (\w{1,16}) (\d{1,6})\xf7")
"""A non-commercial SysEx message, which instruments ignore: the version, the model, and how many dumps follow."""


class Battery:
    """A file that is not there is a new battery. One that cannot be read whole is refused, and never overwritten."""

    def __init__(self, path: str, device: Emulator) -> None:
        self.path, self._model = path, device.memory["information.model_name"].strip()
        self.dumps = self._read()
        self._lock = _lock_beside(Path(path).resolve())
        Draft(path).discard()  # better to learn now that it cannot be written
        self.device = Emulator(self._model.lower())
        """A spare that holds the contents, so that a device that plays is never held up for the length of a dump."""
        self.device.send(self.dumps)
        self._is_saved = bool(self.dumps)
        self._in_file = self._in_device = self._contents(self.device)  # as they were when last read or saved

    def _read(self) -> bytes:
        if not os.path.exists(self.path) or not os.path.getsize(self.path):
            return b""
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
        messages = [dump + b"\xf7" for dump in dumps]
        return b"".join(upgrade_dumps(find_model(self._model), messages) if int(header[1]) == 1 else messages)

    def _contents(self, device: Emulator) -> dict[str, bytes]:
        """The dumps of each performance, and of the System settings, by name."""
        pages, contents = address_map(find_model(self._model)), dict[str, bytes]()
        for dump in device.dump(native=True).split(b"\xf7")[:-1]:
            if dump[3] != XG and (found := pages.at(dump[3], *dump[6:9])):
                name = found[0].name.partition(".")[0]
                contents[name] = contents.get(name, b"") + dump + b"\xf7"
        return contents

    def load(self, device: Emulator) -> None:
        """At once, whatever its device number and timing."""
        copy_battery_memory(self.device, device)

    def save(self, device: Emulator) -> None:
        """Write what has changed in this device, and keep what other processes have saved meanwhile."""
        if not copy_battery_memory(device, self.device) and self._is_saved:
            return
        self._is_saved, ours = False, self._contents(self.device)
        with writing(self.path), self._lock:
            if (stored := self._read()) not in (self.dumps, b""):
                other = Emulator(self._model.lower())
                other.send(stored)
                self._in_file = self._contents(other)
            merged = self._in_file | {name: dumps for name, dumps in ours.items() if dumps != self._in_device.get(name)}
            dumps = b"".join(merged[name] for name in sorted(merged, key=lambda name: not name.startswith("received")))
            header = f"mu50 battery {VERSION} {self._model} {dumps.count(0xF7)}".encode()
            write_whole(self.path, b"\xf0\x7d" + header + b"\xf7" + dumps)
        self.dumps, self._in_file, self._in_device, self._is_saved = dumps, merged, ours, True


def _lock_beside(path: Path) -> contextlib.AbstractContextManager[object]:
    import filelock  # it takes a tenth of a second, which only a session with a battery need spend

    return filelock.FileLock(path.with_name(f".{path.name}.lock"), _LOCK_SECONDS)
