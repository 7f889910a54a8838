"""Keeps a voiced sound on disk, so that a later run need not build it again from its font and recipe.

An entry is a line of JSON, which names the entries of the sound's waves, and then its zones. Sounds share those waves.
"""

import json

import numpy as np

from emu.storage.cache import read, write
from emu.waves.formats.font import Font
from emu.waves.samples import Wave, Waves
from emu.waves.zones import ZONE, Sound


def keep_sound(name: str, sound: Sound, waves: Waves, fonts: list[Font]) -> None:
    """Unless it has a 24-bit wave."""
    own = [each if isinstance(each, Wave) else None for each in sound.waves]
    if all(each.low_bytes is None for each in own if each):
        head = {"waves": [each and waves.keep(each) for each in own], "warnings": [font.warnings for font in fonts]}
        write(name, [json.dumps(head).encode(), b"\n", sound.zones.tobytes()])


def kept_sound(name: str, waves: Waves, fonts: list[Font]) -> Sound | None:
    """None if it, or any of its waves, is not on the disk."""
    line, _, data = (read(name) or b"").partition(b"\n")
    if not line:
        return None
    head, zones = json.loads(line), np.frombuffer(bytearray(data), ZONE)
    own = [each and waves.kept(each) for each in head["waves"]]
    if own.count(None) > head["waves"].count(None):
        return None
    addresses = [each.frames.ctypes.data if each else 0 for each in own]
    zones["wave"]["address"], zones["release_wave"]["address"] = addresses[::2], addresses[1::2]
    for font, faults in zip(fonts, head["warnings"], strict=True):
        for fault in faults:
            font.warn(fault)
    return Sound(zones, tuple(own))
