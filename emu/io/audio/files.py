"""An audio file being written, at any rate, and one being read as A/D input."""

import contextlib
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from emu.errors import SongError
from emu.io.audio.encoders import Encoding, WavStream
from emu.io.audio.tags import NO_TAGS, Tags
from emu.memory.models import SAMPLE_RATE
from emu.play.streams import NO_FRAMES, Limiter, Resampler, peak_of
from emu.song.limits import MAX_HOURS
from emu.storage.files import Draft, writing
from emu.storage.sound_files import open_sound_file

_PIECE_FRAMES = 16384
"""Few enough for the processor's cache, and for the stack, from which libsndfile's Vorbis encoder takes its buffers."""


class AudioWriter:
    """Nothing appears at the path before `commit`, so call `discard` in any case. If it `limits`, a pipe is limited.

    A format other than WAV is encoded in a thread of its own, and a pipe gets it once it is whole.
    """

    def __init__(
        self,
        path: str | Draft,
        encoding: Encoding,
        most_frames: int,
        gain: float = 1.0,
        tags: Tags = NO_TAGS,
        limits: bool = True,
    ) -> None:
        self._draft = draft = path if isinstance(path, Draft) else Draft(path)
        self.path, self.gain, self.peak, self.frames, self.is_on_disk = draft.path, gain, 0.0, 0, draft.can_rewind
        self._resampler = Resampler(SAMPLE_RATE, encoding.rate)
        self._limiter = Limiter() if limits and not self.is_on_disk else None
        self._file, self._closing, self._has_sound = draft.file, contextlib.ExitStack(), False
        self._thread: ThreadPoolExecutor | None = None
        self._wait: Callable[[], None] = lambda: None  # for the piece that is being encoded
        try:
            with writing(self.path):
                if encoding.format == "wav":
                    self._stream: Any = WavStream(draft, encoding, most_frames * encoding.rate // SAMPLE_RATE, tags)
                else:
                    self._start_compressing(encoding, tags)
        except BaseException:
            self.discard()
            raise

    def _start_compressing(self, encoding: Encoding, tags: Tags) -> None:
        import tempfile

        from emu.io.audio.mp3 import Mp3Stream
        from emu.io.audio.sndfile import SndfileStream

        if not self.is_on_disk:
            folder = self._closing.enter_context(tempfile.TemporaryDirectory())
            self._file = self._closing.enter_context(open(os.path.join(folder, "sound"), "x+b"))  # noqa: SIM115
        if encoding.format == "mp3":
            self._stream = Mp3Stream(self._file, encoding, tags)
        else:
            self._stream = self._closing.enter_context(contextlib.closing(SndfileStream(self._file, encoding, tags)))
        self._thread = self._closing.enter_context(ThreadPoolExecutor(1))

    def write(self, audio: np.ndarray, last: bool = False) -> None:
        self.frames += len(audio)
        audio = self._resampler(audio if self.gain == 1 else audio * np.float32(self.gain), last)
        audio = self._limiter(audio, last) if self._limiter else audio
        self.peak = max(self.peak, peak_of(audio))
        with writing(self.path):
            self._wait()
            if self._thread:
                self._wait = self._thread.submit(self._encode, audio).result
            else:
                self._encode(audio)

    def _encode(self, audio: np.ndarray) -> None:
        for start in range(0, len(audio), _PIECE_FRAMES):
            self._stream.write(audio[start : start + _PIECE_FRAMES])
            self._has_sound = True

    def checkpoint(self) -> None:
        """Make the file play as it stands."""
        with writing(self.path):
            self._wait()
            self._stream.checkpoint()

    def finish(self) -> None:
        self.write(NO_FRAMES, last=True)
        with writing(self.path):
            self._wait()
            if self._thread and not self._has_sound:  # with no frames at all, no encoder writes a header either
                self._encode(np.zeros((1, 2), np.float32))
            self._stream.finish()
            if self._file is not self._draft.file:
                self._file.seek(0)
                self._draft.file.writelines(self._file)
            self._draft.file.flush()

    def commit(self) -> None:
        self._draft.commit()

    def abandon(self) -> None:
        """Stop encoding, and leave the draft as it is."""
        with contextlib.suppress(OSError, RuntimeError):
            self._closing.close()

    def discard(self) -> None:
        self.abandon()
        self._draft.discard()


class AudioReader:
    """Gives stereo at the device's rate, and silence after the end. A mono file is heard on both sides."""

    def __init__(self, path: str) -> None:
        self.path = path
        try:
            open(path, "rb").close()
            self._file = open_sound_file(path)
        except OSError as error:
            raise SongError(f"{path}: cannot read it: {error.strerror}") from None
        except (RuntimeError, TypeError):
            raise SongError(f"{path}: not an audio file that libsndfile can read") from None
        self.frames = round(self._file.frames * SAMPLE_RATE / self._file.samplerate)
        if self.frames > MAX_HOURS * 3600 * SAMPLE_RATE:
            raise SongError(f"{path}: longer than the limit of {MAX_HOURS} hours")
        self._resampler, self._ready, self._ended = Resampler(self._file.samplerate, SAMPLE_RATE), NO_FRAMES, False

    def read(self, frames: int) -> np.ndarray:
        while len(self._ready) < frames and not self._ended:
            try:
                block = self._file.read(16384, "float32", always_2d=True)
            except RuntimeError as error:
                raise SongError(f"{self.path}: damaged audio: {error}") from None
            self._ended = not len(block)
            stereo = block[:, [0, min(block.shape[1] - 1, 1)]]
            self._ready = np.concatenate([self._ready, self._resampler(stereo, self._ended)])
        audio, self._ready = self._ready[:frames], self._ready[frames:]
        return np.pad(audio, ((0, frames - len(audio)), (0, 0)))
