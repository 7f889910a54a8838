"""The encodings of an audio file, and the WAV stream, which is ours so that it can go down a pipe."""

import os
import struct

import attrs
import numpy as np

from emu.device.arguments import one_of, real
from emu.errors import OutputError
from emu.io.audio.limits import BEST_QUALITY, BITS, FORMATS
from emu.io.audio.tags import Tags
from emu.memory.models import SAMPLE_RATE
from emu.play.options import checked_rate
from emu.storage.files import STDOUT, Draft

USUAL_QUALITY = {"ogg": 7, "mp3": 10}
"""Vorbis's -q 7 and LAME's -V 0."""

_MP3_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)
_FINEST_FLAC_RATE = 65535
"""A frame's header gives the rate in 16 bits: in Hz up to here, and then in tens."""
_UNKNOWN_SIZE = 0xFFFFFFFF


def _format(name: str) -> str:
    return one_of("format", name, FORMATS)


def _bits(bits: int | str) -> str:
    return one_of("bits", str(bits), BITS)


@attrs.frozen
class Encoding:
    format: str = attrs.field(default="wav", converter=_format)
    bits: str = attrs.field(default="16", converter=_bits)
    rate: int = attrs.field(default=SAMPLE_RATE, converter=checked_rate)
    quality: float | None = None  # of Ogg or MP3, if not the usual

    def __attrs_post_init__(self) -> None:
        if self.quality is not None:
            real("quality", self.quality, 0, BEST_QUALITY, "points")
            if self.format not in USUAL_QUALITY:
                raise ValueError(f"{self.format.upper()} loses nothing, so it has no quality; that is for Ogg and MP3")
        if self.format == "flac" and self.rate > _FINEST_FLAC_RATE and self.rate % 10:
            raise ValueError(f"above {_FINEST_FLAC_RATE} Hz a FLAC rate must be a multiple of 10, not {self.rate}")
        if self.format == "flac" and self.bits == "float":
            raise ValueError("FLAC holds 16 or 24 bits; use WAV for float")
        if self.format == "mp3" and self.rate not in _MP3_RATES:
            raise ValueError(f"MP3 has no rate of {self.rate} Hz; choose from {', '.join(map(str, _MP3_RATES))}")

    @property
    def chosen_quality(self) -> float:
        return USUAL_QUALITY[self.format] if self.quality is None else self.quality

    @property
    def clips(self) -> bool:
        return self.bits != "float" or self.format != "wav"

    @property
    def faintest(self) -> float:
        """What is below this is silence."""
        return 2.0 ** -(16 if self.bits == "16" else 24 if self.clips else 64)


def format_of(path: str, chosen: str | None = None) -> str:
    """By the extension. A pipe or a device needs none."""
    extension = os.path.splitext(path)[1][1:].lower()
    if extension in FORMATS:
        if chosen and chosen != extension:
            raise OutputError(f"{path}: the name says {extension}, but the format asked for is {chosen}")
        return extension
    if chosen or path == STDOUT or (os.path.exists(path) and not os.path.isfile(path)):
        return chosen or "wav"
    raise OutputError(f"{path}: cannot tell the format; end the name in {', '.join('.' + each for each in FORMATS)}")


def to_integers(audio: np.ndarray, bits: int, dtype: str) -> np.ndarray:
    top = 2 ** (bits - 1)
    scaled = audio * np.float32(top)
    return np.clip(np.rint(scaled, out=scaled), -top, top - 1, out=scaled).astype(dtype)


class WavStream:
    """A file that may pass 4 GB gets room in its header, and becomes RF64 if it does."""

    def __init__(self, draft: Draft, encoding: Encoding, most_frames: int, tags: Tags) -> None:
        self.draft, self.encoding, self.size, self._tags = draft, encoding, 0, tags.riff_list()
        self.frame_bytes = 2 * {"16": 2, "24": 3, "float": 4}[encoding.bits]
        self.roomy = draft.can_rewind and most_frames * self.frame_bytes > _UNKNOWN_SIZE - 128 - len(self._tags)
        draft.file.write(self._header(None))

    def _header(self, size: int | None) -> bytes:
        rate, is_float, frames = self.encoding.rate, self.encoding.bits == "float", (size or 0) // self.frame_bytes
        form = struct.pack(
            "<HHIIHH", 3 if is_float else 1, 2, rate, rate * self.frame_bytes, self.frame_bytes, 4 * self.frame_bytes
        )
        chunks = b"fmt " + struct.pack("<I", 16 + 2 * is_float) + form
        if is_float:
            chunks += b"\0\0fact" + struct.pack("<II", 4, min(frames, _UNKNOWN_SIZE))
        chunks += self._tags
        total = 12 + len(chunks) + 36 * self.roomy + (size or 0)
        is_large = total > _UNKNOWN_SIZE
        if self.roomy:
            chunks = struct.pack("<4sIQQQI", b"ds64" if is_large else b"JUNK", 28, total, size or 0, frames, 0) + chunks
        total, size = (_UNKNOWN_SIZE, _UNKNOWN_SIZE) if size is None or is_large else (total, size)
        head = struct.pack("<4sI4s", b"RF64" if is_large else b"RIFF", total, b"WAVE")
        return head + chunks + struct.pack("<4sI", b"data", size)

    def write(self, audio: np.ndarray) -> None:
        if self.encoding.bits == "24":
            samples = np.ascontiguousarray(to_integers(audio, 24, "<i4").view(np.uint8).reshape(-1, 4)[:, :3])
        elif self.encoding.bits == "16":
            samples = to_integers(audio, 16, "<i2")
        else:
            samples = np.ascontiguousarray(audio, "<f4")
        self.size += self.draft.file.write(samples.reshape(-1).data)

    def checkpoint(self) -> None:
        """Make the file play as it stands."""
        if self.draft.can_rewind:
            self.draft.file.seek(0)
            self.draft.file.write(self._header(self.size))
            self.draft.file.seek(0, os.SEEK_END)

    finish = checkpoint
