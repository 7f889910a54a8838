"""The files of one render: the mix, and one for each stem from when it first sounds. They take their names together."""

import contextlib
import os
import re
from collections.abc import Iterator
from typing import Self

import attrs
import numpy as np

from emu.device.threads import has_spare_core, pipeline
from emu.errors import OutputError
from emu.io.audio.encoders import Encoding
from emu.io.audio.files import AudioWriter
from emu.io.audio.limits import FORMATS
from emu.io.audio.tags import Tags, is_ours
from emu.midi.pins import Edits
from emu.play.player import most_frames
from emu.play.rack import Chunk, Rack
from emu.song.inputs import STANDARD_INPUT
from emu.storage.files import refuse_inputs, writing

_STEM_FILE = re.compile(rf"(part\d+|ad\d+|reverb|chorus|variation)\.({'|'.join(FORMATS)})")


@attrs.frozen
class Job:
    song: str
    output: str
    stems: str | None = None
    is_named: bool = False  # whether the user typed the output's name


@attrs.frozen
class Output:
    """How the files of a render are made."""

    encoding: Encoding = attrs.Factory(Encoding)
    normalize: bool = False
    audio_in: str | None = None  # a file for the A/D parts
    protected: tuple[str, ...] = ()  # inputs besides the song, the fonts and `audio_in`
    force: bool = False  # whether a file that we did not write may be replaced
    edits: tuple[Edits, ...] = ()  # a listener's, for each unit
    stored: bytes = b""  # and the dumps of the performances that they have changed


class Files(contextlib.ExitStack):
    """Leaving it discards whatever has not been committed."""

    def __init__(self, job: Job, output: Output, rack: Rack, gain: float) -> None:
        super().__init__()
        self.job, self.output, self.rack, self.gain = job, output, rack, gain
        self.writers: dict[str, AudioWriter] = {}

    def __enter__(self) -> Self:
        if self.job.stems:
            with writing(self.job.stems):
                os.makedirs(self.job.stems, exist_ok=True)
        self._open("mix", self.job.output, self.job.is_named)
        return self

    @property
    def peak(self) -> float:
        return max(writer.peak for writer in self.writers.values())

    def _open(self, name: str, path: str, is_named: bool) -> AudioWriter:
        output, options = self.output, self.rack.plan.options
        refuse_inputs(path, [self.job.song, *options.soundfont, *filter(None, [output.audio_in]), *output.protected])
        if not (is_named or output.force) and os.path.isfile(path) and os.path.getsize(path) and not is_ours(path):
            raise OutputError(f"{path}: a file that mu50 did not write is there; name another with -o, or use --force")
        limits = options.gain is None
        writer = AudioWriter(path, output.encoding, most_frames(self.rack), self.gain, self._tags(name), limits)
        self.writers[name] = writer
        self.callback(writer.discard)
        return writer

    def _tags(self, stem: str) -> Tags:
        song = self.rack.plan.song
        folder, name = os.path.split("" if self.job.song == STANDARD_INPUT else os.path.abspath(self.job.song))
        title = (song.title or os.path.splitext(name)[0]) + f" ({stem})" * (stem != "mix")
        return Tags(title, song.copyright, re.sub(r"(?i)\.zip$", "", os.path.basename(folder)))

    def _open_stem(self, name: str, frames: int) -> None:
        path = os.path.join(self.job.stems or "", f"{name}.{self.output.encoding.format}")
        if os.path.realpath(path) == os.path.realpath(self.job.output):
            raise OutputError(f"{path}: both the mix and a stem would have that name")
        writer = self._open(name, path, is_named=False)
        while writer.frames < frames:
            writer.write(np.zeros((min(frames - writer.frames, 65536), 2), np.float32))

    def write_all(self, chunks: Iterator[Chunk]) -> None:
        """A pipe is written from this thread, where Ctrl-C can end a wait for its reader."""
        if has_spare_core() and self.writers["mix"].is_on_disk:
            pipeline(chunks, self._write, places=3)
        else:
            for chunk in chunks:
                self._write(chunk)
        for writer in self.writers.values():
            writer.finish()

    def _write(self, chunk: Chunk) -> None:
        frames = self.writers["mix"].frames
        for name, audio in chunk.items():
            if name not in self.writers and audio.any():
                self._open_stem(name, frames)
            if name in self.writers:
                self.writers[name].write(audio)

    def commit(self) -> None:
        for writer in reversed(self.writers.values()):  # the mix last, so that it stands for the whole
            writer.commit()

    def stale(self) -> str:
        """A warning of stems in the folder that are not this render's, or nothing."""
        if not self.job.stems:
            return ""
        written = {os.path.basename(writer.path) for writer in self.writers.values()}
        with writing(self.job.stems):
            left = sorted(filter(_STEM_FILE.fullmatch, set(os.listdir(self.job.stems)) - written))
        return f"{self.job.stems} also holds stems left from before: {', '.join(left)}" if left else ""
