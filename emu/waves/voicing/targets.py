"""The few figures of a note that voicing measures, and its targets for them. docs/voicing.md explains `data`."""

import functools
from pathlib import Path

import attrs
import numpy as np

from emu.storage.cache import entry_name

FOLDER = Path(__file__).with_name("data")
FILES = ("programs.tsv", "drums.tsv", "trims.tsv")

BANDS = 10
"""Octaves. The first is centred an octave below the note's pitch, and the second on it."""
DRUM_PITCH_HZ = 55.0
"""What stands for the pitch of a drum, so that its bands are centred from 27.5 Hz to 14 kHz."""
TOP_HZ = 17000.0
"""Nothing above this is measured or corrected."""
FLOOR_DB = -60.0
"""A band this far below the whole counts as empty."""


def band_centres(key: float | None) -> np.ndarray:
    """In Hz. A drum has no key."""
    return (DRUM_PITCH_HZ if key is None else 440 * 2 ** ((key - 69) / 12)) * 2.0 ** (np.arange(BANDS) - 1)


@attrs.frozen
class Profile:
    """Of a note at velocity 100."""

    loudness: float  # dB: its mean power, in which the first 0.7 s count most, against a full-scale wave
    decay: float  # dB a second, while the key is down
    release: float  # seconds to fall by 100 dB, once it is up
    width: float  # the amplitude of the sides' difference against that of their sum
    spectrum: tuple[float, ...]  # each band against the whole, in dB

    def figures(self) -> list[float]:
        return [self.loudness, self.decay, self.release, self.width, *self.spectrum]


@attrs.frozen
class Target:
    """A program has a profile at each of a few keys. A drum has one, and no keys."""

    keys: tuple[int, ...]
    profiles: tuple[Profile, ...]

    def at(self, key: int | None) -> Profile:
        if key is None:
            return self.profiles[0]
        columns = zip(*(each.figures() for each in self.profiles), strict=True)
        return _profile([float(np.interp(key, self.keys, column)) for column in columns])


class Targets:
    """Rows stay text until they are asked for, since a song needs few of them."""

    def __init__(self, folder: Path | None = None) -> None:
        texts = [(folder / name).read_text(encoding="utf-8") if folder else "" for name in FILES]
        self._programs, self._drums, self._trims = map(_rows, texts)
        self.digest = entry_name("targets", *(text.encode() for text in texts))

    def program(self, program: int) -> Target:
        rows = [row.split("\t") for row in self._programs[str(program)]]
        return Target(tuple(int(row[0]) for row in rows), tuple(_read(row[1:]) for row in rows))

    def drum(self, name: str) -> Target | None:
        return Target((), (_read(self._drums[name][0].split("\t")),)) if name in self._drums else None

    def trims(self, *groups: str) -> list[str]:
        """Return the steps, as a recipe has them, for a sound that is in these groups."""
        return [step for group in groups for row in self._trims.get(group, ()) for step in row.split()]


def _rows(text: str) -> dict[str, list[str]]:
    """The rest of each line after the heading, by its first cell."""
    rows: dict[str, list[str]] = {}
    for line in text.splitlines()[1:]:
        name, _, rest = line.partition("\t")
        rows.setdefault(name, []).append(rest)
    return rows


def _profile(figures: list[float]) -> Profile:
    return Profile(figures[0], figures[1], figures[2], figures[3], tuple(figures[4:]))


def _read(cells: list[str]) -> Profile:
    return _profile([float(number) for cell in cells for number in cell.split()])


@functools.cache
def shipped() -> Targets:
    return Targets(FOLDER)
