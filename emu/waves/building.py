"""Builds sounds into the cache in a child process, where the work cannot keep the interpreter from the audio.

The child reads a line for each sound, with its number and the most bytes that it may add, and answers with a line.
"""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Sequence

from emu.errors import SoundFontError
from emu.storage.children import start_child
from emu.waves.rom import open_rom


class BuildingProcess:
    """It starts when it is first needed. A failure is no error: the cache then lacks the sound."""

    def __init__(self, paths: Sequence[str], voicing: str, niceness: int) -> None:
        self._arguments = [str(niceness), voicing, *paths]
        self._child: subprocess.Popen[bytes] | None = None

    def build(self, number: int, most_bytes: float) -> None:
        with contextlib.suppress(OSError, ValueError):
            child = self._child = self._child or start_child(__name__, *self._arguments, errors=subprocess.DEVNULL)
            assert child.stdin and child.stdout
            child.stdin.write(f"{number} {most_bytes}\n".encode())
            child.stdin.flush()
            child.stdout.readline()

    def stop(self) -> None:
        """Give its memory back. It ends by itself if this process does."""
        child, self._child = self._child, None
        if child:
            with contextlib.suppress(OSError), child:
                child.terminate()


def _serve(niceness: str, voicing: str, *paths: str) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no draft is left behind
    if hasattr(os, "nice"):
        os.nice(int(niceness))
    rom = open_rom(paths, voicing)
    for number, most_bytes in map(str.split, sys.stdin):
        with contextlib.suppress(SoundFontError):
            rom.sound(int(number), float(most_bytes))
        print(flush=True)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
