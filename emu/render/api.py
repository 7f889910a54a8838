"""The public functions that render songs."""

import logging
import os
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from emu.device.arguments import FilePath, Fonts, path_list
from emu.io.audio.encoders import Encoding
from emu.play.options import Options
from emu.play.plan import Plan
from emu.play.rack import Rack
from emu.render.arrays import render_arrays
from emu.render.files import Output
from emu.render.job import Result, silence_warning
from emu.song.folders import find_songs
from emu.song.inputs import SongSource
from emu.song.song import load_song
from emu.song.syx import read_setup

if TYPE_CHECKING:
    from concurrent.futures import Executor

_log = logging.getLogger("emu")


def render_file(
    song: SongSource,
    model: str = "auto",
    soundfont: Fonts = None,
    mode: str = "auto",
    *,
    polyphony: int | None = None,
    fallback_voices: bool = False,
    start: float = 0.0,
    end: float | None = None,
    tail: float | None = None,
    rate: int = 44100,
    solo: Iterable[int] = (),
    mute: Iterable[int] = (),
    loops: int = 1,
    fade: float | None = None,
    voicing: str = "auto",
    setup: SongSource | None = None,
) -> np.ndarray:
    """A song as float32 (frames, 2), not clipped.

    Args:
        song: A path, a file's bytes, a binary file, a `mido.MidiFile` or a `pretty_midi.PrettyMIDI`.
        model: As for `Emulator`, and so are `soundfont`, `polyphony`, `fallback_voices` and `voicing`. With "auto"
            it is the smallest that has all that the song uses, with no silent voice and no stolen note.
        mode: Start in "xg", "gm", "tg300b" (or "gs"), "cm", "doc" or "performance", and drop the song's resets into
            any other. With "auto", the song decides.
        start: In seconds. Every earlier setting applies.
        end: In seconds. The sound stops dead there, unless there is a `tail`.
        tail: Seconds to ring on after the end. With None it runs until it is inaudible, 10 s at most.
        rate: The sample rate, from 8000 to 192000 Hz.
        solo: Only these parts sound. They count from 1, so the drums are part 10.
        mute: These parts do not.
        loops: How many times to play the song's loop, or all of it if it has no loop points.
        fade: Seconds of fade with which to end. A song that loops goes on looping for that long.
        setup: SysEx to send after the song's opening resets: a .syx file's path, its bytes or a binary file.

    Repairs to a damaged file, and a render that is wholly silent, are warnings on the "emu" logger. What "auto"
    chose, and what a listener would miss, are logged there too, at the level INFO.

    >>> emu.render_file("examples/demo.mid", end=2, rate=16000, mute=[10]).shape
    (32000, 2)
    """
    given = model, soundfont, mode, polyphony, fallback_voices, start, end, tail, rate, solo, mute, loops, fade
    return _render(song, Options(*given, voicing, read_setup(setup)), stems=False)["mix"]


def render_stems(
    song: SongSource,
    model: str = "auto",
    soundfont: Fonts = None,
    mode: str = "auto",
    *,
    polyphony: int | None = None,
    fallback_voices: bool = False,
    start: float = 0.0,
    end: float | None = None,
    tail: float | None = None,
    rate: int = 44100,
    solo: Iterable[int] = (),
    mute: Iterable[int] = (),
    loops: int = 1,
    fade: float | None = None,
    voicing: str = "auto",
    setup: SongSource | None = None,
) -> dict[str, np.ndarray]:
    """`render_file`, as "mix" and the stems that sum to it. The arguments are the same.

    There is a stem for each part and effect return that sounds: "part1"..., "reverb", "chorus" and "variation".

    >>> stems = emu.render_stems("examples/demo.mid", end=2, solo=[1])
    >>> list(stems)[:3], stems["part1"].shape
    (['mix', 'part1', 'reverb'], (88200, 2))
    """
    given = model, soundfont, mode, polyphony, fallback_voices, start, end, tail, rate, solo, mute, loops, fade
    stems = _render(song, Options(*given, voicing, read_setup(setup)), stems=True)
    return {re.sub("^part0", "part", name): audio for name, audio in stems.items()}


def _render(source: SongSource, options: Options, stems: bool) -> dict[str, np.ndarray]:
    song = load_song(source)
    rack = Rack(Plan(song, options))
    arrays = render_arrays(rack, stems)
    for finding in (*rack.plan.choices, *rack.findings()) if _log.isEnabledFor(logging.INFO) else ():
        _log.info("%r: %s", song.name, finding.text())
    mix, rate = arrays["mix"], options.rate
    is_silent = not any(mix[frame : frame + rate].any() for frame in range(0, len(mix), rate))
    for warning in filter(None, [*song.repairs, silence_warning(rack) * is_silent]):
        _log.warning("%r: %s", song.name, warning)
    return arrays


def render_many(
    songs: FilePath | Iterable[FilePath],
    out_dir: FilePath,
    executor: "Executor | None" = None,
    *,
    model: str = "auto",
    soundfont: Fonts = None,
    mode: str = "auto",
    polyphony: int | None = None,
    fallback_voices: bool = False,
    format: str = "wav",
    bits: int | str = 16,
    rate: int = 44100,
    gain: float = 0.0,
    normalize: bool = False,
    skip_existing: bool = False,
    quality: float | None = None,
    solo: Iterable[int] = (),
    mute: Iterable[int] = (),
    loops: int = 1,
    fade: float | None = None,
    voicing: str = "auto",
    setup: SongSource | None = None,
) -> list[Result]:
    """Render songs, folders and zips to files under `out_dir`. Call it under `if __name__ == "__main__":`.

    Args:
        executor: Any whose workers see the same paths. With None, the songs are shared among all the cores.
        format: "wav", "flac", "ogg" or "mp3".
        bits: 16, 24 or "float", for WAV and FLAC.
        gain: In dB. With none, a song that would clip is turned down just enough.
        normalize: Put each song's peak at -1 dBFS, before the gain.
        skip_existing: Leave out songs whose output is already there.
        quality: For Ogg and MP3, from 0 to 10. With None it is 7 for Ogg and 10 for MP3.

    The rest are as for `render_file`. Returns a result for each song, with its `song`, `output`, `seconds`, `warnings`,
    `skipped` and `error`. A bad song has a message as its `error`, and does not stop the rest. So has one whose
    output would replace a file that we did not write.

    >>> results = emu.render_many("songs", "audio", format="flac")  # doctest: +SKIP
    >>> [each.song for each in results if each.error]  # doctest: +SKIP
    []
    """
    from emu.render.batch import name_jobs, run_jobs

    given = model, soundfont, mode, polyphony, fallback_voices, 0.0, None, None, rate, solo, mute, loops, fade
    options = Options(*given, voicing, read_setup(setup), gain=gain or None)
    options.new_device()  # a bad argument raises here, and not once for each song
    output = Output(Encoding(format, bits, rate, quality), normalize)
    paths = [os.path.abspath(path) for path in path_list("songs", songs)]
    if not isinstance(out_dir, str | os.PathLike):
        raise TypeError(f"out_dir must be a path, not {type(out_dir).__name__}")
    jobs = name_jobs(find_songs(paths).songs, os.path.abspath(out_dir), output.encoding.format)
    return run_jobs(jobs, options, output, executor, skip_existing=skip_existing)
