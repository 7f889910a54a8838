"""Builds sounds into the cache in a child process, where the work cannot keep the interpreter from the audio.

The child reads a line for each sound, with its number and the most bytes that it may add, and answers with a line.
"""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from emu.errors import SoundFontError
from emu.storage.children import start_child
from emu.storage.locks import new_lock
from emu.waves.rom import open_rom

_MOST_THREADS = 8


class BuildingProcess:
    """A failure is no error: the cache then lacks the sound. The child ends by itself if this process does."""

    def __init__(self, paths: Sequence[str], voicing: str, niceness: int) -> None:
        self._arguments = [str(niceness), voicing, *paths]
        self._child: subprocess.Popen[bytes] | None = None
        self._lock, self._is_closed = new_lock(), False

    def start(self) -> "subprocess.Popen[bytes] | None":
        with self._lock, contextlib.suppress(OSError):
            if not self._child and not self._is_closed:
                self._child = start_child(__name__, *self._arguments, errors=subprocess.DEVNULL)
        return self._child

    def build(self, number: int, most_bytes: float) -> None:
        with contextlib.suppress(OSError, ValueError):
            if (child := self.start()) and child.stdin and child.stdout:
                child.stdin.write(f"{number} {most_bytes}\n".encode())
                child.stdin.flush()
                child.stdout.readline()

    def stop(self) -> None:
        """Give its memory back, until it is needed again."""
        with self._lock:
            child, self._child = self._child, None
        if child:
            with contextlib.suppress(OSError), child:
                child.terminate()

    def close(self) -> None:
        self._is_closed = True
        self.stop()


def _serve(niceness: str, voicing: str, *paths: str) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that no draft is left behind
    if hasattr(os, "nice"):
        os.nice(int(niceness))
    rom = open_rom(paths, voicing)
    rom.map = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)).map  # decoding and filtering free the GIL
    for number, most_bytes in map(str.split, sys.stdin):
        with contextlib.suppress(SoundFontError):
            rom.sound(int(number), float(most_bytes))
        print(flush=True)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
