"""Renders one song to a file, with its stems."""

import contextlib
import math
import os
import re
from collections.abc import Callable, Iterator

import attrs
import numpy as np

from emu.device.threads import has_spare_core, pipeline
from emu.errors import OutputError
from emu.io.audio.encoders import Encoding
from emu.io.audio.files import AudioReader, AudioWriter
from emu.io.audio.limits import FORMATS
from emu.io.audio.tags import Tags
from emu.memory.models import SAMPLE_RATE
from emu.play.findings import in_one_line
from emu.play.options import Options
from emu.play.plan import Plan
from emu.play.player import chunks, first_frame, most_frames
from emu.play.rack import Chunk, Rack
from emu.play.streams import NO_FRAMES, Resampler, peak_of
from emu.song.codes import note_ons
from emu.song.song import load_song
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
class Output:
    """How the files of a render are made."""

    encoding: Encoding = attrs.Factory(Encoding)
    normalize: bool = False
    audio_in: str | None = None  # a file for the A/D parts
    protected: tuple[str, ...] = ()  # inputs besides the song, the fonts and `audio_in`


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


def render_job(
    job: Job, options: Options, output: Output, progress: Callable[[float], None] = lambda _: None
) -> Result:
    plan, gain, done = _plan(job, options, output), options.level, 0.0
    inputs = [job.song, *options.soundfont, *filter(None, [output.audio_in]), *output.protected]
    rack = _rack(plan, output)
    with contextlib.ExitStack() as stack:
        files = _Files(job, output.encoding, rack, inputs, stack)
        if output.normalize:
            peak = _measure(_rack(plan, output), lambda part: progress(part / 2))
            gain, done = gain * 10 ** (NORMAL_PEAK_DB / 20) / (peak or 1), 0.5
        files.gain = files.writers["mix"].gain = gain
        files.write_all(_chunks(rack, bool(job.stems), lambda part: progress(done + (1 - done) * part)))
        files.commit()
    warnings = [*plan.song.repairs, in_one_line(rack.findings()), _level_warning(files, rack, output), files.stale()]
    seconds, choices = files.writers["mix"].frames / SAMPLE_RATE, tuple(choice.text() for choice in plan.choices)
    return Result(job.song, job.output, seconds, warnings=tuple(filter(None, warnings)), choices=choices)


def silence_warning(rack: Rack) -> str:
    """Name the likeliest cause of a render that has no sound at all."""
    if not note_ons(rack.plan.song.codes).any():
        return "the render is silent: the song has no notes"
    if any(edits.muted for edits in rack.edits):
        return "the render is silent: no part that is left on sounds a note"
    return "the render is silent: no note sounds in it (`mu50 inspect` shows what the song plays)"


def _level_warning(files: "_Files", rack: Rack, output: Output) -> str:
    peak = max(writer.peak for writer in files.writers.values())
    if not peak:
        return silence_warning(rack)
    if peak < output.encoding.faintest:
        return f"the render is silent: its peak of {20 * math.log10(peak):.0f} dBFS is too low for the file to hold"
    if peak > 1 and output.encoding.clips:
        over = 20 * math.log10(peak)
        advice = f"--gain {math.floor((rack.plan.options.gain or 0) - over)}" + " or --normalize" * (
            not output.normalize
        )
        return f"clipped by {over:.1f} dB; use {advice}"
    return ""


def _plan(job: Job, options: Options, output: Output) -> Plan:
    """With an input, the song lasts at least as long as that."""
    song = load_song(job.song, options.encoding)
    if output.audio_in:
        song = attrs.evolve(song, seconds=max(song.seconds, AudioReader(output.audio_in).frames / SAMPLE_RATE))
        options = attrs.evolve(options, setup=(*_INPUT_SETUP, *options.setup))
    return Plan(song, options)


def _rack(plan: Plan, output: Output) -> Rack:
    return Rack(plan, source=AudioReader(output.audio_in).read if output.audio_in else None)


def _chunks(rack: Rack, stems: bool, progress: Callable[[float], None]) -> Iterator[Chunk]:
    first = first_frame(rack)
    for chunk in chunks(rack, stems):
        yield chunk
        progress(min((rack.frame - first) / max(rack.length - first, 1), 1.0))


def _measure(rack: Rack, progress: Callable[[float], None]) -> float:
    """Find the peak. Rendering twice is quicker than keeping the first on disk, and gives the same frames."""
    resampler, peak = Resampler(SAMPLE_RATE, rack.plan.options.rate), 0.0
    for chunk in _chunks(rack, False, progress):
        peak = max(peak, peak_of(resampler(chunk["mix"])))
    return max(peak, peak_of(resampler(NO_FRAMES, last=True)))


class _Files:
    """The mix, and a file for each stem from when it first sounds. They are renamed into place together."""

    def __init__(
        self, job: Job, encoding: Encoding, rack: Rack, inputs: list[str], stack: contextlib.ExitStack
    ) -> None:
        self.job, self.encoding, self.inputs, self.stack = job, encoding, inputs, stack
        self.most_frames, self.title = most_frames(rack), rack.plan.song.title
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
