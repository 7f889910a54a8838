"""Times mu50 beside TiMidity++ and FluidSynth: `python benchmarks/peers.py FOLDER [ROUNDS]`.

It needs Debian's timidity, fluidsynth, timgm6mb-soundfont and time. The players take turns on each song, and each
keeps its best round, so that a busy moment on the machine does not favour one of them.
"""

import logging
import statistics
import sys
import tempfile
from pathlib import Path

from timing import MU50, machine, run, seconds

import emu
from emu.waves.rom import default_soundfont

TIMIDITY = ["timidity", "-c", "/etc/timidity/timgm6mb.cfg", "-Ow", "-s", "44100", "-p32", "-EFresamp=l"]
FLUIDSYNTH = ["fluidsynth", "-niq", "-r", "44100", "-o", "synth.polyphony=32"]


def time_song(song: Path, scratch: Path, rounds: int) -> tuple[dict[str, float], float]:
    """Each player's seconds, and mu50's peak megabytes."""
    out, linear = scratch / "out.wav", scratch / "linear"
    linear.write_text("interp 1\n")
    commands: dict[str, list[str | Path]] = {
        "timidity": [*TIMIDITY, "-o", out, song],
        "fluidsynth": [*FLUIDSYNTH, "-f", linear, "-F", out, default_soundfont(), song],
        "mu50": [MU50, "render", song, "-o", out],
    }
    times: dict[str, list[float]] = {name: [] for name in (*commands, "render_file")}
    for _ in range(rounds):
        for name, command in commands.items():
            result = run(command)
            times[name].append(result.seconds)
            out.unlink()
        times["render_file"].append(seconds(lambda: emu.render_file(song)))
    return {name: min(each) for name, each in times.items()}, result.megabytes


def time_folder(folder: Path, jobs: int) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        return run([MU50, "render", folder, "-o", scratch, "--jobs", str(jobs)]).seconds


def main(folder: Path, rounds: int) -> None:
    logging.disable(logging.WARNING)
    emu.Emulator().render(1)
    print(machine(), f"\n{'seconds':33}timidity fluidsynth       mu50 render_file")
    ratios: dict[str, list[float]] = {"mu50": [], "render_file": []}
    memory = 0.0
    with tempfile.TemporaryDirectory() as scratch:
        for song in sorted(folder.glob("*.mid")):
            times, megabytes = time_song(song, Path(scratch), rounds)
            print(f"{song.stem[:30]:30}", *(f"{each:10.2f}" for each in times.values()), flush=True)
            memory = max(memory, megabytes)
            for name, each in ratios.items():
                each.append(min(times["timidity"], times["fluidsynth"]) / times[name])
    for name, each in ratios.items():
        print(f"{name}: median {statistics.median(each):.2f}x the faster peer ({min(each):.2f} to {max(each):.2f})")
    one, two = map(min, zip(*((time_folder(folder, 1), time_folder(folder, 2)) for _ in range(rounds)), strict=True))
    print(f"the folder: {one:.1f} s with one job, {two:.1f} s with two: {one / two:.2f}x")
    print(f"peak memory: {memory:.0f} MB")


if __name__ == "__main__":
    if len(sys.argv) < 2 or not any(Path(sys.argv[1]).glob("*.mid")):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 3)
