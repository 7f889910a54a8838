"""Keeps sounds on disk, so that a later run, or another process, need not build them again from fonts and recipes.

A sound's entry is a line of JSON, which names its waves and the fonts' warnings, and then its zones. Each wave is an
entry of its own, which sounds share. Entries are read and never mapped, so nothing that befalls them can be heard.
"""

import json

import numpy as np

from emu.storage.cache import entry_name, read, write
from emu.waves.formats.font import Font
from emu.waves.samples import Wave, Waves
from emu.waves.zones import WAVE, ZONE, Sound

NO_WAVE = (0, 0, 0, 0)


class SoundCache:
    """Where a method takes `most_bytes`, it leaves out a sound whose waves would add more than that to `Waves.kept`."""

    def __init__(self, waves: Waves, fonts: list[Font], *settings: object) -> None:
        self._waves, self._fonts = waves, fonts
        self._inputs = [font.fingerprint for font in fonts], *settings

    def _name(self, number: int) -> str:
        return entry_name("sound", *self._inputs, number)

    def _added_bytes(self, sizes: dict[str, int]) -> int:
        return sum(size for name, size in sizes.items() if name not in self._waves.kept)

    def write(self, number: int, sound: Sound, most_bytes: float) -> None:
        """Its own entry is written in any case, to tell its size."""
        own = [each if isinstance(each, Wave) else None for each in sound.waves]
        sizes = {each.name: each.size for each in own if each}
        if self._added_bytes(sizes) <= most_bytes:
            for wave in filter(None, own):
                self._waves.keep(wave)
        warnings = [font.warnings for font in self._fonts]
        head = {"waves": [each and each.name for each in own], "sizes": sizes, "warnings": warnings}
        write(self._name(number), [json.dumps(head).encode(), b"\n", sound.zones.tobytes()])

    def is_larger(self, number: int, most_bytes: float) -> bool:
        """Whether it has been built before, and is known to be too large."""
        line, _, _ = (read(self._name(number)) or b"").partition(b"\n")
        return bool(line) and self._added_bytes(json.loads(line)["sizes"]) > most_bytes

    def read(self, number: int) -> Sound | None:
        """None if it, or any of its waves, is not on the disk."""
        line, _, data = (read(self._name(number)) or b"").partition(b"\n")
        head = json.loads(line) if line else None
        if not head or not all(map(self._waves.named, head["sizes"])):
            return None
        for font, faults in zip(self._fonts, head["warnings"], strict=True):
            for fault in faults:
                font.warn(fault)
        return linked(
            np.frombuffer(bytearray(data), ZONE), [each and self._waves.named(each) for each in head["waves"]]
        )


def linked(zones: np.ndarray, waves: list[Wave | None]) -> Sound:
    """Point each zone at two of the waves: the one that it plays, and the one for after its release, if any."""
    rows = np.array([wave.row if wave else NO_WAVE for wave in waves], WAVE)
    zones["wave"], zones["release_wave"] = rows[::2], rows[1::2]
    return Sound(zones, tuple(waves))
