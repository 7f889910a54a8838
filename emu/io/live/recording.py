"""What `serve --record` keeps: the sound or the MIDI, in a file that plays at every moment of its writing."""

import os
import struct
import threading
import time
from abc import ABC, abstractmethod
from collections import deque

import numpy as np
from mido.midifiles.meta import encode_variable_int

from emu.errors import OutputError
from emu.io.audio.encoders import Encoding, format_of
from emu.io.audio.files import AudioWriter
from emu.io.audio.tags import TAKE_TAGS
from emu.io.live.session import drained
from emu.io.midi_file import DIVISION, EXTENSIONS, TICKS_PER_SECOND
from emu.memory.models import SAMPLE_RATE
from emu.storage.files import Take

_ENDLESS_FRAMES = 1000 * 3600 * SAMPLE_RATE
_LONGEST_DELTA = 0x0FFFFFFF
_TEMPO_120, _PORT = b"\xff\x51\x03\x07\xa1\x20", b"\xff\x21\x01"
_EMPTY_TEXT, _END_OF_TRACK = b"\xff\x01\x00", b"\xff\x2f\x00"


class Recording(ABC):
    """What is added waits in memory until `flush`, so that a slow disk holds up neither the sound nor MIDI."""

    def __init__(self, path: str) -> None:
        self.seconds, self.is_kept = 0.0, False
        self._take = Take(path)
        self._lock = threading.Lock()
        self._is_open = True
        self._writer: AudioWriter | None = None  # a MIDI file has none, and always has its ending

    @property
    def path(self) -> str:
        """The name that was asked for, with a number if that is taken."""
        return self._take.path

    @abstractmethod
    def _write_waiting(self) -> None:
        """Leaves the file playable, and `seconds` at its length."""

    def close(self) -> None:
        """Gives the file its name. A recording of no length leaves no file."""
        self.flush(last=True)

    def flush(self, last: bool = False) -> None:
        with self._lock:
            if not self._is_open:
                return
            try:
                self._write_waiting()
                if self.seconds:
                    self._take.checkpoint()
                if last:
                    self._end()
            except (OSError, OutputError) as error:
                raise self._salvage(error) from None

    def _end(self) -> None:
        self._is_open = False
        if self.seconds:
            if self._writer:
                self._writer.finish()
            self._take.checkpoint()
            self._take.close(durable=True)
            self._take.commit()
            self.is_kept = True
        (self._writer or self._take).discard()

    def _salvage(self, error: OSError | OutputError) -> OutputError:
        self._is_open = False
        if self._writer:
            self._writer.abandon()
        cause = f"{self.path}: cannot write it: {error.strerror or error}" if isinstance(error, OSError) else str(error)
        kept = self._take.salvage()
        return OutputError(f"{cause}; what came before is kept in {kept}" if kept else cause)


class SoundRecording(Recording):
    def __init__(self, path: str) -> None:
        encoding = Encoding(format_of(path))
        super().__init__(path)
        self._waiting: deque[np.ndarray] = deque()
        self._writer: AudioWriter = AudioWriter(self._take, encoding, _ENDLESS_FRAMES, tags=TAKE_TAGS, limits=False)

    def add(self, audio: np.ndarray) -> None:
        self._waiting.append(audio)

    def _write_waiting(self) -> None:
        if self._waiting:
            self._writer.write(np.concatenate(list(drained(self._waiting))))
            self._writer.checkpoint()
            self.seconds = self._writer.frames / SAMPLE_RATE


class MidiRecording(Recording):
    """A standard MIDI file of one track at 120 bpm, with a Port event wherever the port changes."""

    def __init__(self, path: str) -> None:
        super().__init__(path)
        if not self._take.can_rewind:
            self._take.discard()
            raise OutputError(f"{path}: MIDI is recorded to a file, not to a pipe or a device")
        self._waiting: deque[tuple[int, int, bytes]] = deque()
        self._started: float | None = None
        self._tick = self._port = self._track_bytes = 0

    def start(self) -> None:
        """What has been added so far is at time 0."""
        self._started = time.perf_counter()

    def add(self, message: bytes, port: int) -> None:
        if message[0] <= 0xF0:  # a file has no place for the other system messages
            self._waiting.append((self._now(), port, message))

    def _now(self) -> int:
        return 0 if self._started is None else round((time.perf_counter() - self._started) * TICKS_PER_SECOND)

    def _write_waiting(self) -> None:
        if self._started is None:
            return
        events = bytearray() if self._track_bytes else bytearray(b"\0" + _TEMPO_120 + b"\0" + _PORT + b"\0")
        for tick, port, message in drained(self._waiting):
            if port != self._port:
                events += self._event(tick, _PORT + bytes([port]))
                self._port = port
            length = bytes(encode_variable_int(len(message) - 1)) if message[0] == 0xF0 else b""
            events += self._event(tick, message[:1] + length + message[1:])
        if self._now() - self._tick > _LONGEST_DELTA // 2:
            events += self._event(self._tick + _LONGEST_DELTA // 2, _EMPTY_TEXT)
        end = max(self._now(), self._tick + 1)
        self._extend_track(bytes(events), bytes(encode_variable_int(end - self._tick)) + _END_OF_TRACK)
        self.seconds = end / TICKS_PER_SECOND

    def _event(self, tick: int, body: bytes) -> bytes:
        delta = max(tick - self._tick, 0)
        self._tick += delta
        return bytes(encode_variable_int(delta)) + body

    def _extend_track(self, events: bytes, ending: bytes) -> None:
        """The events go over the old ending, so the file grows first: a full disk then spoils nothing."""
        file, track_bytes = self._take.file, self._track_bytes + len(events) + len(ending)
        header = struct.pack(">4sIHHH4sI", b"MThd", 6, 0, 1, DIVISION, b"MTrk", track_bytes)
        file.write(bytes(max(len(header) + track_bytes - file.seek(0, os.SEEK_END), 0)))
        file.seek(len(header) + self._track_bytes)
        file.write(events + ending)
        file.seek(0)
        file.write(header)
        file.truncate(len(header) + track_bytes)
        self._track_bytes += len(events)


def open_recording(path: str) -> Recording:
    return MidiRecording(path) if path.lower().endswith(EXTENSIONS) else SoundRecording(path)
