"""A level that moves without a click."""

import numpy as np

_RAMP_FRAMES = 256


class Fader:
    def __init__(self, level: float = 1.0) -> None:
        self.level = level

    def __call__(self, audio: np.ndarray, level: float) -> np.ndarray:
        """The audio, at the new level from a few milliseconds in."""
        if level == self.level:
            return audio * np.float32(level)
        gains = np.interp(np.arange(1, len(audio) + 1), (0, min(_RAMP_FRAMES, len(audio))), (self.level, level))
        self.level = level
        return audio * gains.astype(np.float32)[:, None]
