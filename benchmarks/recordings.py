"""How far mu50 and its peers are from real units: `python -m benchmarks.recordings FOLDER [FONT...]`.

The folder holds songs, each with a recording of the same name. The fonts join the default one. TiMidity++ and
FluidSynth take part if they are installed; the first needs Debian's timgm6mb-soundfont.
"""

import functools
import logging
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from calibration.pairs import Pair, Reference, find_pairs, read_audio
from emu.waves.rom import default_soundfont

PEERS = {
    "timidity": lambda song, out: ["-c", "/etc/timidity/timgm6mb.cfg", "--preserve-silence", "-Ow2", "-o", out, song],
    "fluidsynth": lambda song, out: ["-niq", "-C0", "-r44100", "-Ofloat", "-F", out, default_soundfont(), song],
}


def by_peer(name: str, pair: Pair) -> np.ndarray:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "out.wav")
        subprocess.run([name, *PEERS[name](pair.song, out)], check=True, capture_output=True)
        return read_audio(out)


def main(folder: Path, fonts: list[str]) -> None:
    logging.disable(logging.WARNING)
    players: dict[str, Callable[[Pair], np.ndarray]] = {
        name: functools.partial(by_peer, name) for name in PEERS if shutil.which(name)
    }
    for font in (default_soundfont(), *fonts):
        for voicing in ("off", "on"):
            players[f"{Path(font).stem}, voicing {voicing}"] = functools.partial(
                Pair.render, font=font, voicing=voicing
            )
    figures: dict[str, list] = {name: [] for name in players}
    print(f"{'dB':58}distance spectrum    width   detail")
    for pair in find_pairs(folder):
        recording = read_audio(pair.recording)
        for name, play in players.items():
            audio = play(pair)
            reference = Reference.of(recording, audio) if name in PEERS else pair.reference
            figures[name].append(reference.compare(audio))
            print(f"{pair.name[:18]:19}{name[:38]:38}", *(f"{each:8.2f}" for each in figures[name][-1]), flush=True)
    for name, rows in figures.items():
        print(f"{'mean':19}{name[:38]:38}", *(f"{each:8.2f}" for each in np.mean(rows, axis=0)))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
