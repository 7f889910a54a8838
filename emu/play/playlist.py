"""Songs, and the order in which they are played. It knows nothing of sound, of a terminal or of a page."""

import itertools
import os
import random
import re
from collections.abc import Collection, Iterable

import attrs

from emu.midi.pins import Edits
from emu.song.song import Song, load_song
from emu.song.text import printable

REPEATS = ("off", "all", "one")
_LONGEST_NAME = 200


def shown_name(path: str) -> str:
    return printable(re.split(r"[/\\]", path)[-1][-_LONGEST_NAME:]) or "song"


@attrs.define(eq=False)
class Entry:
    """A song in a playlist. `title` and `seconds` are known once it has been read."""

    name: str
    source: str = attrs.field(validator=attrs.validators.instance_of(str))  # a path
    title: str = ""
    seconds: float | None = None
    problem: str = ""  # why it could not be played, the last time that it was tried
    edits: list[Edits] = attrs.Factory(list)  # for each unit
    id: int = attrs.field(factory=itertools.count(1).__next__)

    def load(self, encoding: str | None) -> Song:
        song = load_song(self.source, encoding)
        self.title, self.seconds = song.title, song.seconds
        return song


class Playlist:
    """`entries` are as the user has put them, and `order` is as they are played."""

    def __init__(self, paths: Iterable[str] = (), shuffled: bool = False) -> None:
        self.entries = [Entry(shown_name(path), os.fspath(path)) for path in paths]
        self.repeat = REPEATS[0]
        self._shuffled = random.sample(self.entries, len(self.entries)) if shuffled else None

    @property
    def is_shuffled(self) -> bool:
        return self._shuffled is not None

    @property
    def order(self) -> list[Entry]:
        return self.entries if self._shuffled is None else self._shuffled

    @property
    def failures(self) -> int:
        return sum(bool(entry.problem) for entry in self.entries)

    def toggle_shuffle(self, current: Entry) -> None:
        """Shuffling puts the current song first, so that each of the others is still to come."""
        order = sorted(random.sample(self.entries, len(self.entries)), key=lambda entry: entry is not current)
        self._shuffled = None if self.is_shuffled else order

    def add(self, *entries: Entry) -> None:
        self.entries += entries
        if self._shuffled is not None:
            self._shuffled += entries

    def remove(self, gone: Collection[Entry]) -> None:
        self.entries = [entry for entry in self.entries if entry not in gone]
        self._shuffled = self._shuffled and [entry for entry in self._shuffled if entry not in gone]

    def move(self, entry: Entry, place: int) -> None:
        self.entries.remove(entry)
        self.entries.insert(place, entry)

    def neighbour(self, entry: Entry, step: int) -> Entry | None:
        """Find the song so many places on, or None beyond either end. From outside the list, that is its first."""
        order = self.order
        place = order.index(entry) + step if entry in order else 0
        return order[place % len(order)] if order and (self.repeat == "all" or 0 <= place < len(order)) else None

    def after(self, entry: Entry) -> Entry | None:
        """Find what follows a song that has played to its end."""
        return entry if self.repeat == "one" else self.neighbour(entry, 1)

    def instead_of(self, failed: Entry, direction: int) -> Entry | None:
        """Find the nearest song that is not known to fail: in that direction, or else further on."""
        for step, distance in itertools.product((direction, 1), range(1, len(self.entries) + 1)):
            if (other := self.neighbour(failed, step * distance)) and not other.problem:
                return other
        return None
