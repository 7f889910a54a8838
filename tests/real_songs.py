"""Plays part of each song in some folders, on each model in turn: `python -m tests.real_songs FOLDER...`.

With NUMBA_BOUNDSCHECK=1, as `make bounds` sets it, an index out of range in a kernel raises.
"""

import itertools
import sys
from pathlib import Path

import numpy as np

import emu
from emu.memory.models import MODELS

songs = sorted(song for folder in sys.argv[1:] for song in Path(folder).glob("*.mid"))
assert len(songs) > 1, "there are no songs in those folders"
for song, model in zip(songs, itertools.cycle(MODELS), strict=False):
    audio = emu.render_file(song, model.name, start=10, end=25)
    assert np.isfinite(audio).all() and 0.001 < abs(audio).max() < 8, song
print(f"{len(songs)} songs played within bounds")
