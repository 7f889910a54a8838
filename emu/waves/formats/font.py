"""What every kind of font has: presets, each a list of regions over its samples."""

import abc

from emu.waves.formats.sample_bank import SampleBank
from emu.waves.regions import Region

PERCUSSION = 128
"""The bank of a font's kits, which have the GS key map."""

Slot = tuple[int, int]
"""A bank and a program."""


class Font(SampleBank):
    kind: str  # "SF2", "SF3" or "DLS"
    presets: dict[Slot, int]

    @abc.abstractmethod
    def preset_name(self, bank: int, program: int) -> str: ...

    @abc.abstractmethod
    def regions(self, bank: int, program: int) -> list[Region]: ...

    def needs_controller(self, bank: int, program: int) -> bool:
        """Whether a preset is made to be played by a controller, such as breath, and not by velocity."""
        return False


def plain_name(name: bytes) -> str:
    return "".join(chr(byte) if 32 <= byte < 127 else "?" for byte in name.partition(b"\0")[0]).strip()
