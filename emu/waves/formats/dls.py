"""A Downloadable Sounds bank, of level 1 or 2: its instruments, their regions, and its pool of waves."""

import itertools
import struct
from typing import NamedTuple

import numpy as np

from emu.waves.formats.conditions import holds
from emu.waves.formats.connections import MAX_CONNECTIONS, Connection, articulate, read_connections
from emu.waves.formats.font import PERCUSSION, Font, Slot, plain_name
from emu.waves.formats.sample_bank import MAX_SIBLINGS, Chunk, FontFile, Frames, SampleHeader
from emu.waves.regions import DEFAULTS, MAX_REGIONS, Region, Sample, sample_tuning

_MAX_INSTRUMENTS = 16384
_IS_KIT = 1 << 31
_XG_KIT_BANKS = (126, 127)
_GM2_MELODIC_BANK = 121
_MULTICHANNEL = 2
_PAN_OF_CHANNEL = {1: -500.0, 2: 500.0}
_PLAIN_FORMAT = (1, 1, 16)
"""PCM, one channel, 16 bits."""


class _WaveSample(NamedTuple):
    """A wsmp chunk. A region's replaces its wave's."""

    root_key: int = 60
    cents: int = 0
    gain: float = 0.0  # centibels
    loop: tuple[int, int] | None = None
    loops_until_release: bool = False


class _Wave(NamedTuple):
    format: Chunk
    data: Chunk
    sample: _WaveSample


class Dls(Font):
    noun, kind = "DLS bank", "DLS"

    def __init__(self, path: str, data: bytes | FontFile, stamp: object) -> None:
        super().__init__(path, data, stamp)
        parts = self._named_chunks(12, len(data), wanted={"lins", "ptbl", "wvpl"})
        if not {"lins", "ptbl", "wvpl"} <= parts.keys():
            raise self.damaged("its instruments, its waves or their table are missing")
        self._pool, self._cues = parts["wvpl"], self._read_cues(parts["ptbl"])
        self._waves: dict[int, _Wave | None] = {}
        lists = self._members(parts["lins"], ("ins ",), _MAX_INSTRUMENTS, "instruments")
        self._instruments = [self._parts(each) for each in lists]
        self.presets = self._place_instruments()
        if not self.presets:
            raise self.damaged("it has no instruments")
        self.digest = self._digest(parts["lins"], self._pool)

    def _fields(self, parts: dict[str, Chunk], name: str, layout: str, offset: int = 0) -> tuple[int, ...]:
        if name not in parts or parts[name].start + offset + struct.calcsize(layout) > parts[name].end:
            raise self.damaged(f"a {name.strip()} chunk is missing or too short")
        start = parts[name].start + offset
        return struct.unpack(layout, self._data[start : start + struct.calcsize(layout)])

    def _parts(self, owner: Chunk) -> dict[str, Chunk]:
        return self._named_chunks(owner.start, owner.end)

    def _members(self, owner: Chunk, names: tuple[str, ...], most: int, noun: str) -> list[Chunk]:
        chunks = list(itertools.islice(self._chunks(owner.start, owner.end), most + 1))
        if len(chunks) > most:
            raise self.damaged(f"it has a list of more than {most} {noun}")
        return [chunk for chunk in chunks if chunk.name in names]

    def _is_for_us(self, parts: dict[str, Chunk]) -> bool:
        return "cdl " not in parts or holds(self._bytes(parts["cdl "]))

    def _read_cues(self, table: Chunk) -> np.ndarray:
        size, count = self._fields({"ptbl": table}, "ptbl", "<2I")
        if table.start + size + 4 * count > table.end:
            raise self.damaged("its table of waves is cut short")
        return np.frombuffer(self._bytes(table), "<u4", count, size)

    def _place_instruments(self) -> dict[Slot, int]:
        """A font has one bank number, so the LSB goes in its high byte. Of twins, the first in the lowest bank wins."""
        headers = [(*self._fields(parts, "insh", "<4x2I"), index) for index, parts in enumerate(self._instruments)]
        presets: dict[Slot, int] = {}
        for locale, program, index in sorted(headers):
            if self._is_for_us(self._instruments[index]):
                for bank in _banks(locale):
                    presets.setdefault((bank, program & 127), index)
        return presets

    def preset_name(self, bank: int, program: int) -> str:
        info = self._instruments[self.presets[bank, program]].get("INFO")
        name = self._parts(info).get("INAM") if info else None
        return plain_name(self._bytes(name)[:64]) if name else ""

    def regions(self, bank: int, program: int) -> list[Region]:
        instrument = self._instruments[self.presets[bank, program]]
        if "lrgn" not in instrument:
            return []
        shared = self._connections(instrument)
        lists = map(self._parts, self._members(instrument["lrgn"], ("rgn ", "rgn2"), MAX_REGIONS, "regions"))
        return list(filter(None, (self._region(parts, shared) for parts in lists if self._is_for_us(parts))))

    def _connections(self, owner: dict[str, Chunk]) -> list[Connection]:
        """Those of level 1 and then, so that they win, those of level 2."""
        lists = [
            owner[name] for name in ("lart", "lar2") if name in owner and self._is_for_us(self._parts(owner[name]))
        ]
        connections: list[Connection] = []
        for each in lists:
            for chunk in self._members(each, ("art1", "art2"), MAX_SIBLINGS, "articulations"):
                size, count = self._fields({chunk.name: chunk}, chunk.name, "<2I")
                if len(connections) + count > MAX_CONNECTIONS or chunk.start + size + 12 * count > chunk.end:
                    raise self.damaged("an articulation is cut short, or has too many connections")
                connections += read_connections(self._data[chunk.start + size : chunk.start + size + 12 * count])
        return connections

    def _region(self, parts: dict[str, Chunk], shared: list[Connection]) -> Region | None:
        low_key, high_key, softest, hardest, key_group = self._fields(parts, "rgnh", "<4H2xH")
        options, channel, cue = self._fields(parts, "wlnk", "<H2x2I")
        keys = low_key, min(high_key, 127)
        velocities = softest, min(hardest, 127) or 127  # level 1 has no velocity ranges, and may leave them at 0
        wave = self._wave(cue)
        if not wave or keys[0] > keys[1] or velocities[0] > velocities[1]:
            return None
        own = self._wave_sample(parts) if "wsmp" in parts else wave.sample
        (rate,) = self._fields({"fmt ": wave.format}, "fmt ", "<4xI")
        header = SampleHeader(b"", 0, 0, *(own.loop or (0, 0)), rate, 60, 0, link=cue, kind=0)
        region = Region(Sample(self, header, bool(own.loop)), dict(DEFAULTS), keys=keys, velocities=velocities)
        region.root_key, region.loops_until_release = own.root_key, own.loops_until_release
        region.exclusive_class = key_group
        articulate(region, shared + self._connections(parts))
        region.settings["tune"] += own.cents + sample_tuning(self, header)
        region.settings["attenuation"] = max(region.settings["attenuation"] - own.gain, 0.0)
        if options & _MULTICHANNEL:
            region.settings["pan"] = _PAN_OF_CHANNEL.get(channel, region.settings["pan"])
        return region

    def _wave_sample(self, parts: dict[str, Chunk]) -> _WaveSample:
        size, root_key, cents, gain, loops = self._fields(parts, "wsmp", "<IHhi4xI")
        sample = _WaveSample(root_key if root_key <= 127 else 60, cents, gain / 65536)
        if not loops:
            return sample
        kind, start, length = self._fields(parts, "wsmp", "<4x3I", size)
        return sample._replace(loop=(start, start + length), loops_until_release=kind != 0) if length else sample

    def _wave(self, cue: int) -> _Wave | None:
        if cue not in self._waves:
            start = self._pool.start + int(self._cues[cue]) if cue < len(self._cues) else self._pool.end
            is_wave = self._is_chunk(start, self._pool.end) and self._data[start + 8 : start + 12] in (b"wave", b"WAVE")
            parts = self._named_chunks(start + 12, next(self._chunks(start, self._pool.end)).end) if is_wave else {}
            if {"fmt ", "data"} <= parts.keys():
                sample = self._wave_sample(parts) if "wsmp" in parts else _WaveSample()
                self._waves[cue] = _Wave(parts["fmt "], parts["data"], sample)
            else:
                self._waves[cue] = None
                self.warn("regions whose wave is missing cannot be played")
        return self._waves[cue]

    def frames(self, header: SampleHeader) -> Frames:
        wave = self._wave(header.link)
        assert wave
        if self._fields({"fmt ": wave.format}, "fmt ", "<2H10xH") == _PLAIN_FORMAT:
            frames = np.frombuffer(self._bytes(wave.data), "<i2", (wave.data.end - wave.data.start) // 2)
        else:
            body = b"WAVE" + b"".join(_chunk(each.name, self._bytes(each)) for each in (wave.format, wave.data))
            frames = self._decode(wave.data[1:], _chunk("RIFF", body))
        if not len(frames):
            self.warn("waves that are empty or in an unknown format are silent")
        return Frames(frames, None, 0, len(frames))


def _banks(locale: int) -> tuple[int, ...]:
    """Mobile banks number theirs as General MIDI 2 does. An XG kit also stands in for a lacking GS one."""
    msb, lsb = locale >> 8 & 127, locale & 127
    if locale & _IS_KIT:
        return (msb, PERCUSSION) if msb in _XG_KIT_BANKS else (PERCUSSION,)
    bank = msb | lsb << 8
    return (bank, 0) if bank == _GM2_MELODIC_BANK else (bank,)


def _chunk(name: str, data: bytes) -> bytes:
    return name.encode() + len(data).to_bytes(4, "little") + data + bytes(len(data) % 2)
