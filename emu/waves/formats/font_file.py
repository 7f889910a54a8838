"""A font's file, which is read as it is needed. It is not mapped, since cutting a mapped file short kills a process."""

import os
import weakref

from emu.errors import SoundFontError
from emu.storage.locks import new_lock


def stamp_of(status: os.stat_result) -> tuple[int, int, int]:
    """It changes whenever a file's contents do."""
    return status.st_size, status.st_ino, status.st_mtime_ns


class FontFile:
    """It slices as `bytes` do. It outlasts a rename or a deletion, and refuses to read a file that has changed."""

    def __init__(self, path: str) -> None:
        self._path, self._file, self._lock = path, open(path, "rb", buffering=0), new_lock()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self.stamp = stamp_of(os.fstat(self._file.fileno()))

    def __len__(self) -> int:
        return self.stamp[0]

    def __getitem__(self, part: slice) -> bytes:
        start, end, _ = part.indices(len(self))
        try:
            data = self._read(start, max(end - start, 0))
            if len(data) >= end - start and stamp_of(os.fstat(self._file.fileno())) == self.stamp:
                return data
        except OSError as error:
            raise SoundFontError(f"{self._path}: cannot read the SoundFont: {error.strerror}") from None
        raise SoundFontError(f"{self._path}: the file has changed while it was in use; start again to play the new one")

    def _read(self, start: int, size: int) -> bytes:
        if hasattr(os, "pread"):  # a forked child shares the file's position
            return os.pread(self._file.fileno(), size, start)
        with self._lock:
            self._file.seek(start)
            return self._file.read(size)
