"""The synthesiser's periodic waves. Each half octave of keys has a cycle, with every harmonic that will not alias."""

import math
from collections.abc import Callable

import numpy as np

from emu.memory.models import SAMPLE_RATE
from emu.waves.regions import DEFAULTS, Region, Sample

_TOP_HZ = 18500
_LOWEST_KEYS = (0, *range(30, 109, 6))
"""Of each zone."""
_FRAMES_PER_HARMONIC, _LEAST_FRAMES = 4, 128
"""The oscillator's linear interpolation adds images, which a longer cycle keeps fainter."""

HARMONICS: dict[str, Callable[[np.ndarray], np.ndarray]] = {  # each one's level and phase, by its number
    "sine": lambda n: 1.0 * (n == 1),
    "triangle": lambda n: np.sin(n * np.pi / 2) / n**2,
    "saw": lambda n: 1 / n,
    "square": lambda n: n % 2 / n,
    "pulse": lambda n: 1j * np.sin(n * np.pi / 6) / n,
    "buzz": lambda n: 1j * np.sin(n * np.pi / 14) / n,
    "glass": lambda n: np.select([n == 1, n == 4, n == 7, n == 13], [1, 0.6, 0.1, 0.03], 0.15 / n**1.5),
    "metal": lambda n: np.cos(n * n * 0.9) / n**0.8,
}


def cycle_regions(name: str) -> list[Region]:
    """Play a wave across the keyboard, through an open filter."""
    lows, regions = (0,) if name == "sine" else _LOWEST_KEYS, []
    for low, following in zip(lows, (*lows[1:], 128), strict=True):
        count = int(_TOP_HZ / (440 * 2 ** ((min(following, 120) - 70) / 12)))
        tune = 1200 * math.log2(440 * _frames(count) / SAMPLE_RATE)
        sample = Sample(None, f"{name} {count}", looped=True)
        regions.append(Region(sample, DEFAULTS | {"tune": tune}, keys=(low, following - 1), root_key=69))
    return regions


def cycle(name: str, count: int) -> np.ndarray:
    """Make one cycle of `count` harmonics. Its fundamental is as loud whatever the count, and its peak is under 1."""
    spectrum = np.zeros(_frames(count) // 2 + 1, complex)
    levels = HARMONICS[name](np.arange(1.0, 1024))
    spectrum[1 : count + 1] = -0.5j * _frames(count) * levels[:count] / (3.2 * np.linalg.norm(levels))
    return np.fft.irfft(spectrum)


def _frames(count: int) -> int:
    return max(-(-_FRAMES_PER_HARMONIC * count // 32) * 32, _LEAST_FRAMES)
