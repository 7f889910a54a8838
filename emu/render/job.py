"""Renders one song to a file, with its stems."""

import contextlib
import math
import os
import re
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from emu.device.arguments import real
from emu.device.threads import has_spare_core, pipeline
from emu.errors import OutputError
from emu.io.audio.encoders import Encoding
from emu.io.audio.files import NO_FRAMES, AudioReader, AudioWriter, Resampler, peak_of
from emu.io.audio.limits import FORMATS, MAX_GAIN_DB
from emu.io.audio.tags import Tags
from emu.memory.models import SAMPLE_RATE
from emu.play.playthrough import Chunk, Playthrough, Span
from emu.play.rack import RackOptions
from emu.song.codes import note_ons
from emu.song.song import Song, load_song
from emu.storage.files import refuse_inputs, writing
from emu.sysex import parameter_change

NORMAL_PEAK_DB = -1.0

_STEM_FILE = re.compile(rf"(part\d+|ad\d+|reverb|chorus|variation)\.({'|'.join(FORMATS)})")

# An A/D part starts silent. For a file, both are set to line level and full volume, as a left and a right.
_INPUT_SETUP = tuple(
    parameter_change((0x10, part, low), value)
    for part, pan in enumerate((1, 127))
    for low, value in ((0x00, 1), (0x0B, 127), (0x0E, pan))
)


@attrs.frozen
class RenderOptions:
    rack: RackOptions = attrs.Factory(RackOptions)
    span: Span = attrs.Factory(Span)
    encoding: Encoding = attrs.Factory(Encoding)
    gain_db: float = attrs.field(default=0.0)
    normalize: bool = False
    audio_in: str | None = None
    protected: tuple[str, ...] = ()  # inputs besides the song, the fonts and `audio_in`

    @gain_db.validator
    def _check_gain(self, _: object, value: float) -> None:
        real("gain", value, -MAX_GAIN_DB, MAX_GAIN_DB, "dB")


@attrs.frozen
class Job:
    song: str
    output: str
    stems: str | None = None


@attrs.frozen
class Result:
    """What became of one song. `error` is None if it was rendered or skipped."""

    song: str
    output: str
    seconds: float = 0.0
    error: str | None = None
    warnings: tuple[str, ...] = ()
    skipped: bool = False
    choices: tuple[str, ...] = ()  # what "auto" chose, in words


def render_job(job: Job, options: RenderOptions, progress: Callable[[float], None] = lambda _: None) -> Result:
    song = load_song(job.song, options.rack.encoding)
    inputs = [job.song, *options.rack.font_paths, *filter(None, [options.audio_in]), *options.protected]
    playthrough = _playthrough(song, options, bool(job.stems))
    with contextlib.ExitStack() as stack:
        files = _Files(job, options.encoding, playthrough, inputs, stack)
        gain, done = 10 ** (options.gain_db / 20), 0.0
        if options.normalize:
            peak = _measure(_playthrough(song, options, False), options.encoding.rate, lambda part: progress(part / 2))
            gain, done = gain * 10 ** (NORMAL_PEAK_DB / 20) / (peak or 1), 0.5
        files.gain = files.writers["mix"].gain = gain
        files.write_all(_chunks(playthrough, lambda part: progress(done + (1 - done) * part)))
        files.commit()
    warnings = [*song.repairs, playthrough.rack.summary(), _level_warning(files, playthrough, options), files.stale()]
    seconds, choices = files.writers["mix"].frames / SAMPLE_RATE, tuple(playthrough.rack.choices)
    return Result(job.song, job.output, seconds, warnings=tuple(filter(None, warnings)), choices=choices)


def silence_warning(playthrough: Playthrough, rack: RackOptions) -> str:
    """For a render that has no sound at all: the likeliest cause."""
    if not note_ons(playthrough.rack.song.codes).any():
        return "the render is silent: the song has no notes"
    if rack.solo or rack.mute:
        return "the render is silent: no part that is left on sounds a note"
    return "the render is silent: no note sounds in it (`mu50 inspect` shows what the song plays)"


def _level_warning(files: "_Files", playthrough: Playthrough, options: RenderOptions) -> str:
    peak = max(writer.peak for writer in files.writers.values())
    if not peak:
        return silence_warning(playthrough, options.rack)
    if peak < options.encoding.faintest:
        return f"the render is silent: its peak of {20 * math.log10(peak):.0f} dBFS is too low for the file to hold"
    if peak > 1 and options.encoding.clips:
        over = 20 * math.log10(peak)
        advice = f"--gain {math.floor(options.gain_db - over)}" + " or --normalize" * (not options.normalize)
        return f"clipped by {over:.1f} dB; use {advice}"
    return ""


def _playthrough(song: Song, options: RenderOptions, stems: bool) -> Playthrough:
    if not options.audio_in:
        return Playthrough(song, options.rack, options.span, stems)
    reader = AudioReader(options.audio_in)
    rack = attrs.evolve(options.rack, setup=(*_INPUT_SETUP, *options.rack.setup))
    return Playthrough(song, rack, options.span, stems, reader.read, reader.frames)


def _chunks(playthrough: Playthrough, progress: Callable[[float], None]) -> Iterator[Chunk]:
    for chunk in playthrough.chunks():
        yield chunk
        progress(playthrough.progress)


def _measure(playthrough: Playthrough, rate: int, progress: Callable[[float], None]) -> float:
    """Rendering twice is quicker than keeping the first on disk, and gives the same frames."""
    resampler, peak = Resampler(SAMPLE_RATE, rate), 0.0
    for chunk in _chunks(playthrough, progress):
        peak = max(peak, peak_of(resampler(chunk["mix"])))
    return max(peak, peak_of(resampler(NO_FRAMES, last=True)))


class _Files:
    """The mix, and a file for each stem from when it first sounds. They are renamed into place together."""

    def __init__(
        self, job: Job, encoding: Encoding, playthrough: Playthrough, inputs: list[str], stack: contextlib.ExitStack
    ) -> None:
        self.job, self.encoding, self.inputs, self.stack = job, encoding, inputs, stack
        self.most_frames, self.title = playthrough.most_frames, playthrough.rack.song.title
        self.gain = 1.0
        self.writers: dict[str, AudioWriter] = {}
        if job.stems:
            with writing(job.stems):
                os.makedirs(job.stems, exist_ok=True)
        self._open("mix", job.output)

    def _open(self, name: str, path: str) -> AudioWriter:
        refuse_inputs(path, self.inputs)
        title = f"{self.title} ({name})" if self.title and name != "mix" else self.title
        writer = self.writers[name] = AudioWriter(path, self.encoding, self.most_frames, self.gain, Tags(title))
        self.stack.callback(writer.discard)
        return writer

    def _open_stem(self, name: str, frames: int) -> None:
        path = os.path.join(self.job.stems or "", f"{name}.{self.encoding.format}")
        if os.path.realpath(path) == os.path.realpath(self.job.output):
            raise OutputError(f"{path}: both the mix and a stem would have that name")
        writer = self._open(name, path)
        while writer.frames < frames:
            writer.write(np.zeros((min(frames - writer.frames, 65536), 2), np.float32))

    def write_all(self, chunks: Iterator[Chunk]) -> None:
        """A pipe is written from this thread, where Ctrl-C can end a wait for its reader."""
        if has_spare_core() and self.writers["mix"].is_on_disk:
            pipeline(chunks, self._write, places=3)
        else:
            for chunk in chunks:
                self._write(chunk)

    def _write(self, chunk: Chunk) -> None:
        frames = self.writers["mix"].frames
        for name, audio in chunk.items():
            if name not in self.writers and audio.any():
                self._open_stem(name, frames)
            if name in self.writers:
                self.writers[name].write(audio)

    def commit(self) -> None:
        for writer in self.writers.values():
            writer.finish()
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
