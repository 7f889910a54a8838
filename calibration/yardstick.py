"""How far a render is from a recording of the same song: in third octaves and half seconds, and in finer detail."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

RATE = 44100
WINDOW, HOP, HOPS_PER_STEP = 8192, 4410, 5
BAND_HZ = 1000 * 2 ** (np.arange(-13, 12) / 3)
"""From 50 Hz to 12.5 kHz."""
SHORT_WINDOW, SHORT_HOP = 2048, 512
SHORT_BAND_HZ = 1000 * 2 ** (np.arange(-8.5, 8) / 2)
"""The detail's half octaves, whose edges run from 44 Hz to 16 kHz."""
FLOOR = 0.03
"""Of a band's mean power. It is added to both sides, so that near-silence counts little."""

_FIRST_BINS = np.round(np.append(BAND_HZ, BAND_HZ[-1] * 2 ** (1 / 3)) * 2 ** (-1 / 6) * WINDOW / RATE).astype(int)
_TAPER = WINDOW * np.hanning(WINDOW).astype(np.float32)
_SHORT_FIRST_BINS = np.round(1000 * 2 ** (np.arange(-9, 9) / 2) * SHORT_WINDOW / RATE).astype(int)
_SHORT_TAPER = SHORT_WINDOW * np.hanning(SHORT_WINDOW).astype(np.float32)
_ONSET_FRAMES, _MOST_ONSETS_APART, _CANDIDATES = 256, 3000, 40


class Alignment(NamedTuple):
    """Frame n of the render is frame `n * speed + lag` of the recording."""

    speed: float
    lag: int

    def windows(self, render_frames: int, recording_frames: int, hop: int) -> tuple[np.ndarray, np.ndarray]:
        """Where they start in the render and in the recording, whose last tenth may be a fade and is left out."""
        ours = np.arange(0, render_frames - WINDOW, hop)
        theirs = (ours * self.speed + self.lag).astype(int)
        kept = np.flatnonzero((theirs >= 0) & (theirs < 0.9 * recording_frames))
        kept = kept[: len(kept) - len(kept) % HOPS_PER_STEP]
        return ours[kept], theirs[kept]


class Figures(NamedTuple):
    """In dB, after one gain has matched the levels. Lower is closer."""

    distance: float  # the rms difference between the spectrograms
    spectrum: float  # and between the spectra of the whole song
    width: float  # the difference in the power of the side against the middle
    detail: float  # as the distance, in half octaves and steps of 12 ms, so that it sees attacks, decays and sweeps


def _onsets(audio: np.ndarray) -> np.ndarray:
    treble = np.diff(audio[:, 0] + audio[:, 1], prepend=np.float32(0))
    treble = treble[: len(treble) - len(treble) % _ONSET_FRAMES].reshape(-1, _ONSET_FRAMES)
    level = np.sqrt(np.einsum("ij,ij->i", treble, treble) / _ONSET_FRAMES)
    rises = np.diff(np.log(level + level.mean() / 10 + 1e-12)).clip(0)
    return rises - rises.mean()


def _candidates(recording: np.ndarray, render: np.ndarray) -> Iterator[Alignment]:
    """Where their onsets agree best. Two clocks may differ by up to 0.2%."""
    theirs, ours = _onsets(recording), _onsets(render)
    size = 1 << (len(theirs) + len(ours) + 2 * _MOST_ONSETS_APART).bit_length()
    lags, their_spectrum = np.arange(-_MOST_ONSETS_APART, _MOST_ONSETS_APART), np.fft.rfft(theirs, size)
    speeds = np.linspace(0.998, 1.002, 81)
    scores = np.zeros((len(speeds), len(lags)))
    for row, speed in enumerate(speeds):
        stretched = np.interp(np.arange(int(len(ours) * speed)) / speed, np.arange(len(ours)), ours)
        matches = np.fft.irfft(their_spectrum * np.fft.rfft(stretched, size).conj(), size)[lags]
        scores[row] = matches / (np.linalg.norm(stretched) + 1e-12)
    for _ in range(_CANDIDATES):
        row, place = divmod(int(scores.argmax()), len(lags))
        yield Alignment(float(speeds[row]), int(lags[place]) * _ONSET_FRAMES)
        scores[:, max(place - 8, 0) : place + 9] = -np.inf


def align(recording: np.ndarray, render: np.ndarray) -> Alignment:
    """A steady beat's onsets agree at every beat, so the detail chooses among the best of them."""
    theirs = short_powers(recording, np.arange(0, len(recording) - SHORT_WINDOW, _ONSET_FRAMES))
    ours = short_powers(render, np.arange(0, len(render) - WINDOW, SHORT_HOP))

    def detail(candidate: Alignment) -> float:
        starts, moved = candidate.windows(len(render), len(recording), SHORT_HOP)
        if 2 * len(starts) < min(len(ours), len(theirs) * _ONSET_FRAMES / SHORT_HOP):
            return np.inf  # a short overlap can match by chance
        steps = np.minimum(np.round(moved / _ONSET_FRAMES).astype(int), len(theirs) - 1)
        return float(differences(theirs[steps], ours[starts // SHORT_HOP])[0].std())

    return min(_candidates(recording, render), key=detail)


def short_powers(audio: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Of the middle, by step and half octave."""
    middle = np.zeros(max(len(audio), starts[-1] + SHORT_WINDOW), np.float32)
    np.add(audio[:, 0], audio[:, 1], out=middle[: len(audio)])
    windows = np.lib.stride_tricks.sliding_window_view(middle, SHORT_WINDOW)
    powers = np.zeros((len(starts), len(SHORT_BAND_HZ)), np.float32)
    sounding = np.flatnonzero(abs(windows[:, ::61][starts]).max(axis=1) > 1e-6)
    for steps in np.array_split(sounding, len(sounding) // 64 + 1):
        parts = np.fft.rfft(windows[starts[steps]] * _SHORT_TAPER, norm="forward")  # with which numpy keeps to float32
        parts = parts.view(np.float32)[:, : 2 * _SHORT_FIRST_BINS[-1]]
        powers[steps] = np.add.reduceat(parts * parts, 2 * _SHORT_FIRST_BINS[:-1], axis=1)
    return powers


def band_powers(audio: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """By middle or side, step and band."""
    if (short := starts[-1] + WINDOW - len(audio)) > 0:
        audio = np.pad(audio, ((0, short), (0, 0)))
    steps = starts.reshape(-1, HOPS_PER_STEP)
    powers = np.zeros((2, len(steps), len(BAND_HZ)))
    for index, step in enumerate(steps):
        frames = audio[step[0] : step[-1] + WINDOW]
        if frames.max() > 1e-5:
            both = np.stack([frames[:, 0] + frames[:, 1], frames[:, 0] - frames[:, 1]])
            windows = np.lib.stride_tricks.sliding_window_view(both, WINDOW, axis=1)[:, step - step[0]]
            parts = np.fft.rfft(windows * _TAPER, norm="forward").view(np.float32)[..., : 2 * _FIRST_BINS[-1]]
            powers[:, index] = np.add.reduceat(np.einsum("ijk,ijk->ik", parts, parts), 2 * _FIRST_BINS[:-1], axis=1)
    return powers


def differences(theirs: np.ndarray, ours: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of powers by step and band: ours less theirs in each cell, and in each band over the whole song."""
    by_band = 10 * np.log10((ours.mean(axis=0) + 1e-20) / theirs.mean(axis=0))
    floor = FLOOR * theirs.mean(axis=0)
    cells = 10 * np.log10((ours * 10 ** (-by_band.mean() / 10) + floor) / (theirs + floor))
    return cells - cells.mean(), by_band - by_band.mean()


def side_db(powers: np.ndarray) -> float:
    return float(10 * np.log10(powers[1].sum() / powers[0].sum() + 1e-12))
