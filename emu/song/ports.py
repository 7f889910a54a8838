"""Works out the port of each message, from the port numbers and Device Names in a file's tracks."""

import re

import numpy as np

from emu.song.codes import SYSEX
from emu.song.track import Track

_LAST_PORT = 255
_SERIAL = re.compile(rb"\d{1,3}|\b[a-p]\b")
"""What tells "Port 1" from "Port 2", or "MU128 A" from "MU128 B"."""


def message_ports(tracks: list[Track]) -> np.ndarray:
    """For the messages of one track after another. Where a track has both, its port numbers win over its names."""
    named = _number_names(tracks)
    ports, counts = [], []
    for track in tracks:
        changes = track.ports or [(index, named[name]) for index, name in track.device_names]
        starts = [start for start, _ in changes]
        # What a track sends before it names its port, if no time has passed, is for that port.
        is_prompt = bool(starts) and (starts[0] == 0 or track.ticks[starts[0] - 1] == 0)
        ports += [changes[0][1] if is_prompt else 0, *(port for _, port in changes)]
        counts += [stop - start for start, stop in zip([0, *starts], [*starts, len(track.ticks)], strict=True)]
    return np.repeat(np.array(ports, np.int16), counts)


def _number_names(tracks: list[Track]) -> dict[bytes, int]:
    """A name takes the number that goes with it in any track, and else the next that is free."""
    tracks = [track for track in tracks if track.device_names]
    ports = {track.device_names[0][1]: track.ports[0][1] for track in tracks if track.ports}
    playing = [track for track in tracks if min(track.codes, default=SYSEX << 16) < SYSEX << 16]
    names = list(dict.fromkeys(name for track in playing for _, name in track.device_names))
    if len({_SERIAL.sub(b"", name) for name in names}) == 1:
        names.sort(key=lambda name: [serial.rjust(3, b"0") for serial in _SERIAL.findall(name)])
    names += [name for track in tracks for _, name in track.device_names]
    free = iter(sorted(set(range(_LAST_PORT)) - set(ports.values())))
    for name in names:
        if name not in ports:
            ports[name] = next(free, _LAST_PORT)
    return ports
