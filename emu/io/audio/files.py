"""An audio file being written, at any rate, and one being read as A/D input."""

from typing import TYPE_CHECKING

import numpy as np

from emu.errors import SongError
from emu.io.audio.encoders import Encoding, WavEncoder
from emu.io.audio.tags import NO_TAGS, Tags
from emu.memory.models import SAMPLE_RATE
from emu.play.streams import NO_FRAMES, Limiter, Resampler, peak_of
from emu.song.limits import MAX_HOURS
from emu.storage.files import Draft, writing
from emu.storage.sound_files import open_sound_file

if TYPE_CHECKING:
    from emu.io.audio.compressed import CompressedEncoder


def open_encoder(draft: Draft, encoding: Encoding, most_frames: int, tags: Tags) -> "WavEncoder | CompressedEncoder":
    """Start a file in a draft, which is discarded if that fails. `most_frames` are at the device's rate."""
    try:
        with writing(draft.path):
            if encoding.format == "wav":
                return WavEncoder(draft, encoding, most_frames * encoding.rate // SAMPLE_RATE, tags)
            from emu.io.audio.compressed import CompressedEncoder

            return CompressedEncoder(draft, encoding, tags)
    except BaseException:
        draft.discard()
        raise


class AudioWriter:
    """Nothing appears at the path before `commit`, so call `discard` in any case. If it `limits`, a pipe is limited."""

    def __init__(
        self,
        path: str,
        encoding: Encoding,
        most_frames: int,
        gain: float = 1.0,
        tags: Tags = NO_TAGS,
        limits: bool = True,
    ) -> None:
        self.path, self.gain, self.peak, self.frames = path, gain, 0.0, 0
        self._resampler = Resampler(SAMPLE_RATE, encoding.rate)
        self._draft = Draft(path)
        self.is_on_disk = self._draft.can_rewind
        self._limiter = Limiter() if limits and not self.is_on_disk else None
        self._encoder = open_encoder(self._draft, encoding, most_frames, tags)

    def write(self, audio: np.ndarray, last: bool = False) -> None:
        self.frames += len(audio)
        audio = self._resampler(audio if self.gain == 1 else audio * np.float32(self.gain), last)
        audio = self._limiter(audio, last) if self._limiter else audio
        self.peak = max(self.peak, peak_of(audio))
        with writing(self.path):
            self._encoder.write(audio)

    def finish(self) -> None:
        self.write(NO_FRAMES, last=True)
        with writing(self.path):
            self._encoder.finish()
        self._draft.close()

    def commit(self) -> None:
        self._draft.commit()

    def discard(self) -> None:
        self._encoder.abandon()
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
