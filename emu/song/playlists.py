"""Reads .m3u playlists, as players on any system save them."""

import functools
import itertools
import os
import re
import unicodedata
import urllib.parse
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from emu.errors import SongError
from emu.song.folders import find_songs
from emu.song.inputs import read_input
from emu.song.text import as_text
from emu.song.zips import split_at_zip

PLAYLIST_EXTENSIONS = (".m3u", ".m3u8")
MAX_ENTRIES = 100_000
_MAX_LINES = 500_000
_MAX_DEPTH = 8
_FILE_URL = re.compile(r"file:(?://(?:localhost)?(?=/))?(?:/(?=[a-z]:))?", re.IGNORECASE)

Listing = Callable[[Path], dict[str, str]]
"""Gives the names in a folder, each by its folded form."""


def songs_to_play(paths: Sequence[str], encoding: str | None = None) -> list[str]:
    """List the songs that some songs, folders, zips and playlists name. Only a playlist can name a song twice.

    `encoding` is that of the .m3u playlists, which is otherwise detected.
    """
    songs: list[str] = []
    named: set[str] = set()
    for path in paths:
        if _is_playlist(path):
            songs += _within_limit(_songs_of(path, encoding, functools.cache(_listing)), path)
        else:
            new = [song for song, _ in find_songs([path]).songs if os.path.abspath(song) not in named]
            named.update(map(os.path.abspath, new))
            songs += new
    return songs


def _within_limit(entries: Iterator[str], path: str) -> list[str]:
    songs = list(itertools.islice(entries, MAX_ENTRIES + 1))
    if len(songs) > MAX_ENTRIES:
        raise SongError(f"{path}: more songs than the limit of {MAX_ENTRIES:,}")
    return songs


def _is_playlist(path: str) -> bool:
    return path.lower().endswith(PLAYLIST_EXTENSIONS) and not os.path.isdir(path)


def _entries(path: str, encoding: str | None) -> list[str]:
    text = as_text(read_input(path), None if path.lower().endswith(".m3u8") else encoding)
    if "\0" in text.rstrip("\0"):
        raise SongError(f"{path}: not a playlist: it is not text")
    if max(text.count("\r"), text.count("\n")) > _MAX_LINES:
        raise SongError(f"{path}: more lines than the limit of {_MAX_LINES:,}")
    lines = (line.strip().strip("\ufeff\u200b\x1a\0").strip() for line in re.split(r"[\r\n]+", text))
    entries = _within_limit((line for line in lines if line and not line.startswith("#")), path)
    if not entries:
        raise SongError(f"{path}: no songs in this playlist")
    return entries


def _songs_of(path: str, encoding: str | None, listing: Listing, outer: tuple[str, ...] = ()) -> Iterator[str]:
    """Yield a playlist's songs. An entry that is not there is kept, for the player to report in its turn."""
    if os.path.realpath(path) in outer or len(outer) == _MAX_DEPTH:
        raise SongError(f"{path}: this playlist includes itself, or is nested too deeply")
    for entry in _entries(path, encoding):
        found = _locate(entry, os.path.dirname(path), listing)
        if _is_playlist(found) and os.path.exists(found):
            yield from _songs_of(found, encoding, listing, (*outer, os.path.realpath(path)))
        else:
            yield from (song for song, _ in find_songs([found]).songs)


def _locate(entry: str, folder: str, listing: Listing) -> str:
    """Return an entry's path: as written if that exists, and else as Windows or VLC would mean it."""
    if url := _FILE_URL.match(entry):
        entry = urllib.parse.unquote(entry[url.end() :])
    elif "://" in entry:
        return entry
    plain = entry.strip('"').replace("\\", "/")
    plain = os.path.expanduser(plain) if plain.startswith("~/") else plain
    for name in dict.fromkeys((entry, plain, urllib.parse.unquote(plain))):
        if found := _in_any_case(os.path.join(folder, name), listing):
            return found
    return os.path.join(folder, plain if split_at_zip(os.path.join(folder, plain)) else entry)


def _in_any_case(path: str, listing: Listing) -> str | None:
    if os.path.exists(path):
        return path
    found = Path()
    for name in Path(path).parts:
        twin = name if os.path.exists(found / name) else listing(found).get(_folded(name))
        if twin is None:
            return None
        found /= twin
    return str(found)


def _listing(folder: Path) -> dict[str, str]:
    try:
        return {_folded(name): name for name in sorted(os.listdir(folder), reverse=True)}
    except OSError:
        return {}


def _folded(name: str) -> str:
    """Return a name in one case, and with its accents joined to their letters, which macOS writes apart."""
    return unicodedata.normalize("NFC", name).casefold()
