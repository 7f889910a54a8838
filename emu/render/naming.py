"""Gives each song of a batch an output name of its own."""

import os
from collections import Counter
from collections.abc import Sequence

from emu.render.job import Job
from emu.song.folders import find_songs


def name_jobs(paths: Sequence[str], folder: str, extension: str, stems: str | None = None) -> list[Job]:
    """Songs that would share a name keep their own extensions, and then get numbers. Case does not tell names apart."""
    songs = find_songs(paths).songs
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
        jobs.append(Job(song, os.path.join(folder, f"{unique}.{extension}"), stems and os.path.join(stems, unique)))
    return jobs
