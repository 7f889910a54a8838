"""Turns a DLS articulation, which is a list of connections, into a region's settings and modulators."""

import math
import struct
from typing import NamedTuple

from emu.memory.datafiles import read_rows
from emu.waves.regions import KEY, VELOCITY, Modulator, Region
from emu.waves.shaping import absolute_cents, timecents

MAX_CONNECTIONS = 256

_NONE = 0
"""As a source. Velocity and key have the numbers that they have in a SoundFont."""
_GAIN, _PITCH = 0x001, 0x003
_ROWS = read_rows(__file__, "settings.tsv")
_TARGETS = {int(to, 16): name for name, *_, to, source in _ROWS if to and not source}
_DEPTHS = {(int(source, 16), int(to, 16)): name for name, *_, to, source in _ROWS if source}
_KEY_SCALED = ("vol_env_hold", "vol_env_decay", "mod_env_hold", "mod_env_decay")

_FULL_FALL_CENTIBELS = 960
"""What a DLS envelope's times and sustain level refer to. A SoundFont's fall 1000."""
_FULL_LEVEL = 1000
_SCALES = {"attenuation": -1.0, "vol_env_sustain": -_FULL_FALL_CENTIBELS / _FULL_LEVEL, "mod_env_sustain": -1.0}
"""DLS gives these as levels, and a region as depths."""
_DEFAULTS = {
    **dict.fromkeys(("mod_lfo_frequency", "vib_lfo_frequency"), absolute_cents(5)),
    **dict.fromkeys(("mod_lfo_delay", "vib_lfo_delay"), timecents(0.01)),
}
_VELOCITY_LAW_TRANSFORMS = (0x0000, 0x0001, 0x8400)
"""Concave and falling, as writers of level 1 and level 2 put it."""


class Connection(NamedTuple):
    source: int
    control: int
    destination: int
    transform: int
    scale: float


def read_connections(blocks: bytes) -> list[Connection]:
    rows = struct.iter_unpack("<4Hi", blocks)
    return [Connection(source, control, to, transform, scale / 65536) for source, control, to, transform, scale in rows]


def articulate(region: Region, connections: list[Connection]) -> None:
    """Later ones win. Those from controllers and to effect sends are left out, since the XG laws do their work."""
    settings = region.settings
    settings.update(_DEFAULTS)
    latest = {each[:4]: each for each in connections if each.control in (_NONE, VELOCITY, KEY)}.values()
    for each in latest:
        if each.source == each.control == _NONE and (name := _TARGETS.get(each.destination)):
            settings[name] = _setting(name, each.scale)
    for each in latest:
        if each.source in (VELOCITY, KEY):
            _follow_note(region, each)
        elif depth := _DEPTHS.get((each.source, each.destination)):
            if each.control == _NONE:
                settings[depth] = each.scale
            elif each.scale:
                region.modulators.append(Modulator(_operator(each.control, each.transform >> 4), depth, each.scale))
    velocity_laws = [each for each in latest if each[:3] == (VELOCITY, _NONE, _GAIN)]
    if velocity_laws:  # they replace the default, whatever their shape
        scales = [each.scale for each in velocity_laws if _is_velocity_law(each)]
        region.velocity_depth = -scales[-1] / _FULL_FALL_CENTIBELS if scales else 0.0
    for name in ("vol_env_decay", "vol_env_release"):
        settings[name] += 1200 * math.log2(1000 / _FULL_FALL_CENTIBELS)


def _setting(name: str, value: float) -> float:
    if name == "vol_env_sustain" and value <= 0:
        return 1000.0  # silence
    if name.endswith("sustain"):
        return (value - _FULL_LEVEL) * _SCALES[name]
    return min(value, 13500.0) if name == "cutoff" else value * _SCALES.get(name, 1)


def _is_velocity_law(connection: Connection) -> bool:
    is_to_gain = connection[:3] == (VELOCITY, _NONE, _GAIN)
    return is_to_gain and connection.transform in _VELOCITY_LAW_TRANSFORMS and connection.scale <= 0


def _follow_note(region: Region, connection: Connection) -> None:
    source, control, destination, transform, scale = connection
    name, settings = _TARGETS.get(destination), region.settings
    if (source, control) == (KEY, _NONE) and name in _KEY_SCALED:  # writers disagree on its transform, so none counts
        settings[name] += scale * 60 / 128
        settings[f"key_to_{name}"] = -scale / 128
    elif (source, control, destination) == (KEY, _NONE, _PITCH):
        settings["scale_tuning"] = scale / 128
    elif name and scale and not _is_velocity_law(connection):
        amount_source = _operator(control, transform >> 4) if control else 0
        amount = scale * _SCALES.get(name, 1)
        region.modulators.append(Modulator(_operator(source, transform >> 10), name, amount, amount_source))


def _operator(source: int, transform: int) -> int:
    """A SoundFont source operator, from four bits of curve, one for bipolar and one for inverted."""
    curve, bipolar, inverted = transform & 3, transform >> 4 & 1, transform >> 5 & 1
    return source | inverted << 8 | bipolar << 9 | curve << 10
