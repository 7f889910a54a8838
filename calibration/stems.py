"""Takes a song apart into its sounds, each rendered alone with its share of the effects, whole or in an excerpt."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from unittest import mock

import attrs
import numpy as np

import emu
from calibration import yardstick
from calibration.pairs import Pair
from emu.song.song import load_song
from emu.waves.rom import WaveRom
from emu.waves.zones import ZONE, Sound

EVERY = 3
"""The fit looks at one in so many of the detail's steps."""
_STEPS_A_SECOND = yardstick.RATE / yardstick.SHORT_HOP / EVERY
_EXCERPT_STEPS, _LEAD_SECONDS = int(30 * _STEPS_A_SECOND), 2
_LEAST_SHARE = 0.012
_PLAIN_CONTROLLERS = (1, 7, 10, 11, 64, 71, 74, 91)
_SILENCE = Sound(np.zeros(0, ZONE), ())


@attrs.frozen
class Stems:
    """Powers by step and band."""

    name: str
    recording: np.ndarray
    mix: np.ndarray
    sounds: dict[int, np.ndarray]  # by the number of a voice or drum key

    def excerpts(self) -> dict[int, slice]:
        """Return, for each sound that is prominent for a while, the steps in which it is most so."""
        whole, found = sum(self.sounds.values()) + yardstick.FLOOR * self.mix.mean(axis=0), {}
        length = min(_EXCERPT_STEPS, len(whole))
        for sound, powers in self.sounds.items():
            shares = np.convolve((powers / whole).mean(axis=1), np.ones(length) / length, "valid")
            if shares.max() > _LEAST_SHARE:
                found[sound] = slice(first := int(shares.argmax()), first + length)
        return found


@contextlib.contextmanager
def only(is_heard: Callable[[int], bool]) -> Iterator[None]:
    """Any other sound has no zones. Its notes still cut off what they would, such as an open hi-hat."""
    built = WaveRom.sound
    with mock.patch.object(WaveRom, "sound", lambda rom, number: built(rom, number) if is_heard(number) else _SILENCE):
        yield


def take_apart(pair: Pair, font: str | None) -> Stems:
    def powers() -> np.ndarray:
        return yardstick.short_powers(pair.render(font), reference.short_starts[::EVERY])

    def note(number: int) -> bool:
        used.add(number)
        return True

    reference, used, sounds = pair.reference, set[int](), {}
    with only(note):
        mix = powers()
    for sound in sorted(used):
        with only(sound.__eq__):
            sounds[sound] = powers()
    return Stems(pair.name, reference.short_powers[::EVERY], mix, {n: each for n, each in sounds.items() if each.any()})


def excerpt(pair: Pair, font: str | None, sound: int, steps: slice) -> np.ndarray:
    """Render one sound's powers in these steps alone."""
    starts = pair.reference.short_starts[::EVERY][steps]
    first = max(int(starts[0]) - _LEAD_SECONDS * yardstick.RATE, 0)
    last = int(starts[-1]) + yardstick.SHORT_WINDOW
    with only(sound.__eq__):
        device = emu.Emulator(_model(pair), font, voicing="on")
        for message, delay, port in _messages(pair, first, last):
            device.send(message, delay, port % (len(device.parts) // 16))
        return yardstick.short_powers(device.render(last - first), starts - first)


@functools.cache
def _model(pair: Pair) -> str:
    return emu.inspect_file(pair.song, pair.model)["model"]


@functools.cache
def _messages(pair: Pair, first: int, last: int) -> list[tuple[bytes, int, int]]:
    """With their delays and ports. Of those before the first frame, only what still holds there is kept, for speed."""
    song, kept = load_song(pair.song), {}
    for time, port, message in zip(song.times, song.ports.tolist(), song.messages, strict=True):
        delay, kind, name = int(time * yardstick.RATE) - first, message[0] >> 4, object()
        if delay < 0 and (kind in (0xD, 0xE) or (kind == 0xB and message[1] in _PLAIN_CONTROLLERS)):
            kept.pop(name := (port, message[: 1 + (kind == 0xB)]), None)
        if delay < last - first and (delay >= 0 or kind > 0xA):
            kept[name] = message, max(delay, 0), port
    return list(kept.values())
