"""The vocabulary in which the address map is declared: parameters, and the tables that hold them."""

import functools
import re
import types
from enum import Enum, auto
from typing import Any, NamedTuple

import attrs

from emu.memory.units import Show

PAGE_BYTES = 128


class Coding(Enum):
    NUMBER = auto()  # seven bits a byte, most significant first
    NIBBLES = auto()  # four bits a byte, most significant first
    TEXT = auto()  # each byte stands alone, and has the range
    BYTES = auto()  # likewise, but not text


@functools.cache
def _name_of(label: str) -> str:
    words = re.sub(r" (?=\d+$)", "", label.lower().replace("#", " sharp"))
    return words.replace(" ", "_").replace("/", "_")


@attrs.frozen
class Parameter:
    """One row of a table. `action` names what the firmware does besides storing it (see `emu.midi.writer`)."""

    low_address: int
    label: str
    low: int = 0
    high: int = 127
    default: int = 0
    show: Show = str
    size: int = 1
    coding: Coding = Coding.NUMBER
    also: tuple[int, ...] = ()  # legal values outside the range
    action: str = ""
    stored: bool = True
    writable: bool = True
    since: int = 1
    bit: int | None = None  # if it is packed into another parameter: its lowest bit in each of its bytes
    name: str = attrs.field()

    @name.default
    def _name_from_label(self) -> str:
        return _name_of(self.label)

    @property
    def is_array(self) -> bool:
        return self.coding in (Coding.TEXT, Coding.BYTES)

    @property
    def is_unused(self) -> bool:
        return self.name.startswith("unused")

    @property
    def mask(self) -> int:
        """The bits that it takes in each of its bytes."""
        return 0x7F if self.bit is None else (0x0F if self.coding is Coding.NIBBLES else self.high) << self.bit

    @property
    def default_bytes(self) -> bytes:
        return bytes([self.default]) * self.size if self.is_array else self.encode(self.default)

    def unpack(self, data: bytes | bytearray) -> bytes:
        """Return its own bits of the bytes at its address."""
        return bytes(data if self.bit is None else [(byte & self.mask) >> self.bit for byte in data])

    def encode(self, value: int) -> bytes:
        bits = 4 if self.coding is Coding.NIBBLES else 7
        if self.size == 1:
            return bytes((value & (1 << bits) - 1,))
        return bytes(value >> bits * place & (1 << bits) - 1 for place in reversed(range(self.size)))

    def decode(self, data: bytes | bytearray) -> int:
        bits, value = 4 if self.coding is Coding.NIBBLES else 7, 0
        for byte in data:
            value = value << bits | byte
        return value

    def allows(self, value: int) -> bool:
        return self.low <= value <= self.high or value in self.also

    def nearest(self, value: int) -> int:
        return value if self.allows(value) else self.also[-1] if self.also else min(max(value, self.low), self.high)

    def accepts(self, data: bytes) -> bool:
        if self.size == 1:
            return self.allows(data[0])
        if self.is_array:
            return all(map(self.allows, data))
        return (self.coding is not Coding.NIBBLES or max(data) < 16) and self.allows(self.decode(data))

    @property
    def range_text(self) -> str:
        return " or ".join([f"{self.low}-{self.high}" if self.high > self.low else str(self.low), *map(str, self.also)])


@functools.cache
def unused(low_address: int) -> Parameter:
    return Parameter(low_address, "Not Used", name=f"unused_{low_address:02x}")


class Place(NamedTuple):
    """Where one copy of a table lives: `part3`, "Part 3", 08 02."""

    name: str
    title: str
    high: int
    mid: int


@attrs.frozen(eq=False)
class Table:
    """A table of the manual. Each of its places is one page of the RAM, indexed by the low address byte."""

    name: str
    model_id: int
    places: list[Place]
    blocks: dict[int, int]  # the first low address and the size of each bulk dump
    parameters: list[Parameter]
    action: str = ""  # what the firmware does after any write to the table
    is_performance: bool = False  # a bulk dump is then stored as it comes, so that a real unit's survives
    runs_on: bool = False  # a parameter change may start anywhere and write any number of bytes

    def offsets(self) -> Any:
        """The low address of each parameter by name, for code that indexes the RAM directly."""
        return constants({parameter.name: parameter.low_address for parameter in self.parameters})


def constants(values: dict[str, int]) -> Any:
    """The values as attributes of a module, which is what both Python and a kernel read quickest."""
    module = types.ModuleType("constants")
    vars(module).update(values)
    return module
