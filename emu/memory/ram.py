"""The parameter RAM, its defaults and its resets. What a write sets off besides is the firmware's business."""

import functools

from emu.memory import xg_map
from emu.memory.address_map import Page, Rows, address_map, audio_tables
from emu.memory.catalogues.effect_types import EffectType, block_of, resolve_effect
from emu.memory.catalogues.kits import KEY_SETTINGS, KIT_BANK, DrumKey, Kit, keys_of, kits_of
from emu.memory.models import LARGEST, Model
from emu.memory.parameters import PAGE_BYTES, Parameter
from emu.memory.value_tables import MULTI_EQ_PRESETS
from emu.memory.work_area import CHANNELS, LIVE, SETUP_KIT
from emu.memory.xg_map import DRUM_NOTES

RHYTHM_PART = 9


class Ram:
    def __init__(self, model: Model, image: bytes = b"") -> None:
        """With no image of its bytes, it starts at its defaults."""
        self.model = model
        self.map = address_map(model)
        self.data = bytearray(image or self.map.size)  # never resized: the kernels hold its address
        self.key_events = bytearray()
        if image:
            return
        for name, rows in self.map.rows.items():
            self._fill(name, rows)
        self.store(self.map.page("information"), 0, model.name.upper().encode())
        self.reset(*(table.name for table in audio_tables()))

    def _fill(self, table: str, rows: Rows) -> None:
        """Pages that this model lacks get their defaults too, which are all neutral, since the kernels read them."""
        count = len(next((each for each in audio_tables() if each.name == table), rows.table).places)
        self.data[self.map.bases[table] : self.map.bases[table] + PAGE_BYTES * count] = rows.defaults * count

    def reset(self, *tables: str) -> None:
        """Put every page of these tables to its power-on values."""
        for table in tables:
            self._fill(table, self.map.rows[table])
            if table == "part":
                self._number_parts()
            elif table == "drum":
                for setup in range(self.model.drum_setups):
                    self.load_kit(setup, kits_of(self.model, "xg")[KIT_BANK, 0])
            elif table in ("reverb", "chorus", "variation", "insertion"):
                for page in self.map.pages[table]:
                    self.load_effect_defaults(page)

    def _number_parts(self) -> None:
        for page in self.map.pages["part"]:
            self.set(page, "rcv_channel", page.index)
            if page.index % 16 == RHYTHM_PART:
                self.set(page, "element_reserve", 0)
                self.set(page, "bank_select_msb", KIT_BANK)
                self.set(page, "part_mode", xg_map.drum_mode(self.model, page.index, 0))

    @property
    def mutes(self) -> memoryview:
        """One writable byte for each channel of the work area."""
        return memoryview(self.data)[LIVE.muted : LIVE.muted + CHANNELS]

    def read(self, page: Page, parameter: Parameter) -> bytes:
        start = page.base + parameter.low_address
        return parameter.unpack(self.data[start : start + parameter.size])

    def write(self, page: Page, parameter: Parameter, data: bytes) -> None:
        if parameter.bit is not None:
            others = self.page_bytes(page)[parameter.low_address :]
            data = bytes(old & ~parameter.mask | new << parameter.bit for old, new in zip(others, data, strict=False))
        self.store(page, parameter.low_address, data)

    def page_bytes(self, page: Page) -> bytes:
        return bytes(self.data[page.base : page.base + PAGE_BYTES])

    def store(self, page: Page, low_address: int, data: bytes) -> None:
        self.data[page.base + low_address : page.base + low_address + len(data)] = data

    def get(self, page: Page, name: str) -> int:
        parameter = page.rows.declared[name]
        return parameter.decode(self.read(page, parameter))

    def set(self, page: Page, name: str, value: int) -> None:
        parameter = page.rows.declared[name]
        self.write(page, parameter, parameter.encode(value))

    def get_text(self, page: Page, name: str) -> str:
        """With a space for anything unprintable."""
        return "".join(chr(byte) if 32 <= byte < 127 else " " for byte in self.read(page, page.rows.declared[name]))

    def effect_type(self, page: Page, prefix: str = "") -> EffectType:
        """What plays for the type in a page. In a performance, `prefix` picks the block: "reverb_"."""
        return resolve_effect(self.model, block_of(prefix or page.name), self.get(page, prefix + "type"))

    def load_effect_defaults(self, page: Page, prefix: str = "") -> None:
        for low_address, data in _effect_defaults(page.rows, self.effect_type(page, prefix).defaults, prefix):
            self.store(page, low_address, data)

    def load_eq_preset(self, page: Page) -> None:
        for band, values in enumerate(list(MULTI_EQ_PRESETS.values())[self.get(page, "type")], 1):
            for name, value in zip(("gain", "frequency", "q"), values, strict=True):
                self.set(page, f"{name}{band}", value)
        self.set(page, "shape1", 0)
        self.set(page, "shape5", 0)

    def drum_page(self, setup: int, note: int) -> Page:
        return self.map.pages["drum"][setup * len(DRUM_NOTES) + note - DRUM_NOTES.start]

    def load_kit(self, setup: int, kit: Kit) -> None:
        self.store(self.drum_page(setup, DRUM_NOTES.start), 0, _drum_setup(kit, self.model.generation))
        self.assign_kit(setup, kit)

    def assign_kit(self, setup: int, kit: Kit) -> None:
        """Give a drum setup, as it stands, to a kit."""
        self.data[self._setup_kit(setup)] = bytes([True, kit.msb, kit.program])

    def holds_kit(self, setup: int, kit: Kit) -> bool:
        known, msb, program = self.data[self._setup_kit(setup)]
        return not known or (msb, program) == (kit.msb, kit.program)

    def _setup_kit(self, setup: int) -> slice:
        start = self.map.bases[SETUP_KIT.name] + PAGE_BYTES * setup
        return slice(start, start + len(SETUP_KIT.parameters))


@functools.cache
def _effect_defaults(rows: Rows, values: tuple[int, ...], prefix: str) -> list[tuple[int, bytes]]:
    """Each parameter's low address and bytes. Every reset asks for them again."""
    return [
        (parameter.low_address, parameter.encode(min(value, parameter.high)))
        for number, value in enumerate(values, 1)
        for name in (f"{prefix}parameter{number}", f"wide_parameter{number}")
        if (parameter := rows.declared.get(name))
    ]


@functools.cache
def _drum_rows() -> Rows:
    return Rows(next(table for table in audio_tables() if table.name == "drum"), LARGEST.generation)


def drum_defaults(key: DrumKey | None) -> bytes:
    """A key's page of a Drum Setup, as selecting its kit leaves it."""
    page = bytearray(_drum_rows().defaults)
    for name, value in zip(KEY_SETTINGS, key.settings if key else (), strict=False):
        page[_drum_rows().declared[name].low_address] = value
    return bytes(page)


@functools.cache
def _drum_setup(kit: Kit, generation: int) -> bytes:
    return b"".join(drum_defaults(keys_of(kit, generation).get(note)) for note in DRUM_NOTES)
