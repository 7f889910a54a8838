"""Keeps the page's work in the user's data folder: the playlist with its edits, the battery, and what was dropped."""

import contextlib
import itertools
import json
import os
import secrets
from pathlib import Path
from typing import Any

import attrs
import filelock

from emu.errors import SongError
from emu.midi.pins import Edits, Stored, as_stored
from emu.play.jukebox import Jukebox
from emu.play.plan import changes_of
from emu.play.playlist import Entry, shown_name
from emu.song.zips import NOT_FOR_WINDOWS
from emu.storage.files import Take, write_whole, writing

VERSION = 1
MAX_DROPPED_BYTES = 1 << 30
_EMPTY = {"version": VERSION, "songs": [{"name": "", "source": "", "edits": []}], "current": 0, "battery": []}
_KEY_BYTES = 16
_LONGEST_NAME = 56


def read_edits(given: list[dict[str, Any]]) -> list[Edits]:
    """Read a song's edits from JSON. A mistake raises TypeError or ValueError."""
    units = [Edits(dict(each["values"]), list(map(int, each["muted"])), each["mode"]) for each in given]
    changes_of(units)
    return units


def read_battery(dumps: list[str]) -> Stored:
    return as_stored(bytes.fromhex("".join(dumps)))


def work_of(jukebox: Jukebox) -> object:
    """What is kept of a jukebox, as JSON can hold it. The first of the songs stands for no song."""
    entries, entry = [jukebox.by_hand, *jukebox.playlist.entries], jukebox.wanted
    songs = [attrs.asdict(each, filter=attrs.filters.exclude("id")) for each in entries]
    battery = [dump.hex() for dump in jukebox.stored.values()]
    return _EMPTY | {"songs": songs, "current": entries.index(entry) if entry in entries else 0, "battery": battery}


class Store:
    """Each server has a numbered folder to itself: the first that is neither in use nor unreadable."""

    def __init__(self, root: Path) -> None:
        self.notes: list[str] = []  # why it is not the first
        self._saved: object = None
        with writing(str(root)):
            root.mkdir(parents=True, exist_ok=True)
            root.chmod(0o700)
            if not (key := root / "key").exists() or key.stat().st_size != _KEY_BYTES:
                write_whole(str(key), secrets.token_bytes(_KEY_BYTES))
            self.key = key.read_bytes().hex()
            for number in itertools.count(1):
                if not (fault := self._open(root / str(number))):
                    break
                self.notes.append(f"{self._file} {fault}, so this page's work is kept in {root / str(number + 1)}")

    def _open(self, folder: Path) -> str:
        """Take a folder and read it, or say why not."""
        self._file, self.dropped = folder / "work.json", folder / "Dropped"
        self.dropped.mkdir(parents=True, exist_ok=True)
        self._lock = filelock.FileLock(folder / "lock", timeout=0)
        try:
            self._lock.acquire()
        except filelock.Timeout:
            return "is in use by another `mu50 web`"
        try:
            work: Any = json.loads(self._file.read_bytes()) if self._file.exists() else _EMPTY
            if work["version"] != VERSION:
                return "is of a later release"
            self.entries = [Entry(**each | {"edits": read_edits(each["edits"])}) for each in work["songs"]]
            self.current, self.battery = self.entries[work["current"]], read_battery(work["battery"])
        except (OSError, ValueError, TypeError, LookupError, RecursionError):
            return "is damaged, and is left as it is"
        return ""

    def save(self, work: object) -> None:
        if work != self._saved:
            write_whole(str(self._file), json.dumps(work).encode())
            self._saved = work

    def shorten(self, text: str) -> str:
        """Have a message call a dropped file by its name alone."""
        return text.replace(f"{self.dropped}{os.sep}", "")

    def receive(self, name: str) -> Take:
        """Start a new file among those dropped, with a name like this one."""
        name = shown_name(name)[-_LONGEST_NAME:].strip(". ")
        return Take(str(self.dropped / NOT_FOR_WINDOWS.sub("_", name or "song")))

    def check_room(self, name: str, coming: int) -> None:
        if coming + sum(each.stat().st_size for each in self.dropped.iterdir()) > MAX_DROPPED_BYTES:
            raise SongError(f"{name}: dropped files may take {MAX_DROPPED_BYTES >> 20:,} MB in all; remove some songs")

    def sweep(self, gone: list[str], entries: list[Entry]) -> None:
        """Delete the dropped files that these paths are, or are in, unless an entry still needs them."""
        needed = {self.shorten(entry.source).split(os.sep)[0] for entry in entries}
        for name in {self.shorten(path).split(os.sep)[0] for path in gone if self.shorten(path) != path} - needed:
            with contextlib.suppress(OSError):  # Windows keeps one that is open
                (self.dropped / name).unlink()
