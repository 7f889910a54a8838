"""Finds the songs under paths."""

import os
from collections.abc import Sequence

from emu.errors import SongError
from emu.song.inputs import STANDARD_INPUT

SONG_EXTENSIONS = (".mid", ".midi", ".kar", ".rmi", ".rmid", ".smf")


def find_songs(paths: Sequence[str]) -> list[tuple[str, str]]:
    """Each song once, with its name relative to an output folder. Of several folders, each keeps its own name too."""
    found: dict[str, tuple[str, str]] = {}
    for path in paths:
        if not os.path.isdir(path):
            name = "stdin" if path == STANDARD_INPUT else os.path.basename(path)
            found.setdefault(os.path.abspath(path), (path, name))
            continue
        top = os.path.basename(os.path.abspath(path)) if len(paths) > 1 else ""
        songs = sorted(
            os.path.join(folder, name)
            for folder, _, names in os.walk(path)
            for name in names
            if name.lower().endswith(SONG_EXTENSIONS) and not name.startswith("._")
        )
        if not songs:
            raise SongError(f"{path}: no songs ({', '.join(SONG_EXTENSIONS)}) in this folder")
        for song in songs:
            found.setdefault(os.path.abspath(song), (song, os.path.join(top, os.path.relpath(song, path))))
    return list(found.values())
