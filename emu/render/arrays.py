"""Renders one song into memory, with its stems."""

import math

import numpy as np

from emu.memory.models import BLOCK_FRAMES, SAMPLE_RATE
from emu.play.player import chunks, most_frames
from emu.play.rack import Rack
from emu.play.streams import NO_FRAMES, Resampler


class _Track:
    """The mix or a stem, gathered at the rate asked for. Pages that are never written cost no memory."""

    def __init__(self, most_frames: int, rate: int, silent_frames: int) -> None:
        self._resampler = Resampler(SAMPLE_RATE, rate)
        self.audio = np.empty((math.ceil(most_frames * rate / SAMPLE_RATE) + BLOCK_FRAMES, 2), np.float32)
        self._frames = 0
        silence = np.zeros((min(silent_frames, SAMPLE_RATE), 2), np.float32)
        for frame in range(0, silent_frames, SAMPLE_RATE):
            self.add(silence[: silent_frames - frame])

    def add(self, audio: np.ndarray, last: bool = False) -> None:
        audio = self._resampler(audio, last)
        self.audio[self._frames : self._frames + len(audio)] = audio  # numpy skips this if it is there already
        self._frames += len(audio)

    def finish(self) -> np.ndarray:
        self.add(NO_FRAMES, last=True)
        return self.audio[: self._frames]


def render_arrays(rack: Rack, stems: bool) -> dict[str, np.ndarray]:
    """The "mix", and whichever stems sound, in the device's order."""
    rate, most = rack.plan.options.rate, most_frames(rack)
    tracks, frames, order = {"mix": _Track(most, rate, 0)}, 0, ["mix"]
    for chunk in chunks(rack, stems, tracks["mix"].audio if rate == SAMPLE_RATE else None):
        order = list(chunk)
        for name, audio in chunk.items():
            if name not in tracks and audio.any():
                tracks[name] = _Track(most, rate, frames)
            if name in tracks:
                tracks[name].add(audio)
        frames += len(chunk["mix"])
    return {name: tracks[name].finish() for name in order if name in tracks}
