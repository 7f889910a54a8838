"""Opens a SoundFont 2 or 3 file: checks its structure, maps its samples, and reads its tables."""

import hashlib
import io
import itertools
import mmap
import os
import struct
from typing import NamedTuple

import numpy as np

from emu.errors import SoundFontError

_BAG = np.dtype([("generator", "<u2"), ("modulator", "<u2")])
_GENERATOR = np.dtype([("operator", "<u2"), ("amount", "<i2")])
_MODULATOR = np.dtype("<u2, <u2, <i2, <u2, <u2")
_TABLES = {
    "phdr": np.dtype([("name", "S20"), ("program", "<u2"), ("bank", "<u2"), ("bag", "<u2"), ("unused", "V12")]),
    "pbag": _BAG,
    "pmod": _MODULATOR,
    "pgen": _GENERATOR,
    "inst": np.dtype([("name", "S20"), ("bag", "<u2")]),
    "ibag": _BAG,
    "imod": _MODULATOR,
    "igen": _GENERATOR,
    "shdr": np.dtype("S20, <u4, <u4, <u4, <u4, <u4, u1, i1, <u2, <u2"),
}
_COMPRESSED, _IN_ROM = 0x10, 0x8000
_MAX_CHUNKS = 256
_MAX_FRAMES_PER_OGG_BYTE = 256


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


class Bag(NamedTuple):
    """A zone as the file has it."""

    generators: dict[int, int]
    modulators: dict[tuple[int, int, int, int], int]  # (source, target, amount source, transform) to amount


class SoundFont:
    def __init__(self, path: str) -> None:
        self.path = path
        self.name = os.path.basename(path)
        self._map = self._open()
        if self._map[:4] != b"RIFF" or self._map[8:12] != b"sfbk":
            raise SoundFontError(f"{path}: not a SoundFont")
        lists = self._chunks(12, len(self._map), wanted={"sdta", "pdta"})
        if not {"sdta", "pdta"} <= lists.keys():
            raise self.damaged("its samples or its presets are missing")
        self._samples, chunks = self._chunks(*lists["sdta"]), self._chunks(*lists["pdta"])
        self.tables = {name: self._table(name, chunks) for name in _TABLES}
        self._check_indices()
        rows = self.tables["phdr"][:-1]
        slots = list(zip(rows["bank"].tolist(), rows["program"].tolist(), strict=True))
        self.presets = {slot: index for index, slot in reversed(list(enumerate(slots)))}  # the first of twins wins
        if not self.presets or "smpl" not in self._samples:
            raise self.damaged("it has no presets or no samples")
        first, last = self._samples["smpl"]
        self.size = len(self._map)
        self.digest = hashlib.sha256(self._map[slice(*lists["pdta"])] + self._map[first : min(last, first + 65536)])

    def damaged(self, cause: str) -> SoundFontError:
        return SoundFontError(f"{self.path}: damaged SoundFont: {cause}")

    def _open(self) -> mmap.mmap:
        try:
            if os.path.exists(self.path) and not os.path.isfile(self.path):
                raise SoundFontError(f"{self.path}: not a SoundFont, but a folder or device")
            with open(self.path, "rb") as file:
                return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        except OSError as error:
            raise SoundFontError(f"{self.path}: cannot read the SoundFont: {error.strerror}") from None
        except ValueError:
            raise SoundFontError(f"{self.path}: not a SoundFont, but an empty file") from None

    def _chunks(self, position: int, end: int, wanted: set[str] | None = None) -> dict[str, tuple[int, int]]:
        """The start and end of each chunk's data by its ID, or for a LIST by its type."""
        chunks: dict[str, tuple[int, int]] = {}
        for _ in range(_MAX_CHUNKS):
            if position + 8 > end or (wanted and wanted <= chunks.keys()):
                break
            name, size = struct.unpack_from("<4sI", self._map, position)
            start, position = position + 8, position + 8 + size
            if position > end:
                raise self.damaged("it is cut short, or a chunk's length is wrong")
            if name == b"LIST":
                name, start = self._map[start : start + 4], start + 4
            chunks.setdefault(name.decode("latin-1"), (start, position))
            if size % 2 and self._map[position : position + 1] == b"\0":  # SF3 writers leave the pad byte out
                position += 1
        return chunks

    def _table(self, name: str, chunks: dict[str, tuple[int, int]]) -> np.ndarray:
        start, end = chunks.get(name, (0, 0))
        if (end - start) % _TABLES[name].itemsize or (end == start and not name.endswith("mod")):
            raise self.damaged(f"its {name} table is missing or of the wrong size")
        return np.frombuffer(self._map[start:end], _TABLES[name])

    def _check_indices(self) -> None:
        for headers, bags, generators, modulators in (
            ("phdr", "pbag", "pgen", "pmod"),
            ("inst", "ibag", "igen", "imod"),
        ):
            for table, field, limit in (
                (headers, "bag", len(self.tables[bags]) - 1),
                (bags, "generator", len(self.tables[generators])),
                (bags, "modulator", len(self.tables[modulators])),
            ):
                indices = self.tables[table][field]
                if indices[-1] > limit or (indices[1:] < indices[:-1]).any():
                    raise self.damaged(f"its {table} table points outside the next")

    def bags(self, headers: str, index: int) -> list[Bag]:
        """The zones of a preset ("phdr") or an instrument ("inst"); none if there is no such one."""
        bags, generators, modulators = (self.tables[headers[0] + name] for name in ("bag", "gen", "mod"))
        if not 0 <= index < len(self.tables[headers]) - 1:
            return []
        first, last = self.tables[headers]["bag"][index : index + 2].tolist()
        edges = bags[first : last + 1].tolist()
        return [
            Bag(
                dict(generators[start[0] : end[0]].tolist()),
                {(a, b, c, d): amount for a, b, amount, c, d in modulators[start[1] : end[1]].tolist()},
            )
            for start, end in itertools.pairwise(edges)
        ]

    def preset_name(self, bank: int, program: int) -> str:
        name = self.tables["phdr"]["name"][self.presets[bank, program]].partition(b"\0")[0]
        return "".join(chr(byte) if 32 <= byte < 127 else "?" for byte in name).strip()

    def sample_header(self, index: int) -> SampleHeader | None:
        """None for a sample that is not in the file."""
        header = SampleHeader(*self.tables["shdr"][index].tolist()) if index < len(self.tables["shdr"]) - 1 else None
        return header if header and not header.kind & _IN_ROM else None

    def frames(self, header: SampleHeader) -> tuple[np.ndarray, np.ndarray | None, int, int]:
        """int16 frames that hold the sample, their low bytes if it has 24 bits, and its start and end in them."""
        first, last = self._samples["smpl"]
        if header.kind & _COMPRESSED:
            decoded = self._decode(self._map[min(first + header.start, last) : min(first + header.end + 1, last)])
            return decoded, None, 0, len(decoded)
        count = (last - first) // 2
        low_first, low_last = self._samples.get("sm24", (0, 0))
        low = np.frombuffer(self._map, "u1", count, low_first) if low_last - low_first in (count, count + 1) else None
        return np.frombuffer(self._map, "<i2", count, first), low, header.start, header.end

    def _decode(self, ogg: bytes) -> np.ndarray:
        import soundfile

        try:
            with soundfile.SoundFile(io.BytesIO(ogg)) as file:
                frames = file.read(min(file.frames, _MAX_FRAMES_PER_OGG_BYTE * len(ogg)), "float32", always_2d=True)
        except (RuntimeError, ValueError):
            raise self.damaged("a compressed sample cannot be decoded") from None
        return np.clip(np.nan_to_num(frames[:, 0]) * 32768, -32768, 32767).astype(np.int16)
