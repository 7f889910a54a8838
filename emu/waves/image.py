"""An image of the wave ROM: every sound of a model, built once and kept on disk.

It is a length, that much JSON, the zones of all the sounds, and then their waves. A later run copies the zones and
points them at the waves, which stay in the system's file cache and are shared between processes.
"""

import itertools
import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from emu.storage.cache import mapped, write
from emu.waves.samples import Wave
from emu.waves.zones import ZONE, Sound

_ALIGNMENT = 64
_LENGTH_BYTES = 8


class Image(NamedTuple):
    sounds: dict[int, Sound]
    warnings: list[list[str]]  # that building them gave, for each font


def write_image(name: str, image: Image) -> None:
    starts: dict[bytes, int] = {}  # many sounds are the same as another
    places, count = [], 0
    for number, sound in image.sounds.items():
        start = starts.setdefault(sound.zones.tobytes(), count)
        count += len(sound.zones) * (start == count)
        places.append((number, start, len(sound.zones)))
    zones = np.frombuffer(bytearray().join(starts), ZONE)
    head = json.dumps({"zones": count, "sounds": places, "warnings": image.warnings}).encode()
    head += b" " * (-(_LENGTH_BYTES + len(head)) % _ALIGNMENT)

    arrays = {each.ctypes.data: each for each in _arrays(image.sounds.values())}
    arrays = {address: arrays[address] for address in sorted(arrays)}
    first = _LENGTH_BYTES + len(head) + zones.nbytes
    offsets = np.array([0, *itertools.accumulate((each.nbytes for each in arrays.values()), initial=first)])
    known = np.array([0, *arrays])
    for addresses in _addresses(zones):
        addresses[:] = offsets[np.searchsorted(known, addresses)]
    pieces: list[bytes | memoryview] = [len(head).to_bytes(_LENGTH_BYTES), head, zones.view(np.uint8).data]
    write(name, [*pieces, *(each.data for each in arrays.values())])


def read_image(name: str) -> Image | None:
    data = mapped(name)
    if data is None:
        return None
    end = _LENGTH_BYTES + int.from_bytes(data[:_LENGTH_BYTES])
    head = json.loads(bytes(data[_LENGTH_BYTES:end]))
    whole = np.frombuffer(data, np.uint8)
    zones = whole[end : end + head["zones"] * ZONE.itemsize].copy().view(ZONE)
    for addresses in _addresses(zones):
        addresses[addresses != 0] += whole.ctypes.data
    sounds = {number: Sound(zones[start : start + count], (whole,)) for number, start, count in head["sounds"]}
    return Image(sounds, head["warnings"])


def _arrays(sounds: Iterable[Sound]) -> Iterator[np.ndarray]:
    waves = {id(wave): wave for sound in sounds for wave in sound.waves if isinstance(wave, Wave)}
    return (array for wave in waves.values() for array in (wave.frames, wave.low_bytes) if array is not None)


def _addresses(zones: np.ndarray) -> Iterator[np.ndarray]:
    return (zones[wave][field] for wave in ("wave", "release_wave") for field in ("address", "low_address"))
