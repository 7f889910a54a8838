"""The targets in `data`, which `python -m calibration.fit` writes. docs/voicing.md explains their columns."""

import functools
from pathlib import Path

import attrs
import numpy as np

from emu.storage.cache import entry_name
from emu.waves.voicing.profile import Profile

FOLDER = Path(__file__).with_name("data")


@attrs.frozen
class Target:
    """A program has a profile at each of a few keys. A drum has one, and no keys."""

    keys: tuple[int, ...]
    profiles: tuple[Profile, ...]

    def at(self, key: int | None) -> Profile:
        if key is None:
            return self.profiles[0]
        columns = zip(*(each.figures() for each in self.profiles), strict=True)
        return Profile.of([float(np.interp(key, self.keys, column)) for column in columns])


class Targets:
    """Rows stay text until they are asked for, since a song needs few of them."""

    def __init__(self, folder: Path) -> None:
        texts = [(folder / name).read_text(encoding="utf-8") for name in FILES]
        self._programs, self._drums, self._trims = map(_rows, texts)
        self.digest = entry_name("targets", *(text.encode() for text in texts))

    def program(self, program: int) -> Target:
        rows = [row.split("\t") for row in self._programs[str(program)]]
        return Target(tuple(int(row[0]) for row in rows), tuple(_profile(row[1:]) for row in rows))

    def drum(self, name: str) -> Target | None:
        return Target((), (_profile(self._drums[name][0].split("\t")),)) if name in self._drums else None

    def trims(self, *groups: str) -> list[str]:
        """Return the steps, as a recipe has them, for a sound that is in these groups."""
        return [step for group in groups for row in self._trims.get(group, ()) for step in row.split()]


FILES = ("programs.tsv", "drums.tsv", "trims.tsv")


def _rows(text: str) -> dict[str, list[str]]:
    """The rest of each line after the heading, by its first cell."""
    rows: dict[str, list[str]] = {}
    for line in text.splitlines()[1:]:
        name, _, rest = line.partition("\t")
        rows.setdefault(name, []).append(rest)
    return rows


def _profile(cells: list[str]) -> Profile:
    return Profile.of([float(number) for cell in cells for number in cell.split()])


@functools.cache
def shipped() -> Targets:
    return Targets(FOLDER)
