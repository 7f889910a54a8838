"""FLAC and Ogg through libsndfile, and the thread in which they and MP3 are encoded."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import BinaryIO

import numpy as np

from emu.io.audio.encoders import Encoding, to_integers
from emu.io.audio.limits import BEST_QUALITY
from emu.io.audio.mp3 import Mp3Stream
from emu.io.audio.tags import Tags
from emu.storage.files import Draft
from emu.storage.sound_files import open_sound_file

_PIECE_FRAMES = 16384
"""libsndfile's Vorbis encoder takes its buffers from the stack."""
_FLAC_BLOCK_SIZE_AT, _FLAC_LENGTH_AT, _FLAC_LENGTH_BITS = 10, 18, 36
"""In STREAMINFO. The length in frames is the low bits of eight bytes."""


class CompressedEncoder:
    """It works in a thread of its own, on another core. A pipe gets the file once it is whole."""

    def __init__(self, draft: Draft, encoding: Encoding, tags: Tags) -> None:
        self._draft, self._file, self._is_empty = draft, draft.file, True
        with contextlib.ExitStack() as stack:
            if not draft.can_rewind:
                folder = stack.enter_context(tempfile.TemporaryDirectory())
                self._file = stack.enter_context(open(os.path.join(folder, "sound"), "x+b"))
            self._stream = (Mp3Stream if encoding.format == "mp3" else _SndfileStream)(self._file, encoding, tags)
            stack.callback(self._stream.close)
            self._thread = stack.enter_context(ThreadPoolExecutor(1))
            self._closing = stack.pop_all()
        self._wait: Callable[[], None] = lambda: None

    def write(self, audio: np.ndarray) -> None:
        self._is_empty &= not len(audio)
        self._wait()
        self._wait = self._thread.submit(self._encode, audio).result

    def _encode(self, audio: np.ndarray) -> None:
        for start in range(0, len(audio), _PIECE_FRAMES):
            self._stream.write(audio[start : start + _PIECE_FRAMES])

    def checkpoint(self) -> None:
        """Make the file play as it stands."""
        self._wait()
        self._stream.checkpoint()

    def finish(self) -> None:
        if self._is_empty:  # with no frames at all, no encoder writes a header either
            self.write(np.zeros((1, 2), np.float32))
        self._wait()
        self._stream.finish()
        if not self._draft.can_rewind:
            self._file.seek(0)
            shutil.copyfileobj(self._file, self._draft.file)

    def abandon(self) -> None:
        with contextlib.suppress(OSError, RuntimeError):
            self._closing.close()


class _SndfileStream:
    def __init__(self, file: BinaryIO, encoding: Encoding, tags: Tags) -> None:
        self._path, self._encoding = file.name, encoding
        is_flac = encoding.format == "flac"
        subtype = f"PCM_{encoding.bits}" if is_flac else "VORBIS"
        level = None if is_flac else 1 - encoding.chosen_quality / BEST_QUALITY
        with self._explained():
            self._sound = open_sound_file(
                self._path, "w", encoding.rate, 2, subtype, format=encoding.format, compression_level=level
            )
            for name, text in tags.texts().items():
                setattr(self._sound, name, text)

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        """libsndfile does not say why it could not write, so a write of our own finds out."""
        try:
            yield
        except (RuntimeError, ValueError, AssertionError) as error:
            with open(self._path, "ab") as file:
                file.write(bytes(65536))
            raise OSError(f"libsndfile cannot encode {self._encoding.format}: {error}") from None

    def write(self, audio: np.ndarray) -> None:
        bits = int(self._encoding.bits) if self._encoding.format == "flac" else 0
        with self._explained():
            self._sound.write(to_integers(audio, bits, "int32") << 32 - bits if bits else audio.clip(-1, 1))

    def checkpoint(self) -> None:
        """Ogg always plays as it stands, but not every reader opens FLAC of unknown length."""
        if self._encoding.format == "flac" and self._sound.frames:
            with open(self._path, "r+b") as file:
                head = file.read(_FLAC_LENGTH_AT + 8)
                block = int.from_bytes(head[_FLAC_BLOCK_SIZE_AT:][:2])
                encoded = (self._sound.frames - 1) // block * block  # libFLAC keeps a block until a frame follows it
                fields = int.from_bytes(head[_FLAC_LENGTH_AT:]) >> _FLAC_LENGTH_BITS << _FLAC_LENGTH_BITS
                file.seek(_FLAC_LENGTH_AT)
                file.write((fields | encoded).to_bytes(8))

    def finish(self) -> None:
        """libsndfile does not tell of a failure to write the end, so the length is read back."""
        with self._explained():
            frames = self._sound.frames
            self.close()
            with open_sound_file(self._path) as written:
                if written.frames != frames:
                    raise ValueError("its end is missing")

    def close(self) -> None:
        self._sound.close()
