"""What is done to a stream of stereo frames on its way out: a change of rate, a limit on its peaks, and a fade."""

import numpy as np

NO_FRAMES = np.zeros((0, 2), np.float32)
FULL_SCALE = 32767 / 32768
"""The most that every format can hold."""


def peak_of(audio: np.ndarray) -> float:
    return float(max(audio.max(initial=0), -audio.min(initial=0)))


class Resampler:
    """Between equal rates it does nothing."""

    def __init__(self, source_rate: float, rate: float, quality: str = "HQ") -> None:
        self._stream = None
        if source_rate != rate:
            import soxr

            self._stream = soxr.ResampleStream(source_rate, rate, 2, "float32", quality)

    def __call__(self, audio: np.ndarray, last: bool = False) -> np.ndarray:
        return self._stream.resample_chunk(np.ascontiguousarray(audio), last) if self._stream else audio


class Limiter:
    """Keeps peaks within full scale, and leaves all else untouched. It holds back `LOOK_AHEAD` frames until the last.

    The gain slides down in the frames before a peak, and recovers at about 6 dB a second. It is counted in whole steps,
    so that the result does not depend on how the stream is cut up.
    """

    LOOK_AHEAD = 64
    _STEPS_PER_NEPER, _RECOVERY = 2**20, 16

    def __init__(self) -> None:
        self._held = NO_FRAMES
        self._cuts = np.zeros(self.LOOK_AHEAD, np.int64)  # what the frames before those held needed, and then theirs

    def __call__(self, audio: np.ndarray, last: bool = False) -> np.ndarray:
        reach = self.LOOK_AHEAD
        if last:
            audio = np.concatenate([audio, np.zeros((reach, 2), np.float32)])
        is_idle = peak_of(audio) <= FULL_SCALE and not self._cuts.any()
        cuts = np.append(self._cuts, np.zeros(len(audio), np.int64) if is_idle else self._needed(audio))
        audio = np.concatenate([self._held, audio])
        ready = max(len(audio) - reach, 0)
        self._held, self._cuts = audio[ready:].copy(), cuts[ready:]
        if is_idle or not ready:
            return audio[:ready]
        sums = np.cumsum(np.lib.stride_tricks.sliding_window_view(cuts, reach + 1).max(axis=1))
        smoothed = (sums[reach:] - np.append(0, sums[: -reach - 1])) / (reach + 1)
        return audio[:ready] * np.exp(-smoothed / self._STEPS_PER_NEPER).astype(np.float32)[:, None]

    def _needed(self, audio: np.ndarray) -> np.ndarray:
        over = np.log(np.maximum(np.abs(audio).max(axis=1, initial=0).astype(float) / FULL_SCALE, 1))
        steps = np.append(self._cuts[-1], np.ceil(over * self._STEPS_PER_NEPER + (over > 0)).astype(np.int64))
        slope = self._RECOVERY * np.arange(len(steps))
        return (np.maximum.accumulate(steps + slope) - slope)[1:]


class Fader:
    """A level that moves without a click."""

    RAMP_FRAMES = 256

    def __init__(self, level: float = 1.0) -> None:
        self.level = level

    def __call__(self, audio: np.ndarray, level: float) -> np.ndarray:
        """Give the audio, at the new level from a few milliseconds in."""
        if level == self.level or not len(audio):
            return audio * np.float32(level)
        gains = np.interp(np.arange(1, len(audio) + 1), (0, min(self.RAMP_FRAMES, len(audio))), (self.level, level))
        self.level = level
        return audio * gains.astype(np.float32)[:, None]
