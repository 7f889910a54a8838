"""What the panel needs of the rest of the device."""

from collections.abc import Sequence
from typing import Protocol

from emu.memory.address_map import Page
from emu.memory.ram import Ram


class Machine(Protocol):
    @property
    def ram(self) -> Ram: ...

    @property
    def mode(self) -> str: ...

    @property
    def frame(self) -> int: ...

    @property
    def performance_slot(self) -> int: ...

    def write(self, page: Page, name: str, value: int) -> None:
        """As a parameter change would, with its side effects."""

    def enter_mode(self, mode: str) -> None: ...

    def recall(self, slot: int) -> None: ...

    def voice_name(self, part: int) -> str: ...

    def envelope_levels(self) -> Sequence[float]:
        """For each part, from 0 to 1, before its volume."""
