"""Finds the songs in folders and zips."""

import contextlib
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from emu.errors import SongError
from emu.song.inputs import STANDARD_INPUT, open_zip
from emu.song.zips import is_zip_name, split_at_zip

SONG_EXTENSIONS = (".mid", ".midi", ".kar", ".rmi", ".rmid", ".smf")


class Found(NamedTuple):
    """What `find_songs` found."""

    songs: list[tuple[str, str]]  # each one's path, and its name relative to an output folder
    passed_over: int  # the files that are not songs, and the zips in a folder that cannot be read


def find_songs(paths: Sequence[str]) -> Found:
    """List each song once, from paths of songs, folders and zips. Of several folders, each keeps its own name too."""
    songs: dict[str, tuple[str, str]] = {}
    seen: set[str] = set()
    for path in paths:
        if not is_folder(path):
            name = "stdin" if path == STANDARD_INPUT else os.path.basename(path)
            songs.setdefault(os.path.abspath(path), (path, name))
            continue
        files = list(_files_in(path))
        if not (found := songs_among(files)):
            raise SongError(f"{path}: no songs ({', '.join(SONG_EXTENSIONS)}) in this folder")
        seen.update(os.path.abspath(os.path.join(path, file)) for file in files)
        top = os.path.basename(os.path.abspath(path)) if len(paths) > 1 else ""
        for file in found:
            # An output folder called "songs.zip" could not stand beside the zip.
            name = re.sub(r"(?i)(?<=[^ ./\\])\.zip(?=[/\\])", "", os.path.join(top, file))
            song = os.path.join(path, file)
            songs.setdefault(os.path.abspath(song), (song, name))
    return Found(list(songs.values()), len(seen - songs.keys()))


def is_folder(path: str) -> bool:
    """Tell whether a path is that of a folder, a zip, or a folder in a zip."""
    if inside := split_at_zip(path):
        return not inside[1] or (not inside[1].lower().endswith(SONG_EXTENSIONS) and any(_files_in(path)))
    return os.path.isdir(path)


def songs_among(names: Iterable[str]) -> list[str]:
    """Pick the songs from files' names, and sort them as people count: 1, 2, 10. macOS's "._" files are not songs."""
    songs = (name for name in names if name.lower().endswith(SONG_EXTENSIONS))
    return sorted((song for song in songs if not os.path.basename(song).startswith("._")), key=_sort_key)


def _sort_key(name: str) -> tuple[list[str], str]:
    return re.split(r"[/\\]", re.sub(r"\d+", lambda number: number[0].zfill(20), name.casefold())), name


def _files_in(folder: str) -> Iterator[str]:
    """Yield the path of each file in a folder or a zip, relative to it. A zip in a folder gives its own files."""
    if inside := split_at_zip(folder):
        within = inside[1] and f"{inside[1]}/"
        yield from (name[len(within) :] for name in open_zip(inside[0]).names if name.startswith(within))
        return
    for parent, _, names in os.walk(folder):
        for name in names:
            path = os.path.join(parent, name)
            files = [relative := os.path.relpath(path, folder)]
            if is_zip_name(name) and os.path.isfile(path):
                with contextlib.suppress(SongError):
                    files = [os.path.join(relative, each) for each in open_zip(path).names]
            yield from files
