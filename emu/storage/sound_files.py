"""Opens a file with libsndfile, for the audio files and the fonts alike."""

import os
from typing import TYPE_CHECKING

from emu.storage.locks import new_lock

if TYPE_CHECKING:
    import soundfile

_lock = new_lock()  # soundfile holds a lock of its own while it opens a file


def open_sound_file(path: str, *arguments: object, **options: object) -> "soundfile.SoundFile":
    """Always by its name: a file object needs callbacks, which some builds of cffi on Apple Silicon cannot make."""
    with _lock:
        import soundfile

        return soundfile.SoundFile(path if os.name == "nt" else os.fsencode(path), *arguments, **options)
