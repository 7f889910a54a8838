"""`mu50 render`."""

import contextlib
import gc
import os
import sys
from typing import TYPE_CHECKING

import attrs
import click

from emu.cli import console
from emu.cli.options import ARRANGEMENT, LOOPS, SONG, takes
from emu.device.threads import one_thread
from emu.io.audio.limits import BEST_QUALITY, BITS, FORMATS
from emu.play.options import Options
from emu.song.inputs import STANDARD_INPUT
from emu.song.text import clock_time

if TYPE_CHECKING:
    from emu.render.files import Job, Output
    from emu.render.job import Result


@click.command(short_help="Render songs to WAV, FLAC, Ogg or MP3.")
@click.argument("songs", nargs=-1, required=True, metavar="SONG...")
@click.option(
    "-o", "--output", metavar="PATH", help="A file, a folder for several songs, or - for a pipe.  [default: here]"
)
@click.option(
    "--format", "file_format", type=click.Choice(FORMATS, False), help="Where no extension says.  [default: wav]"
)
@click.option("--bits", type=click.Choice(BITS, False), default="16", show_default=True, help="For WAV and FLAC.")
@click.option(
    "--quality",
    type=click.FloatRange(0, BEST_QUALITY),
    metavar="0-10",
    help="For Ogg and MP3: higher is better and larger.  [default: 7 for Ogg, 10 for MP3]",
)
@click.option("--normalize", is_flag=True, help="Put the peak at -1 dBFS, before --gain.")
@click.option("--stems", metavar="DIR", help="Also write each sounding part and each effect return here.")
@click.option("--input", "audio_in", metavar="FILE", help="Audio for the A/D parts of an MU80 or later.")
@click.option(
    "-j",
    "--jobs",
    "workers",
    type=click.IntRange(1),
    metavar="N",
    help="Songs to render at once. 1 uses one core.  [default: all cores]",
)
@click.option("--skip-existing", is_flag=True, help="Leave out songs whose output is already there.")
@click.option("--force", is_flag=True, help="Replace a file that mu50 did not write.")
@takes("rate", "gain", "start", "end", "tail", *LOOPS, *ARRANGEMENT, *SONG)
def render(
    *,
    songs: tuple[str, ...],
    output: str | None,
    file_format: str | None,
    bits: str,
    quality: float | None,
    normalize: bool,
    setup: str | None,
    stems: str | None,
    audio_in: str | None,
    workers: int | None,
    skip_existing: bool,
    force: bool,
    options: Options,
) -> int:
    """Render songs, folders or zips to WAV, FLAC, Ogg or MP3. A song named - is standard input."""
    from emu.io.audio.encoders import Encoding
    from emu.render.files import Output
    from emu.song.folders import find_songs, is_folder

    gc.freeze()  # or Python would search the modules for garbage, again and again as it ends
    if audio_in and options.model == "mu50":
        raise ValueError("the MU50 has no A/D parts for --input; use --model mu80 or mu90r")
    several = len(songs) > 1 or is_folder(songs[0])
    found = find_songs(songs)
    jobs, file_format = _jobs(found.songs, several, output, file_format, stems)
    inputs = tuple(filter(os.path.isfile, [setup or "", *songs]))
    files = Output(Encoding(file_format, bits, options.rate, quality), normalize, audio_in, inputs, force)
    if several:
        if found.passed_over:
            console.say(f"passed over {found.passed_over:,} of the files, which are not songs")
        return _render_many(jobs, options, files, workers, skip_existing)
    with one_thread() if workers == 1 else contextlib.nullcontext():
        return _render_one(jobs[0], options, files, skip_existing)


def _jobs(
    songs: list[tuple[str, str]], several: bool, output: str | None, file_format: str | None, stems: str | None
) -> tuple[list["Job"], str]:
    """Return where each song goes, and in what format."""
    from emu.io.audio.encoders import format_of
    from emu.render.files import Job

    if several and STANDARD_INPUT in dict(songs):
        raise click.UsageError("a song from standard input must be the only one", click.get_current_context())
    if output and not (several or os.path.isdir(output) or output.endswith(("/", os.sep))):
        if output == "-" and sys.stdout.isatty():
            raise click.UsageError("will not write audio to a terminal", click.get_current_context())
        return [Job(songs[0][0], output, stems, is_named=True)], format_of(output, file_format)

    from emu.render.batch import name_jobs

    if output and not os.path.isdir(output) and (output == "-" or os.path.splitext(output)[1][1:].lower() in FORMATS):
        raise click.UsageError("with several songs, -o must name a folder", click.get_current_context())
    file_format = file_format or "wav"
    jobs = name_jobs(songs, output or "", file_format, stems)
    return jobs if several else [attrs.evolve(jobs[0], stems=stems)], file_format


def _warn(result: "Result") -> None:
    for warning in (*result.choices, *result.warnings):
        console.say(f"{result.song}: {warning}")


def _render_one(job: "Job", options: Options, output: "Output", skip_existing: bool) -> int:
    from emu.render.job import render_job

    if skip_existing and os.path.isfile(job.output):
        console.say(f"{job.output} is already there")
        return 0
    result = render_job(
        job, options, output, lambda fraction: console.show_progress(fraction, os.path.basename(job.song))
    )
    _warn(result)
    if job.output != "-":
        console.say(f"wrote {job.output} ({clock_time(result.seconds)})")
    return 0


def _render_many(
    jobs: list["Job"], options: Options, output: "Output", workers: int | None, skip_existing: bool
) -> int:
    from emu.render.batch import run_jobs

    ended = []

    def report(result: "Result") -> None:
        ended.append(result)
        _warn(result)
        if result.error:
            console.say(result.error)
        console.show_progress(len(ended) / len(jobs), f"{len(ended)} of {len(jobs)} songs")

    results = run_jobs(jobs, options, output, None, workers, skip_existing, report)
    failed, skipped = sum(bool(each.error) for each in results), sum(each.skipped for each in results)
    console.say(f"{len(results) - failed - skipped} rendered, {skipped} skipped, {failed} failed")
    return int(failed > 0)
