"""Loads a live device's sounds while it plays, so that the thread that renders never has to build or read one.

Those that the cache lacks are built into it by child processes, which cannot keep the interpreter from the audio.
"""

import contextlib
import functools
import os
import queue
import signal
import subprocess
import sys
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

from emu.device.emulator import Emulator
from emu.errors import SoundFontError
from emu.memory.catalogues.sounds import drum_sound, sound_numbered, sounds_of, voice_sound
from emu.memory.catalogues.voices import Voice
from emu.midi.plain import PART
from emu.storage.children import start_child
from emu.storage.locks import new_lock
from emu.waves.rom import LARGEST_KEPT, open_rom

_POLL_SECONDS = 0.05
_NICENESS_AHEAD, _MOST_THREADS = 3, 8


class SoundLoader:
    """Run `load_awaited` and `load_ahead` in a thread each. Each has its own process, so no note waits its turn.

    `on_building` is called once, if the cache lacks anything.
    """

    def __init__(self, device: Emulator, on_building: Callable[[], None]) -> None:
        self._device, self._on_building = device, functools.cache(on_building)
        with device._access() as core:
            self._rom, options = core.start_engine().generator.rom, core.options
        self._for_notes = _BuildingProcess(options.soundfonts, options.voicing, 0)
        self._for_the_rest = _BuildingProcess(options.soundfonts, options.voicing, _NICENESS_AHEAD)
        self._awaited: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._asked_for: set[int] = set()
        self._turns: dict[int, threading.RLock] = defaultdict(new_lock)  # so that no sound is built twice at once
        self._ahead = deque(sorted(sounds_of(options.model), key=_is_not_general_midi))

    def is_ready(self, message: bytes, port: int) -> bool:
        """Whether a message can be played at once. If it is a note that cannot, its sounds are loaded next."""
        if message[0] >> 4 != 9 or not message[2]:
            return True
        missing = set(self._missing(16 * port + (message[0] & 15), message[1]))
        for number in missing - self._asked_for:
            self._asked_for.add(number)
            self._awaited.put(number)
        return not missing

    def _missing(self, channel: int | None = None, key: int | None = None) -> Iterator[int]:
        """The sounds that the parts have selected and the ROM lacks: all of them, or those of one note."""
        numbers: list[int] = []
        with self._device._access() as core:
            for part in core.unit.parts:
                if channel not in (None, core.ram.data[part.base + PART.rcv_channel]):
                    continue
                if isinstance(playing := part.playing, Voice):
                    numbers.append(voice_sound(playing))
                elif playing:
                    numbers += [drum_sound(playing, each) for each in part.keys if key in (None, each)]
        return (number for number in numbers if not self._rom.is_loaded(number))

    def load_awaited(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            try:
                number = self._awaited.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                if not self._ahead:
                    self._for_notes.stop()
                continue
            self._load(number, self._for_notes, LARGEST_KEPT)
            if not stopping.is_set():
                self._rom.sound(number)  # here, if there is no cache for the other process to fill

    def load_ahead(self, stopping: threading.Event) -> None:
        """What the parts have selected, and then all that the ROM has room for."""
        tried = set()
        while not stopping.is_set():
            if (number := next((each for each in self._missing() if each not in tried), None)) is not None:
                tried.add(number)
                self._load(number, self._for_the_rest, LARGEST_KEPT)
            elif self._ahead:
                self._load(self._ahead.popleft(), self._for_the_rest, self._rom.room_ahead)
            else:
                self._for_the_rest.stop()
                stopping.wait(_POLL_SECONDS)

    def _load(self, number: int, process: "_BuildingProcess", most_bytes: float) -> None:
        with self._turns[number]:
            if not self._rom.cache.is_larger(number, most_bytes) and not self._rom.load_kept(number):
                self._on_building()
                self._for_notes.start()
                process.build(number, most_bytes)
                self._rom.load_kept(number)

    def close(self) -> None:
        self._for_notes.close()
        self._for_the_rest.close()


def _is_not_general_midi(number: int) -> bool:
    what = sound_numbered(number)
    return not (isinstance(what, Voice) and what.mode == "xg" and what.msb == what.lsb == 0)


class _BuildingProcess:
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
    """Read a line for each sound, with its number and the most bytes that it may add, and answer with a line."""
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
