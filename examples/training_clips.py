"""Cuts a folder of songs into clips for training a source separator: `python training_clips.py SONGS OUT`.

Each clip is an .npz file that holds ten seconds of the mix, and of each stem that sounds in them, at 16 kHz. Its
`notes` are the labels: a row for each note that is held in the clip, with its start, end, part, key and velocity.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import emu

RATE = 16000
CLIP_FRAMES = 10 * RATE
AUDIBLE = 10 ** (-60 / 20)


def write_clips(song: Path, folder: Path) -> str:
    """Runs in a worker. One render of the whole song is quicker than one for each clip."""
    try:
        stems = emu.render_stems(song, rate=RATE)
        notes = np.array([note[:5] for note in emu.played_notes(song)]).reshape(-1, 5)
    except emu.EmuError as error:
        return str(error)
    written = 0
    for start in range(0, len(stems["mix"]) - CLIP_FRAMES + 1, CLIP_FRAMES):
        clip = {name: audio[start : start + CLIP_FRAMES] for name, audio in stems.items()}
        clip = {name: audio for name, audio in clip.items() if np.abs(audio).max() > AUDIBLE}
        if "mix" in clip:
            folder.mkdir(parents=True, exist_ok=True)
            labels = notes - [start / RATE, start / RATE, 0, 0, 0]
            is_held = (labels[:, 0] < CLIP_FRAMES / RATE) & (labels[:, 1] >= 0)
            np.savez(folder / f"{start // RATE:04}.npz", notes=labels[is_held], **clip)
            written += 1
    return f"{song}: {written} clips"


if __name__ == "__main__":
    source, out = map(Path, sys.argv[1:])
    songs = sorted(path for path in source.rglob("*") if path.suffix.lower() in (".mid", ".midi", ".kar", ".rmi"))
    emu.Emulator().render(1)  # so that the first run compiles once, and not in every worker
    with ProcessPoolExecutor() as pool:
        for line in pool.map(write_clips, songs, [out / song.relative_to(source) for song in songs]):
            print(line)
