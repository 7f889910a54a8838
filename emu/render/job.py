"""Renders one song to files, at a level that they can hold."""

import math
from collections.abc import Callable, Iterator

import attrs

from emu.io.audio.files import AudioReader
from emu.memory.models import SAMPLE_RATE
from emu.midi.pins import as_stored
from emu.play.findings import in_one_line
from emu.play.options import Options
from emu.play.plan import Plan
from emu.play.player import chunks, first_frame
from emu.play.rack import Chunk, Rack
from emu.play.streams import FULL_SCALE, NO_FRAMES, Resampler, peak_of
from emu.render.files import Files, Job, Output
from emu.song.codes import note_ons
from emu.song.song import load_song
from emu.sysex import parameter_change

NORMAL_PEAK_DB = -1.0

# An A/D part starts silent. For a file, both are set to line level and full volume, as a left and a right.
_INPUT_SETUP = tuple(
    parameter_change((0x10, part, low), value)
    for part, pan in enumerate((1, 127))
    for low, value in ((0x00, 1), (0x0B, 127), (0x0E, pan))
)

Progress = Callable[[float], None]


@attrs.frozen
class Result:
    """What became of one song. `error` is None if it was rendered or skipped."""

    song: str
    output: str
    seconds: float = 0.0
    error: str | None = None
    warnings: tuple[str, ...] = ()
    skipped: bool = False
    choices: tuple[str, ...] = ()  # why "auto" chose a larger model than the smallest, if it did


def render_job(job: Job, options: Options, output: Output, progress: Progress = lambda _: None) -> Result:
    """Few songs would clip, so those are rendered again at a lower level. That gives the same frames."""
    plan, gain = _plan(job, options, output), options.level
    if output.normalize:
        gain *= 10 ** (NORMAL_PEAK_DB / 20) / (_measure(_rack(plan, output), progress) or 1)
    files = _write(job, output, plan, gain, progress)
    level = _level_warning(files)
    if _would_clip(files):
        level = f"turned down by {20 * math.log10(files.peak / FULL_SCALE):.1f} dB, so as not to clip"
        files = _write(job, output, plan, gain * FULL_SCALE / files.peak * 0.99999, progress)
    warnings = [*plan.song.repairs, in_one_line(files.rack.findings()), level, files.stale()]
    seconds = files.writers["mix"].frames / SAMPLE_RATE
    return Result(job.song, job.output, seconds, warnings=tuple(filter(None, warnings)), choices=tuple(plan.reasons))


def _write(job: Job, output: Output, plan: Plan, gain: float, progress: Progress) -> Files:
    """Nothing is kept if it has to be turned down."""
    with Files(job, output, _rack(plan, output), gain) as files:
        files.write_all(_chunks(files.rack, bool(job.stems), progress))
        if not _would_clip(files):
            files.commit()
    return files


def _would_clip(files: Files) -> bool:
    """A user who gives a gain gets it, and a pipe has been through a limiter."""
    is_free = files.rack.plan.options.gain is None and files.writers["mix"].is_on_disk
    return is_free and files.output.encoding.clips and files.peak > FULL_SCALE


def silence_warning(rack: Rack) -> str:
    """Name the likeliest cause of a render that has no sound at all."""
    if not note_ons(rack.plan.song.codes).any():
        return "the render is silent: the song has no notes"
    if any(edits.muted for edits in rack.edits):
        return "the render is silent: no part that is left on sounds a note"
    return "the render is silent: no note sounds in it (`mu50 inspect` shows what the song plays)"


def _level_warning(files: Files) -> str:
    peak, encoding = files.peak, files.output.encoding
    if not peak:
        return silence_warning(files.rack)
    if peak < encoding.faintest:
        return f"the render is silent: its peak of {20 * math.log10(peak):.0f} dBFS is too low for the file to hold"
    if peak > 1 and encoding.clips:
        over = 20 * math.log10(peak)
        return f"clipped by {over:.1f} dB; use --gain {math.floor((files.rack.plan.options.gain or 0) - over)}, or none"
    return ""


def _plan(job: Job, options: Options, output: Output) -> Plan:
    """With an input, the song lasts at least as long as that."""
    song = load_song(job.song, options.encoding)
    if output.audio_in:
        song = attrs.evolve(song, seconds=max(song.seconds, AudioReader(output.audio_in).frames / SAMPLE_RATE))
        options = attrs.evolve(options, setup=(*_INPUT_SETUP, *options.setup))
    return Plan(song, options)


def _rack(plan: Plan, output: Output) -> Rack:
    source = AudioReader(output.audio_in).read if output.audio_in else None
    return Rack(plan, list(output.edits), as_stored(output.stored), source)


def _chunks(rack: Rack, stems: bool, progress: Progress) -> Iterator[Chunk]:
    first = first_frame(rack)
    for chunk in chunks(rack, stems):
        yield chunk
        progress(min((rack.frame - first) / max(rack.length - first, 1), 1.0))


def _measure(rack: Rack, progress: Progress) -> float:
    """Find the peak. Rendering twice is quicker than keeping the first on disk."""
    resampler, peak = Resampler(SAMPLE_RATE, rack.plan.options.rate), 0.0
    for chunk in _chunks(rack, False, progress):
        peak = max(peak, peak_of(resampler(chunk["mix"])))
    return max(peak, peak_of(resampler(NO_FRAMES, last=True)))
