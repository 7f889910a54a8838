"""FLAC, Ogg and MP3, through libsndfile."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import BinaryIO, TypeVar

import numpy as np
import soundfile

from emu.io.audio.encoders import USUAL_QUALITY, Encoding, to_integers
from emu.io.audio.id3 import title_tag
from emu.io.audio.limits import BEST_QUALITY
from emu.storage.files import Draft, Take

_FLAC_BLOCK_SIZE_AT, _FLAC_LENGTH_AT, _FLAC_LENGTH_BITS = 10, 18, 36
"""In STREAMINFO. The length in frames is the low bits of eight bytes."""

Answer = TypeVar("Answer")


class _Guarded:
    """A file for libsndfile, which cannot pass an exception on from a callback. The first error is kept for later.

    It starts after `prefix`, of which libsndfile knows nothing.
    """

    def __init__(self, file: BinaryIO, prefix: bytes) -> None:
        self.file, self._origin = file, file.write(prefix)
        self.error: OSError | None = None

    def _try(self, otherwise: Answer, method: Callable[..., Answer], *arguments: object) -> Answer:
        try:
            return otherwise if self.error else method(*arguments)
        except OSError as error:
            self.error = error
            return otherwise

    def write(self, data: bytes) -> int:
        return self._try(len(data), self.file.write, data)

    def read(self, size: int) -> bytes:
        return self._try(b"", self.file.read, size)

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._try(self._origin, self.file.seek, offset + self._origin * (whence == 0), whence) - self._origin

    def tell(self) -> int:
        return self._try(self._origin, self.file.tell) - self._origin


class SndfileEncoder:
    """It works in a thread of its own: on another core, and out of reach of Ctrl-C, which a callback would swallow."""

    def __init__(self, draft: Draft, encoding: Encoding, title: str) -> None:
        self.draft, self.encoding, self.title, self._frames = draft, encoding, title, 0
        tag = title_tag(title) if title and encoding.format == "mp3" else b""
        self._file = _Guarded(draft.file if draft.can_rewind else tempfile.TemporaryFile(), tag)  # noqa: SIM115
        self._thread, self._last = ThreadPoolExecutor(1), Future[None]()
        self._last.set_result(None)
        self._sound: soundfile.SoundFile | None = None
        self._begin(self._open)

    def _begin(self, action: Callable[[], None]) -> None:
        self._wait()
        self._last = self._thread.submit(action)

    def _wait(self) -> None:
        try:
            self._last.result()
        except (RuntimeError, ValueError) as error:
            raise self._file.error or OSError(f"libsndfile cannot encode {self.encoding.format}: {error}") from None
        if self._file.error:
            raise self._file.error

    def _open(self) -> None:
        kind = self.encoding.format
        subtype = {"flac": f"PCM_{self.encoding.bits}", "ogg": "VORBIS", "mp3": "MPEG_LAYER_III"}[kind]
        options: dict[str, float | str] = {}
        if kind == "mp3" and isinstance(self.draft, Take):  # until it is finished, readers go by its first bit rate
            options["bitrate_mode"] = "CONSTANT"
        if kind in USUAL_QUALITY:
            quality = USUAL_QUALITY[kind] if self.encoding.quality is None else self.encoding.quality
            options["compression_level"] = min(1 - quality / BEST_QUALITY, 0.99)  # LAME refuses 1
        self._sound = soundfile.SoundFile(self._file, "w", self.encoding.rate, 2, subtype, format=kind, **options)
        if self.title and kind != "mp3":
            self._sound.title = self.title

    def _encode(self, audio: np.ndarray) -> None:
        for start in range(0, len(audio), 16384):  # libsndfile's Vorbis encoder takes its buffers from the stack
            piece = audio[start : start + 16384].clip(-1, 1)
            if self.encoding.format == "flac":
                bits = int(self.encoding.bits)
                piece = to_integers(piece, bits, "int32") << 32 - bits
            assert self._sound is not None
            self._sound.write(piece)

    def _close(self) -> None:
        if self._sound is not None:
            self._sound.close()

    def write(self, audio: np.ndarray) -> None:
        self._frames += len(audio)
        self._begin(lambda: self._encode(audio))

    def checkpoint(self) -> None:
        """Make the file play as it stands. Ogg and MP3 always do; not every reader opens FLAC of unknown length."""
        self._wait()
        if self.encoding.format == "flac" and self.draft.can_rewind and self._frames:
            file = self.draft.file
            file.seek(_FLAC_BLOCK_SIZE_AT)
            block = int.from_bytes(file.read(2))
            encoded = (self._frames - 1) // block * block  # libFLAC keeps a block until a frame follows it
            file.seek(_FLAC_LENGTH_AT)
            fields = int.from_bytes(file.read(8)) >> _FLAC_LENGTH_BITS << _FLAC_LENGTH_BITS
            file.seek(_FLAC_LENGTH_AT)
            file.write((fields | encoded).to_bytes(8))
            file.seek(0, os.SEEK_END)

    def finish(self) -> None:
        if not self._frames:  # with no frames at all, libsndfile writes no header either
            self.write(np.zeros((1, 2), np.float32))
        self._begin(self._close)
        self._wait()
        if not self.draft.can_rewind:
            with self._file.file as file:
                file.seek(0)
                shutil.copyfileobj(file, self.draft.file)

    def abandon(self) -> None:
        self._file.error = self._file.error or OSError("abandoned")
        with contextlib.suppress(RuntimeError):  # it has been abandoned before
            self._thread.submit(self._close)
        self._thread.shutdown()
