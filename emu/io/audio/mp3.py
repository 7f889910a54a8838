"""An MP3 stream from LAME, behind its tag and a frame that tells players its length and where to seek.

libsndfile has the same encoder, but its wheels' build takes nearly three times as long.
"""

import os
import struct
from typing import BinaryIO

import lameenc
import numpy as np

from emu.io.audio.encoders import Encoding, to_integers
from emu.io.audio.limits import BEST_QUALITY
from emu.io.audio.tags import Tags

_DELAY = 576
"""LAME puts this many samples before the sound, and at least as many after it."""
_LOWEST_MPEG_1_RATE = 32000
_BIT_RATE_INDEX = 8
"""Of the Xing frame: 112 kbit/s in MPEG-1, and 64 in MPEG-2 and 2.5."""
_ALL_FIELDS, _VBR = 0x0F, 4


class Mp3Stream:
    def __init__(self, file: BinaryIO, encoding: Encoding, tags: Tags) -> None:
        self._file, self._start, self._header = file, file.write(tags.id3()), b""
        is_mpeg_1 = encoding.rate >= _LOWEST_MPEG_1_RATE
        self._frame_samples, self._side_bytes, bit_rate = (1152, 32, 112_000) if is_mpeg_1 else (576, 17, 64_000)
        self._xing_bytes = file.write(bytes(self._frame_samples // 8 * bit_rate // encoding.rate))
        self._samples, self._bytes = [0], [self._xing_bytes]  # in all, after each piece
        self._lame = lameenc.Encoder()
        self._lame.silence()
        self._lame.set_in_sample_rate(encoding.rate)
        self._lame.set_out_sample_rate(encoding.rate)
        self._lame.set_vbr(lameenc.VBR_MTRH)
        self._lame.set_vbr_quality(min(BEST_QUALITY - encoding.chosen_quality, 9))

    def write(self, audio: np.ndarray) -> None:
        self._add(len(audio), self._lame.encode(to_integers(audio, 16, "<i2").tobytes()))

    def _add(self, samples: int, data: bytes) -> None:
        self._header += data[: 4 - len(self._header)]
        self._samples.append(self._samples[-1] + samples)
        self._bytes.append(self._bytes[-1] + self._file.write(data))

    def checkpoint(self) -> None:
        if self._header:
            self._file.seek(self._start)
            self._file.write(self._xing_frame())
            self._file.seek(0, os.SEEK_END)

    def finish(self) -> None:
        self._add(0, self._lame.flush())
        self.checkpoint()

    def _xing_frame(self) -> bytes:
        """A silent frame with a table of contents, and LAME's note of the samples to drop at each end."""
        samples, size, header = self._samples[-1], self._bytes[-1], bytearray(self._header)
        frames = -(-(samples + 2 * _DELAY) // self._frame_samples)
        ends = _DELAY << 12 | frames * self._frame_samples - samples - _DELAY
        places = np.interp(np.arange(100) * samples / 100, self._samples, self._bytes) * 255 / size
        header[2] = _BIT_RATE_INDEX << 4 | header[2] & 0x0C  # the rest of this byte is the sample rate
        frame = bytes(header) + bytes(self._side_bytes)
        frame += struct.pack(">4s3I100s4x", b"Xing", _ALL_FIELDS, frames, size, places.astype(np.uint8).tobytes())
        frame += struct.pack(">9sB11x3s4xI2x", b"LAME3.100", _VBR, ends.to_bytes(3), size)
        return (frame + _crc_16(frame).to_bytes(2)).ljust(self._xing_bytes, b"\0")


def _crc_16(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return crc
