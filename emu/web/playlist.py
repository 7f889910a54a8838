"""The songs that the page may play: those named on the command line, and those uploaded, which stay in memory."""

import io
import itertools
import os
import re
from collections.abc import Collection, Iterable
from pathlib import Path

import attrs

from emu.errors import SongError
from emu.song.song import Song, load_song
from emu.song.text import printable

DEMO = Path(__file__).with_name("data") / "demo.mid"
MAX_UPLOADED_BYTES = 256 << 20
_LONGEST_NAME = 200


class Upload(io.BytesIO):
    """A file from the browser. Its name is only ever shown."""

    def __init__(self, data: bytes, name: str) -> None:
        super().__init__(data)
        self.name = shown_name(name)


def shown_name(path: str) -> str:
    return printable(re.split(r"[/\\]", path)[-1][-_LONGEST_NAME:]) or "song"


@attrs.define(eq=False)
class Entry:
    """`title` and `seconds` are known once it has been read."""

    name: str
    source: str | bytes  # a path, or an upload
    title: str = ""
    seconds: float | None = None
    id: int = attrs.field(factory=itertools.count(1).__next__)

    def load(self, encoding: str | None) -> Song:
        song = load_song(Upload(self.source, self.name) if isinstance(self.source, bytes) else self.source, encoding)
        self.title, self.seconds = song.title, song.seconds
        return song


class Playlist:
    def __init__(self, paths: Iterable[str]) -> None:
        self.entries = [Entry(shown_name(path), path) for path in paths]

    def add(self, entry: Entry) -> None:
        uploads = (each.source for each in (*self.entries, entry) if isinstance(each.source, bytes))
        if sum(map(len, uploads)) > MAX_UPLOADED_BYTES:
            raise SongError(f"{entry.name}: the playlist holds {MAX_UPLOADED_BYTES >> 20} MB at most; remove a song")
        self.entries.append(entry)

    def demo(self) -> Entry:
        path = os.fspath(DEMO)
        if not any(entry.source == path for entry in self.entries):
            self.add(Entry(DEMO.name, path))
        return next(entry for entry in self.entries if entry.source == path)

    def remove(self, ids: Collection[int]) -> None:
        self.entries = [entry for entry in self.entries if entry.id not in ids]

    def find(self, id: int) -> Entry:
        for entry in self.entries:
            if entry.id == id:
                return entry
        raise SongError("that song is no longer in the playlist")

    def beside(self, entry: Entry | None, step: int, wrap: bool) -> Entry | None:
        index = self.entries.index(entry) + step if entry in self.entries else 0
        if self.entries and (wrap or 0 <= index < len(self.entries)):
            return self.entries[index % len(self.entries)]
        return None
