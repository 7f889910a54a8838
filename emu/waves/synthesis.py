"""Synthesised waves for the sounds that a General MIDI font has nothing like. All are at the output rate."""

import functools
import zlib
from collections.abc import Callable, Sequence

import numpy as np

from emu.memory.datafiles import read_rows
from emu.memory.models import SAMPLE_RATE
from emu.storage.cache import entry_name, remembered
from emu.waves.cycles import cycle

Signal = np.ndarray
Curve = float | Sequence[float] | np.ndarray
"""A constant, or points spread evenly over the length."""


class _Studio:
    """Makes signals of one length, from one seeded source of noise."""

    def __init__(self, seconds: float, seed: int) -> None:
        self.size = int(seconds * SAMPLE_RATE) // 256 * 256
        self.time = np.arange(self.size) / SAMPLE_RATE
        self.random = np.random.default_rng(seed)

    def curve(self, points: Curve) -> Signal:
        values = np.atleast_1d(points)
        return np.interp(np.linspace(0, len(values) - 1, self.size), np.arange(len(values)), values)

    def band(self, signal: Signal, low_hz: float, high_hz: float) -> Signal:
        """Filtered around a circle, so that noise loops without a seam."""
        hertz = np.fft.rfftfreq(self.size, 1 / SAMPLE_RATE) + 1e-3
        result = np.fft.irfft(np.fft.rfft(signal) / np.sqrt((1 + (low_hz / hertz) ** 4) * (1 + (hertz / high_hz) ** 4)))
        return result / result.std()

    def noise(self, low_hz: float, high_hz: float) -> Signal:
        return self.band(self.random.standard_normal(self.size), low_hz, high_hz)

    def phase(self, hertz: Curve) -> Signal:
        """In radians, trimmed to whole cycles for the sake of loops."""
        cycles = np.cumsum(self.curve(hertz)) / SAMPLE_RATE
        return 2 * np.pi * cycles * max(round(cycles[-1]), 1) / cycles[-1]

    def tone(self, hertz: Curve, *harmonics: float) -> Signal:
        phase = self.phase(hertz)
        return np.sum([level * np.sin(n * phase) for n, level in enumerate(harmonics or (1,), 1)], axis=0)

    def voice(self, hertz: Curve, *formants: Curve, breath: float = 0.1) -> Signal:
        """Harmonics under moving resonances."""
        pitch, phase = self.curve(hertz), self.phase(hertz) + 0.25 * self.noise(15, 50)
        peaks = [self.curve(formant) for formant in formants]
        result = breath * self.noise(600, 3500)
        for n in range(1, min(int(3600 / pitch.max()), 24) + 1):
            result += np.sin(n * phase) * sum(1 / (1 + ((n * pitch - peak) / 160) ** 2) for peak in peaks)
        return result

    def decay(self, seconds: float, *starts: float, rise: float = 0.002) -> Signal:
        """An envelope struck at each start, which falls to a third in `seconds`."""
        ages = [np.maximum(self.time - start, 0) for start in starts or (0,)]
        return np.sum([np.minimum(age / rise, 1) * np.exp(-age / seconds) for age in ages], axis=0)

    def beats(self, seconds: float, count: int, rise: float = 0.002) -> Signal:
        age = self.time % (self.size / SAMPLE_RATE / count)
        return np.minimum(age / rise, 1) * np.exp(-age / seconds)

    def drops(self, count: int, low_hz: float, high_hz: float, seconds: float, glide: float = 0.0) -> Signal:
        """Decaying sines at random times and pitches, wrapped around the end."""
        age = self.time[: int(6 * seconds * SAMPLE_RATE)]
        shape, turns = np.minimum(age * 1000, 1) * np.exp(-age / seconds), 2 * np.pi * age * (1 + glide * age / seconds)
        result = np.zeros(2 * self.size)
        for start in self.random.integers(0, self.size, count) * np.minimum(np.arange(count), 1):
            hertz = low_hz * (high_hz / low_hz) ** self.random.random()
            result[start : start + len(age)] += self.random.uniform(0.3, 1) * shape * np.sin(hertz * turns)
        result = result[: self.size] + result[self.size :]
        return result / result.std()

    def partial(self, kind: str, first_hz: float, last_hz: float, glide: float) -> Signal:
        """A part of a modelled drum, of unit power: a tone that glides between the two, or a band between them."""
        if kind == "tone":
            return 2**0.5 * self.tone(np.minimum(last_hz + (first_hz - last_hz) * np.exp(-self.time / glide), 12000))
        if kind == "noise":
            return self.noise(first_hz, last_hz)
        pitches = _METAL_HZ if kind == "metal" else _METAL_HZ[-2:]
        squares = np.sum([np.sign(self.tone(hertz)) for hertz in pitches], axis=0)
        return self.band(self.band(squares, first_hz, last_hz), first_hz, last_hz)


_SWELL = (0, 0.1, 0.35, 1, 0.7, 0.3, 0.1, 0)
_CRY = (0, 1, 1, 0.9, 0.9, 0.8, 0.5, 0)
_SAW = tuple(1 / n for n in range(1, 25))

_METAL_HZ = (205, 304, 370, 523, 540, 800)
"""An analogue drum machine makes its cymbals of six square waves."""

_LOOPS: dict[str, tuple[float, Callable[[_Studio], Signal]]] = {  # seconds, and how to make it
    "noise": (1.5, lambda s: s.noise(150, 12000)),
    "swirl": (1.2, lambda s: s.noise(1800, 8000) * s.curve((0.6, 1, 0.7, 0.9, 0.6))),
    "roll": (1.0, lambda s: (s.noise(900, 7000) + s.noise(170, 240)) * (0.25 + s.beats(0.025, 21))),
    "rain": (3.0, lambda s: s.noise(1200, 9000) + 0.6 * s.drops(300, 1500, 6000, 0.003)),
    "wind": (4.0, lambda s: s.noise(5, 25) * s.tone((420, 700, 560, 900, 500, 420)) + 0.6 * s.noise(120, 900)),
    "stream": (3.0, lambda s: s.drops(500, 500, 2600, 0.008, 0.08) + 0.4 * s.noise(700, 5000)),
    "bubble": (2.5, lambda s: s.drops(34, 250, 900, 0.022, 0.16)),
    "feed": (2.0, lambda s: np.tanh(2 * s.tone((880, 886, 878, 880), 1, 0.3) + 0.5 * s.tone(1326))),
    "horse": (0.5, lambda s: (s.noise(500, 1100) + s.noise(90, 200)) * s.decay(0.016, 0, 0.09, 0.19)),
    "dial": (1.0, lambda s: (s.tone(697) + s.tone(1336)) * (s.beats(1, 4, 0.004) - 0.8).clip(0, 0.05)),
    "chimes": (4.0, lambda s: s.drops(36, 2200, 7000, 0.35)),
    "ring": (2.0, lambda s: s.tone(1250, 1, 0, 0.3) * s.beats(0.03, 32) * s.curve((1,) * 9 + (0,) * 7)),
    "siren": (3.0, lambda s: s.tone((620, 1050, 1250, 1300, 1050, 800, 620), 1, 0.4, 0.3, 0.1)),
    "train": (1.1, lambda s: s.noise(300, 2600) * s.decay(0.06, 0, 0.16, 0.55, 0.71) + 0.25 * s.noise(50, 220)),
    "starship": (3.0, lambda s: s.tone((110, 114, 110), *_SAW[:8]) + s.tone((900, 1500, 900)) * 0.2 + s.noise(40, 300)),
    "heart": (0.85, lambda s: s.tone(52, 1, 0.4) * s.decay(0.04, 0, 0.26, rise=0.012)),
    "steps": (1.1, lambda s: (s.noise(80, 260) + 0.5 * s.noise(700, 2600)) * s.decay(0.022, 0, 0.05, 0.55, 0.6)),
    "machine_gun": (0.7, lambda s: np.tanh(2 * s.noise(90, 2400) * s.beats(0.022, 8))),
}

_SHOTS: dict[str, tuple[float, Callable[[_Studio], Signal]]] = {
    "slap": (0.2, lambda s: s.noise(900, 5000) * s.decay(0.014, 0, 0.012)),
    "scratch": (0.25, lambda s: s.voice((120, 520, 640, 300), (500, 1700, 900), breath=0.5) * s.curve(_CRY)),
    "thunder": (
        4.5,
        lambda s: (s.noise(25, 160) * (2 + s.noise(1, 7)) + s.noise(200, 1800) * s.decay(0.3)) * s.decay(1),
    ),
    "dog": (
        0.3,
        lambda s: s.voice((290, 480, 430, 250), (550, 850, 500), 1500, breath=0.3) * s.curve((0, 1, 0.8, 0.2, 0)),
    ),
    "kitty": (0.8, lambda s: s.voice((560, 760, 720, 520), (700, 1300, 800), (2600, 2000, 1300)) * s.curve(_CRY)),
    "growl": (1.4, lambda s: s.voice((70, 95, 88, 60), 380, 900, breath=0.3) * (1.4 + s.tone(27)) * s.curve(_CRY)),
    "ghost": (2.5, lambda s: s.voice((300, 470, 400, 520, 420, 260), 420, 800, breath=0.02) * s.curve(_SWELL)),
    "laugh": (1.3, lambda s: s.voice((300, 260, 190), 780, 1250, breath=0.25) * s.beats(0.06, 7, 0.02) * s.curve(_CRY)),
    "scream": (1.3, lambda s: s.voice((700, 1050, 1080, 1000, 760), 1050, 2100, 3100, breath=0.3) * s.curve(_CRY)),
    "creak": (1.1, lambda s: s.voice((90, 240, 170, 380, 300), 1100, 2300, breath=0.04) * s.curve(_CRY)),
    "slam": (
        0.7,
        lambda s: (
            s.partial("tone", 130, 62, 0.025) * s.decay(0.09) + 0.5 * s.noise(150, 1800) * s.decay(0.04, 0, 0.055)
        ),
    ),
    "engine": (2.4, lambda s: (s.tone((11, 12, 11, 52, 38, 30, 28), *(1,) * 14) + s.noise(150, 1200)) * s.curve(_CRY)),
    "screech": (1.3, lambda s: s.voice((1150, 1260, 1200, 1050), 1200, 2400, breath=0.25) * s.curve(_CRY)),
    "car_pass": (3.0, lambda s: (s.tone((96, 96, 94, 76, 72, 72), *_SAW) + s.noise(150, 1600)) * s.curve(_SWELL)),
    "crash": (2.0, lambda s: (np.tanh(3 * s.noise(70, 3000)) + 0.4 * s.drops(70, 1800, 7000, 0.03)) * s.decay(0.35)),
    "jet": (4.5, lambda s: (s.noise(90, 2600) + 0.3 * s.tone((4200, 4100, 3900, 2700, 2400))) * s.curve(_SWELL)),
    "coaster": (3.5, lambda s: s.noise(70, 1300) * (1.6 + s.tone((7, 12, 19, 15))) * s.curve(_SWELL)),
    "sonar": (3.0, lambda s: s.tone(1180) * (s.decay(0.3) + 0.25 * s.decay(0.3, 0.8)) + 0.1 * s.noise(30, 120)),
    "explosion": (3.0, lambda s: np.tanh(2 * s.noise(30, 300) * s.decay(0.5) + s.noise(300, 3000) * s.decay(0.12))),
    "firework": (
        2.6,
        lambda s: (
            0.2 * s.tone((2600, 1200)) * s.curve((0, 1, 0.6, 0, 0, 0, 0, 0))
            + s.noise(50, 900) * s.decay(0.14, 1)
            + 0.4 * s.drops(160, 1500, 6000, 0.002) * s.decay(0.5, 1.15)
        ),
    ),
}


def is_looped(name: str) -> bool:
    return name in _LOOPS


@functools.cache
def synthesise(name: str) -> np.ndarray:
    """int16 frames. A looped wave loops whole. All but single cycles are slow to make, and are kept on disk."""
    shape, _, harmonics = name.partition(" ")
    if harmonics:
        return np.rint(32767 * cycle(shape, int(harmonics))).astype(np.int16)
    entry = entry_name("synthesised", name)
    return np.frombuffer(remembered(entry, lambda: _made(name).tobytes()), np.int16)


def _made(name: str) -> np.ndarray:
    seconds, make = _LOOPS.get(name) or _SHOTS.get(name) or _modelled_drum(name)
    signal = make(_Studio(seconds, zlib.crc32(name.encode())))
    if name not in _LOOPS:
        signal *= np.minimum(np.linspace(8, 0, len(signal)), 1)
    return (signal * 30000 / np.abs(signal).max()).astype(np.int16)


def _modelled_drum(name: str) -> tuple[float, Callable[[_Studio], Signal]]:
    rows = [(row[1], list(map(float, row[2:]))) for row in read_rows(__file__, "drum_waves.tsv") if row[0] == name]

    def partial(studio: _Studio, kind: str, figures: list[float]) -> Signal:
        level, first_hz, last_hz, glide, hold, decay = figures
        envelope = np.minimum(studio.time / 0.0005, 1) * np.exp(-np.maximum(studio.time - hold, 0) / decay)
        return 10 ** (level / 20) * studio.partial(kind, first_hz, last_hz, glide) * envelope

    seconds = min(max(figures[-2] + 6 * figures[-1] for _, figures in rows), 2.5)
    return seconds, lambda studio: np.sum([partial(studio, *row) for row in rows], axis=0)
