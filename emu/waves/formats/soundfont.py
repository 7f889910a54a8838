"""A SoundFont 2 or 3 file: its structure, tables and samples."""

import itertools

import numpy as np

from emu.waves.formats.font import Font, plain_name
from emu.waves.formats.generators import INSTRUMENT, SAMPLE, Bag, region_of, silences, zone_generators, zones_of
from emu.waves.formats.sample_bank import Chunk, FontFile, Frames, SampleHeader
from emu.waves.regions import MAX_REGIONS, Region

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


class SoundFont(Font):
    noun = "SoundFont"

    def __init__(self, path: str, data: bytes | FontFile, stamp: object) -> None:
        super().__init__(path, data, stamp)
        lists = self._named_chunks(12, len(data), wanted={"sdta", "pdta"})
        if not {"sdta", "pdta"} <= lists.keys():
            raise self.damaged("its samples or its presets are missing")
        self._samples, chunks = (self._named_chunks(lists[name].start, lists[name].end) for name in ("sdta", "pdta"))
        self.tables = {name: self._table(name, chunks) for name in _TABLES}
        self._check_indices()
        rows = self.tables["phdr"][:-1]
        slots = list(zip(rows["bank"].tolist(), rows["program"].tolist(), strict=True))
        self.presets = {slot: index for index, slot in reversed(list(enumerate(slots)))}  # the first of twins wins
        if not self.presets or "smpl" not in self._samples:
            raise self.damaged("it has no presets or no samples")
        self.digest = self._digest(lists["pdta"], self._samples["smpl"])
        self.kind = "SF3" if (self.tables["shdr"][:-1]["f9"] & _COMPRESSED).any() else "SF2"

    def _table(self, name: str, chunks: dict[str, Chunk]) -> np.ndarray:
        _, start, end = chunks.get(name, (name, 0, 0))
        if (end - start) % _TABLES[name].itemsize or (end == start and not name.endswith("mod")):
            raise self.damaged(f"its {name} table is missing or of the wrong size")
        return np.frombuffer(self._data[start:end], _TABLES[name])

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

    def _bags(self, headers: str, index: int) -> list[Bag]:
        """The zones of a preset ("phdr") or an instrument ("inst"); none if there is no such one."""
        bags, generators, modulators = (self.tables[headers[0] + name] for name in ("bag", "gen", "mod"))
        if not 0 <= index < len(self.tables[headers]) - 1:
            self.warn("zones whose instrument is missing cannot be played")
            return []
        first, last = self.tables[headers]["bag"][index : index + 2].tolist()
        edges = bags[first : last + 1].tolist()
        return [
            Bag(
                zone_generators(self, generators[start[0] : end[0]].tolist(), of_preset=headers == "phdr"),
                {(a, b, c, d): amount for a, b, amount, c, d in modulators[start[1] : end[1]].tolist()},
            )
            for start, end in itertools.pairwise(edges)
        ]

    def preset_name(self, bank: int, program: int) -> str:
        return plain_name(self.tables["phdr"]["name"][self.presets[bank, program]])

    def regions(self, bank: int, program: int) -> list[Region]:
        regions: list[Region] = []
        instruments: dict[int, list[Bag]] = {}
        pairs = 0
        for preset in zones_of(self, self._bags("phdr", self.presets[bank, program]), INSTRUMENT):
            number = preset.generators[INSTRUMENT] & 0xFFFF
            if number not in instruments:
                instruments[number] = zones_of(self, self._bags("inst", number), SAMPLE)
            pairs += len(instruments[number])
            regions += filter(
                None, (region_of(self, preset, zone, self._sample_header) for zone in instruments[number])
            )
            if len(regions) > MAX_REGIONS or pairs > 16 * MAX_REGIONS:
                raise self.damaged(f"preset {bank}:{program} has more than {MAX_REGIONS} zones")
        return regions

    def needs_controller(self, bank: int, program: int) -> bool:
        bags = self._bags("phdr", self.presets[bank, program])
        for number in {bag.generators[INSTRUMENT] & 0xFFFF for bag in bags if INSTRUMENT in bag.generators}:
            bags += self._bags("inst", number)[:1]
        return any(map(silences, bags))

    def _sample_header(self, index: int) -> SampleHeader | None:
        """None for a sample that is not in the file."""
        header = SampleHeader(*self.tables["shdr"][index].tolist()) if index < len(self.tables["shdr"]) - 1 else None
        if header and header.kind & _IN_ROM:
            self.warn("samples in a sound card's ROM cannot be played")
            return None
        _, first, last = self._samples["smpl"]
        size = (last - first) // (1 if header and header.kind & _COMPRESSED else 2)
        if not header or header.start >= min(header.end, size):
            self.warn("zones whose sample is missing or empty cannot be played")
            return None
        return header

    def frames(self, header: SampleHeader) -> Frames:
        _, first, last = self._samples["smpl"]
        if header.kind & _COMPRESSED:
            start, end = first + header.start, min(first + header.end + 1, last)
            decoded = self._decode((start, end), self._data[start:end])
            if not len(decoded):
                self.warn("compressed samples that cannot be decoded are silent")
            return Frames(decoded, None, 0, len(decoded))
        count = (last - first) // 2
        if header.end > count:
            self.warn("samples that end past the data are cut short")
        start, end = header.start, min(header.end + 1, count)  # a loop may end a frame late
        _, low_first, low_last = self._samples.get("sm24", ("sm24", 0, 0))
        has_low = low_last - low_first in (count, count + 1)
        low = np.frombuffer(self._data[low_first + start : low_first + end], "u1") if has_low else None
        frames = np.frombuffer(self._data[first + 2 * start : first + 2 * end], "<i2")
        return Frames(frames, low, start, min(header.end, count))
