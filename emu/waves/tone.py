"""Gives a wave another tone colour once, as it is copied out of its font, so that playing it costs nothing more."""

from typing import NamedTuple

import numpy as np

_SHORTEST, _LONGEST = 256, 4096
_JOIN_FRAMES = 128


class Tone(NamedTuple):
    """Gains in dB at frequencies an octave apart, joined by straight lines and level beyond the ends."""

    lowest: float  # the first one's frequency, in cycles a frame of the wave
    gains: tuple[float, ...]


def coloured(frames: np.ndarray, loop_length: int, tone: Tone) -> np.ndarray:
    """As floats, of the same length. A loop, which ends the frames, still joins up with itself."""
    taps = _minimum_phase(tone)
    result = _filtered(frames, taps)
    if loop_length:
        start = len(frames) - loop_length
        steady = _filtered(frames[start + np.arange(-len(taps), loop_length) % loop_length], taps)[len(taps) :]
        join = min(start, _JOIN_FRAMES)
        result[start - join : start] += (steady[0] - result[start]) * np.arange(join) / max(join, 1)
        result[start:] = steady
    return result


def doubled(frames: np.ndarray) -> np.ndarray:
    """Double a wave's rate, and fill the octave above its highest with two copies of that one, shifted up.

    A shift keeps the copy's envelope, so the new treble starts and dies away with the old.
    """
    size = 1 << (len(frames) + 256).bit_length()
    spectrum = np.pad(np.fft.rfft(frames, size), (0, size // 2))
    below = np.cumsum(np.abs(spectrum) ** 2 * np.arange(len(spectrum)))
    half = int(np.searchsorted(below, 0.98 * below[-1])) // 2
    spectrum[2 * half : 4 * half] = np.outer((0.7, 0.5), spectrum[half : 2 * half]).ravel()
    return 2 * np.fft.irfft(spectrum)[: 2 * len(frames)]


def _minimum_phase(tone: Tone) -> np.ndarray:
    """Such a filter does not ring before an attack. It is found by folding the cepstrum."""
    length = int(np.clip(2 ** np.ceil(np.log2(2 / tone.lowest)), _SHORTEST, _LONGEST))
    octaves = np.log2(np.maximum(np.fft.rfftfreq(2 * length), 1e-9) / tone.lowest)
    cepstrum = np.fft.irfft(np.interp(octaves, np.arange(len(tone.gains)), tone.gains) * np.log(10) / 20)
    cepstrum[1:length] *= 2
    cepstrum[length + 1 :] = 0
    logarithm = np.fft.rfft(cepstrum)
    turn = np.cos(logarithm.imag) + 1j * np.sin(logarithm.imag)  # Wine 8 has no complex exponential
    taps = np.fft.irfft(np.exp(logarithm.real) * turn)[:length]
    return (taps * np.minimum(np.linspace(2, 0, length), 1)).astype(np.float32)


def _filtered(frames: np.ndarray, taps: np.ndarray) -> np.ndarray:
    """In pieces whose tails overlap."""
    size = 4 * len(taps)
    piece = size - len(taps)
    pieces = np.zeros((-(-len(frames) // piece), piece), np.float32)
    pieces.reshape(-1)[: len(frames)] = frames
    result = np.fft.irfft(np.fft.rfft(pieces, size, norm="forward") * np.fft.rfft(taps, size), norm="forward")
    result[1:, : len(taps)] += result[:-1, piece:]
    return result[:, :piece].reshape(-1)[: len(frames)]
