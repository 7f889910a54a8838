"""Prints the speed of every path, beside TiMidity++ and FluidSynth: `python benchmarks/speed.py SONGS [FONT...]`.

It needs Debian's timidity, fluidsynth, timgm6mb-soundfont and time. The players take turns on each song in the folder,
and each keeps its best round, so that a busy moment on the machine does not favour one of them. Each FONT also gets
the first starts of `fonts.py`.
"""

import compileall
import functools
import logging
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import fonts
from timing import MU50, Run, machine, run, seconds, song

import emu
from emu.waves.rom import default_soundfont

ROUNDS = 2
TIMIDITY = ["timidity", "-c", "/etc/timidity/timgm6mb.cfg", "-Ow", "-s", "44100"]
FLUIDSYNTH = ["fluidsynth", "-niq", "-r", "44100", "-o", "synth.polyphony=32"]
NOTE = bytes.fromhex("00 90 3C 64 60 3C 00")

Times = dict[str, Run]


def in_process(work: Callable[[], object]) -> Run:
    start = time.perf_counter()
    processor_seconds = seconds(work, time.process_time)
    return Run(time.perf_counter() - start, 0, processor_seconds)


def time_song(path: Path, scratch: Path) -> Times:
    out, linear = scratch / "out.wav", scratch / "linear"
    linear.write_text("interp 1\n")
    players: dict[str, Callable[[], Run]] = {
        "timidity": lambda: run([*TIMIDITY, "-p32", "-EFresamp=l", "-o", out, path]),
        "timidity128": lambda: run([*TIMIDITY, "-p128", "-EFresamp=c", "-o", out, path]),
        "fluidsynth": lambda: run([*FLUIDSYNTH, "-f", linear, "-F", out, default_soundfont(), path]),
        "mu50": lambda: run([MU50, "render", path, "-o", out, "--model", "mu50"]),
        "mu2000": lambda: run([MU50, "render", path, "-o", out, "--model", "mu2000"]),
        "auto": lambda: run([MU50, "render", path, "-o", out]),
        "render_file": lambda: in_process(lambda: emu.render_file(path, "mu50")),
    }
    for model in ("mu50", "mu2000", "auto"):
        emu.render_file(path, model)  # so that its sounds are in the cache
    rounds = [{name: play() for name, play in players.items()} for _ in range(ROUNDS)]
    return {name: Run(*map(min, zip(*(each[name] for each in rounds), strict=True))) for name in players}


def beside_the_peers(songs: list[Path], scratch: Path) -> None:
    def ratio(label: str, others: list[str], ours: str, measure: str = "seconds") -> None:
        each = [min(getattr(one[name], measure) for name in others) / getattr(one[ours], measure) for one in results]
        print(f"{label}: median {statistics.median(each):.2f}x ({min(each):.2f} to {max(each):.2f})")

    results = []
    for path in songs:
        results.append(time_song(path, scratch))
        print(f"{path.stem[:20]:20}", *(f"{name} {each.seconds:.2f}" for name, each in results[-1].items()), flush=True)
    peers = ["timidity", "fluidsynth"]
    ratio("render --model mu50, whole process, as fast as the faster peer", peers, "mu50")
    ratio("render_file on the MU50, processor time", peers, "render_file", "processor_seconds")
    ratio("render_file on the MU50, on the clock", peers, "render_file")
    ratio("render --model mu2000, as fast as TiMidity++ with 128 cubic voices", ["timidity128"], "mu2000")
    ratio("no flags, as costly as --model mu50", ["auto"], "mu50")
    ratio("the same, by processor time", ["auto"], "mu50", "processor_seconds")
    print(f"peak memory: {max(each['auto'].megabytes for each in results):.0f} MB")


def formats(songs: list[Path], scratch: Path) -> None:
    """The song that is nearest to three minutes."""
    path = min(songs, key=lambda each: abs(emu.inspect_file(each)["seconds"] - 180))
    for kind in ("wav", "flac", "ogg", "mp3"):
        best = min(run([MU50, "render", path, "-o", scratch / f"out.{kind}"]).seconds for _ in range(ROUNDS))
        print(f"a three-minute song to {kind}: {best:.2f} s")


def other_interfaces(songs: list[Path]) -> None:
    def each_song(label: str, work: Callable[[Path], float]) -> None:
        times = [1000 * min(work(path) for _ in range(ROUNDS)) for path in songs]
        print(f"{label}: median {statistics.median(times):.1f} ms, most {max(times):.1f} ms")

    def slowest_callback(path: Path) -> float:
        player = emu.Player(path, rate=48000, start=30)
        return max(seconds(lambda: player.render(256)) for _ in range(2000))

    each_song("the first second", lambda path: seconds(lambda: emu.render_file(path, end=1)))
    each_song("inspect_file", lambda path: seconds(lambda: emu.inspect_file(path)))
    each_song("played_notes", lambda path: seconds(lambda: emu.played_notes(path)))
    each_song("a Player's seek to 1:30", lambda path: seconds(functools.partial(emu.Player(path).seek, 90)))
    each_song("a Player's slowest 256 frames at 48 kHz, which last 5.3 ms", slowest_callback)


def large_inputs(folder: Path, scratch: Path) -> None:
    """One job is one thread. The million notes are chords of eight, 192 times a second, for 11 minutes."""
    one, two = (run([MU50, "render", folder, "-o", scratch / jobs, "--jobs", jobs]).seconds for jobs in "12")
    print(f"the folder: {one:.1f} s with one job, {two:.1f} s with two: {one / two:.2f}x")
    keys = [(channel, 48 + 3 * channel) for channel in range(8)]
    down, up = (b"".join(bytes([0, 0x90 | channel, key, force]) for channel, key in keys) for force in (100, 0))
    path = scratch / "million.mid"
    path.write_bytes(song((down + b"\x01" + up[1:]) * 125_000))
    inspect, render = run([MU50, "inspect", path]).seconds, run([MU50, "render", path, "-o", "-"]).seconds
    print(f"a million notes: inspect {inspect:.1f} s, render {render:.1f} s")


def first_run(scratch: Path) -> None:
    (scratch / "note.mid").write_bytes(song(NOTE))
    result = run([MU50, "render", scratch / "note.mid", "-o", "-"], MU50_CACHE_DIR=str(scratch / "cache"))
    print(f"the first render, compiling: {result.seconds:.1f} s, {result.megabytes:.0f} MB in the largest process")


def main(folder: Path, font_paths: list[str]) -> None:
    logging.disable(logging.WARNING)
    compileall.compile_dir(Path(emu.__file__).parent, quiet=1)  # as installing does
    songs = sorted(folder.glob("*.mid"))
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        beside_the_peers(songs, Path(name))
        formats(songs, Path(name))
        other_interfaces(songs)
        large_inputs(folder, Path(name))
        first_run(Path(name))
    fonts.main(font_paths)


if __name__ == "__main__":
    if len(sys.argv) < 2 or not any(Path(sys.argv[1]).glob("*.mid")):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
