"""A font as its regions see it: a RIFF file of samples, which may be damaged."""

import abc
import contextlib
import functools
import hashlib
import itertools
import logging
import os
import re
import struct
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emu.errors import SoundFontError
from emu.storage.locks import new_lock
from emu.storage.sound_files import open_sound_file

MAX_SIBLINGS = 256
"""How many chunks are read of a list that should hold a few."""
_CHUNK_NAME = re.compile(rb"[ -~]{4}")
_DIGESTED_SAMPLE_BYTES = 65536
_MOST_FRAMES_PER_BYTE = 256
"""Where a damaged sample's length is unknown, it is taken to be this."""
_DECODED_PER_FILE_BYTE, _SPARE_DECODED, _LONGEST_DECODED = 16, 1 << 23, 1 << 24
"""In frames: for a whole font, and for one sample. Vorbis at its poorest has 11 to the byte."""


class Chunk(NamedTuple):
    name: str  # its ID, or for a LIST its type
    start: int  # of its data
    end: int


class SampleHeader(NamedTuple):
    name: bytes
    start: int
    end: int
    loop_start: int
    loop_end: int
    rate: int
    root_key: int
    correction: int
    link: int
    kind: int


class Frames(NamedTuple):
    """A sample's int16 frames, their low bytes if it has 24 bits, and its start and end as its loop points count."""

    frames: np.ndarray
    low_bytes: np.ndarray | None
    start: int
    end: int


def stamp_of(status: os.stat_result) -> tuple[int, int, int]:
    """It changes whenever a file's contents do."""
    return status.st_size, status.st_ino, status.st_mtime_ns


class FontFile:
    """It slices as `bytes` do. It outlasts a rename or a deletion, and refuses to read a file that has changed.

    It is not mapped, since cutting a mapped file short kills the process.
    """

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


class SampleBank(abc.ABC):
    """`stamp` changes whenever `data` does."""

    noun: str  # for messages
    digest: str  # of its tables and first samples; saved states hold it

    def __init__(self, path: str, data: bytes | FontFile, stamp: object) -> None:
        self.path, self.name, self.size = path, os.path.basename(path), len(data)
        self.warnings: list[str] = []
        self._data, self._stamp = data, stamp
        self._decoded: dict[tuple[int, int], np.ndarray] = {}

    @abc.abstractmethod
    def frames(self, header: SampleHeader) -> Frames: ...

    def notes(self) -> str:
        """Its copyright and comment."""
        return self._info("ICOP", "ICMT")

    def title(self) -> str:
        """The name that it gives itself."""
        return self._info("INAM")

    def _info(self, *names: str) -> str:
        """These texts are no part of its sound, so damage to them is no error."""
        with contextlib.suppress(SoundFontError, KeyError):
            _, start, end = self._named_chunks(12, self.size, wanted={"INFO"})["INFO"]
            info = self._named_chunks(start, end)
            texts = (self._bytes(info[name]).partition(b"\0")[0] for name in names if name in info)
            return b"\n\n".join(texts).decode("latin-1")
        return ""

    @property
    def fingerprint(self) -> str:
        """For caches. Unlike the digest, it changes when any sample is edited."""
        return f"{self.digest} {self.size} {self._stamp}"

    def damaged(self, cause: str) -> SoundFontError:
        return SoundFontError(f"{self.path}: damaged {self.noun}: {cause}")

    def warn(self, fault: str) -> None:
        """Of something repaired or unplayable. Each kind of fault is told once, when a sound first meets it."""
        if fault not in self.warnings:
            self.warnings.append(fault)
            _tell_once(self.path, self._stamp, fault)

    def _decode(self, place: tuple[int, int], sound_file: bytes) -> np.ndarray:
        """Any file that libsndfile reads, as mono int16, once for each place. It has no frames if it is damaged."""
        import tempfile

        if place not in self._decoded:
            try:
                with tempfile.TemporaryDirectory() as folder:
                    path = Path(folder, "sample")
                    frames = self._read_frames(str(path), _MOST_FRAMES_PER_BYTE * path.write_bytes(sound_file))
            except (RuntimeError, ValueError):
                frames = np.zeros((0, 1), np.float32)
            except OSError as error:
                raise SoundFontError(f"{self.path}: cannot decode its samples: {error}") from None
            frames = np.clip(np.nan_to_num(frames, copy=False), -1, 32767 / 32768, out=frames)
            self._decoded[place] = ((frames.mean(axis=1) if frames.shape[1] > 1 else frames[:, 0]) * 32768).astype(
                "<i2"
            )
        return self._decoded[place]

    def _read_frames(self, path: str, most: int) -> np.ndarray:
        """They are counted first."""
        with open_sound_file(path) as file:
            count = min(file.frames * file.channels, most)
            room = _DECODED_PER_FILE_BYTE * self.size + _SPARE_DECODED - sum(map(len, self._decoded.values()))
            if count > min(room, _LONGEST_DECODED):
                raise self.damaged("its samples unpack to far more sound than a font of its size holds")
            return file.read(count // file.channels, "float32", always_2d=True)

    def _digest(self, tables: Chunk, samples: Chunk) -> str:
        first_samples = self._data[samples.start : min(samples.end, samples.start + _DIGESTED_SAMPLE_BYTES)]
        return hashlib.sha256(self._bytes(tables) + first_samples).hexdigest()

    def _bytes(self, chunk: Chunk) -> bytes:
        return self._data[chunk.start : chunk.end]

    def _chunks(self, position: int, end: int) -> Iterator[Chunk]:
        while position + 8 <= end:
            name, size = struct.unpack("<4sI", self._data[position : position + 8])
            start, position = position + 8, position + 8 + size
            if position > end:
                raise self.damaged("it is cut short, or a chunk's length is wrong")
            if name == b"LIST" and size >= 4:
                name, start = self._data[start : start + 4], start + 4
            yield Chunk(name.decode("latin-1"), start, position)
            if size % 2 and not self._is_chunk(position, end):  # SF3 writers leave the pad byte out
                position += 1

    def _is_chunk(self, position: int, end: int) -> bool:
        head = self._data[position : position + 8]
        return bool(_CHUNK_NAME.match(head)) and position + 8 + int.from_bytes(head[4:], "little") <= end

    def _named_chunks(self, position: int, end: int, wanted: set[str] | None = None) -> dict[str, Chunk]:
        """The first of each name. What follows the `wanted` ones is not read, so it may be junk."""
        chunks: dict[str, Chunk] = {}
        for chunk in itertools.islice(self._chunks(position, end), MAX_SIBLINGS):
            chunks.setdefault(chunk.name, chunk)
            if wanted and wanted <= chunks.keys():
                break
        return chunks


@functools.lru_cache(256)
def _tell_once(path: str, stamp: object, fault: str) -> None:
    """A font is opened again for each stack that it is in."""
    logging.getLogger("emu").warning("%s: %s", path, fault)
