"""Copies samples out of their fonts as padded waves (see `zones`), once each."""

import struct
from typing import NamedTuple

import attrs
import numpy as np

from emu.storage.cache import entry_name, read, write
from emu.waves.formats.sample_bank import SampleBank, SampleHeader
from emu.waves.regions import Sample
from emu.waves.tone import Tone, coloured, doubled
from emu.waves.zones import LEAD, PADDING

_EMPHASIS_TAPS = 6
_MAX_FRAMES = 2**30
_WAVE_BYTES_PER_FILE_BYTE, _SPARE_BYTES = 64, 64 << 20
"""How much of a font may be copied out. Only zones that cut one sample in countless ways reach it."""
_KEPT_WAVE = struct.Struct("iidq")
"""What precedes a wave's frames on disk: its end, its loop's length, its gain, and how many frames it has."""


class Wave(NamedTuple):
    frames: np.ndarray
    low_bytes: np.ndarray | None
    end: int
    loop_length: int
    gain: float = 1.0  # brings it back to its level, if it was made quieter to fit in 16 bits
    name: str = ""  # of its entry in the cache

    @property
    def size(self) -> int:
        return self.frames.nbytes * (1 if self.low_bytes is None else 2)

    @property
    def row(self) -> tuple[int, int, int, int]:
        """As a zone holds it."""
        low_address = 0 if self.low_bytes is None else self.low_bytes.ctypes.data
        return self.frames.ctypes.data, low_address, self.end, self.loop_length


class Waves:
    def __init__(self) -> None:
        self.kept: dict[str, Wave] = {}  # those that are also on the disk, by name
        self.kept_bytes = 0
        self._waves: dict[Sample, Wave | None] = {}
        self._bytes: dict[SampleBank, int] = {}

    def wave(self, sample: Sample) -> Wave | None:
        """None for a sample with nothing in it."""
        if sample not in self._waves:
            name = entry_name("wave", identity(sample))
            wave = self.named(name) or (_with_tone(sample, sample.tone) if sample.tone else _prepare(sample))
            self._waves[sample] = wave and wave._replace(name=name)
            if wave and (font := sample.font):
                self._bytes[font] = self._bytes.get(font, 0) + wave.frames.nbytes
                if self._bytes[font] > _WAVE_BYTES_PER_FILE_BYTE * font.size + _SPARE_BYTES:
                    raise font.damaged("its zones ask for far more sound than it holds")
        return self._waves[sample]

    def keep(self, wave: Wave) -> None:
        """Write it to the disk, unless it is there."""
        if wave.name not in self.kept:
            head = _KEPT_WAVE.pack(wave.end, wave.loop_length, wave.gain, len(wave.frames))
            write(wave.name, [head, wave.frames.data, b"" if wave.low_bytes is None else wave.low_bytes.data])
            self._note(wave)

    def named(self, name: str) -> Wave | None:
        """One that this or an earlier run has kept."""
        if name not in self.kept and (data := read(name)):
            end, loop_length, gain, count = _KEPT_WAVE.unpack_from(data)
            words = np.frombuffer(data, np.int16, offset=_KEPT_WAVE.size)
            self._note(Wave(words[:count], words[count:] if len(words) > count else None, end, loop_length, gain, name))
        return self.kept.get(name)

    def _note(self, wave: Wave) -> None:
        self.kept[wave.name] = wave
        self.kept_bytes += wave.size


def _loop(font: SampleBank, header: SampleHeader, sample: Sample, start: int, end: int) -> tuple[int, int]:
    """Where a sample loops, repaired as FluidSynth does it: a point outside the sample goes to that end of it."""
    most = end + 1  # some editors give a sample's last frame as its end, and not the one after it
    first, last = sorted((header.loop_start, header.loop_end))
    first = (first if start <= first <= end else start) + sample.loop_start_offset
    last = (last if start < last <= most else end) + sample.loop_end_offset
    first, last = sorted(max(point, start) if point <= most else end for point in (first, last))
    if (first, last) != (header.loop_start + sample.loop_start_offset, header.loop_end + sample.loop_end_offset):
        font.warn("loops that are backwards or outside their samples have been repaired")
    return first, last


def _prepare(sample: Sample) -> Wave | None:
    if sample.doublings and (plain := _prepare(attrs.evolve(sample, doublings=sample.doublings - 1))):
        body = doubled(plain.frames[LEAD:])[: 2 * plain.end]
        return _fitted(body, 2 * plain.loop_length, plain.gain)
    looped = sample.looped and not sample.backwards
    if sample.font and isinstance(sample.source, SampleHeader):
        frames, low, start, end = sample.font.frames(sample.source)
        loop_start, loop_end = _loop(sample.font, sample.source, sample, start, end) if looped and end else (0, 0)
        end += min(sample.end_offset, 0)
    else:
        from emu.waves.synthesis import synthesise

        frames, low = synthesise(str(sample.source)), None
        start, end, loop_start, loop_end = 0, len(frames), 0, len(frames)
    loop_end, loop_length = min(loop_end, start + len(frames), start + _MAX_FRAMES), 0
    if looped and loop_end - loop_start >= 2:
        end, loop_length = loop_end, loop_end - loop_start
    end = min(end, start + _MAX_FRAMES)
    if end - start < 2:
        return None

    def padded(source: np.ndarray) -> np.ndarray:
        return _padded(source[: end - start][:: -1 if sample.backwards else 1], loop_length)

    if sample.emphasis:
        # The loop moves on by the filter's length, so that both of its ends have the same past.
        return Wave(_emphasised(padded(frames), sample.emphasis), None, end - start + _EMPHASIS_TAPS, loop_length)
    return Wave(padded(frames), None if low is None else padded(low), end - start, loop_length)


def _padded(body: np.ndarray, loop_length: int) -> np.ndarray:
    room = PADDING + _EMPHASIS_TAPS
    result = np.zeros(LEAD + len(body) + room, np.int16)
    result[LEAD : LEAD + len(body)] = body
    if loop_length:
        result[-room:] = np.tile(body[-loop_length:][:room], -(-room // loop_length))[:room]
    return result


def identity(sample: Sample) -> tuple[object, ...]:
    """The same in every run, for as long as its font is."""
    return sample.font and sample.font.fingerprint, *attrs.astuple(sample, recurse=False)[1:]


def _with_tone(sample: Sample, tone: Tone) -> Wave | None:
    plain = _prepare(attrs.evolve(sample, tone=None))
    if not plain:
        return None
    return _fitted(
        coloured(plain.frames[LEAD : LEAD + plain.end], plain.loop_length, tone), plain.loop_length, plain.gain
    )


def _fitted(body: np.ndarray, loop_length: int, gain: float) -> Wave:
    excess = max(float(np.abs(body).max()) / 32767, 1)
    return Wave(_padded(np.rint(body / excess), loop_length), None, len(body), loop_length, gain * excess)


def _emphasised(frames: np.ndarray, amount: float) -> np.ndarray:
    window = np.hanning(_EMPHASIS_TAPS + 3)[1:-1]
    taps = -amount * window / window.sum()
    taps[_EMPHASIS_TAPS // 2] += 1 + amount
    bright = np.convolve(frames, taps)[: len(frames)]
    return (bright * min(1, 32767 / max(np.abs(bright).max(), 1))).astype(np.int16)
