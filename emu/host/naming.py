"""Finds the songs under paths, and gives each an output name of its own."""

import os
from collections import Counter
from collections.abc import Sequence

from emu.errors import SongError
from emu.host.job import Job

SONG_EXTENSIONS = (".mid", ".midi", ".kar", ".rmi", ".rmid", ".smf")


def find_songs(paths: Sequence[str]) -> list[tuple[str, str]]:
    """Each song once, with its name relative to an output folder. Of several folders, each keeps its own name too."""
    found: dict[str, tuple[str, str]] = {}
    for path in paths:
        if not os.path.isdir(path):
            found.setdefault(os.path.abspath(path), (path, os.path.basename(path)))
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


def plan(paths: Sequence[str], folder: str, extension: str, stems: str | None = None) -> list[Job]:
    """Songs that would share a name keep their own extensions, and then get numbers. Case does not tell names apart."""
    songs = find_songs(paths)
    uses = Counter(os.path.splitext(name)[0].casefold() for _, name in songs)
    jobs, taken = [], set()
    for song, name in songs:
        base = os.path.splitext(name)[0]
        unique = base = base if uses[base.casefold()] == 1 else name
        number = 1
        while unique.casefold() in taken or (unique != os.path.splitext(name)[0] and unique.casefold() in uses):
            number += 1
            unique = f"{base}-{number}"
        taken.add(unique.casefold())
        jobs.append(
            Job(song, os.path.join(folder, f"{unique}.{extension}"), stems and os.path.join(stems, unique), True)
        )
    return jobs
