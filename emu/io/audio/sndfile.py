"""A FLAC or Ogg stream, through libsndfile."""

import contextlib
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from emu.io.audio.encoders import Encoding, to_integers
from emu.io.audio.limits import BEST_QUALITY
from emu.io.audio.tags import Tags
from emu.storage.sound_files import open_sound_file

_FLAC_BLOCK_SIZE_AT, _FLAC_LENGTH_AT, _FLAC_LENGTH_BITS = 10, 18, 36
"""In STREAMINFO. The length in frames is the low bits of eight bytes."""


class SndfileStream:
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
