"""Resolves a SoundFont preset's two levels of generators and modulators into regions (SoundFont 2.04, 8 and 9)."""

from collections.abc import Callable
from typing import NamedTuple

from emu.memory.datafiles import read_rows
from emu.waves.formats.font import Font
from emu.waves.formats.sample_bank import SampleHeader
from emu.waves.regions import DEFAULTS, KEY, VELOCITY, Modulator, Region, Sample, sample_tuning

ATTENUATION_SCALE = 0.4
"""Fonts were balanced on sound cards on which an attenuation generator counted for this much."""

# Generator operators.
INSTRUMENT, _KEY_RANGE, _VELOCITY_RANGE, _FIXED_KEY, _FIXED_VELOCITY = 41, 43, 44, 46, 47
_ATTENUATION, SAMPLE, _SAMPLE_MODES, _EXCLUSIVE_CLASS, _ROOT_KEY = 48, 53, 54, 57, 58
_ROWS = read_rows(__file__, "settings.tsv")
_TARGETS = {int(fine): (name, 1) for name, fine, *_ in _ROWS}
_TARGETS |= {int(coarse): (name, int(unit)) for name, _, coarse, unit, *_ in _ROWS if coarse}
_MODULATOR_TARGETS = _TARGETS | {59: ("tune", 1)}  # the format gives pitch no number, and players use this one

# A modulator's source operator.
_IS_CONTROLLER, _FALLING, _CURVE_SHIFT, _CURVES = 0x80, 0x100, 10, 4
_NO_CONTROLLER, _LINK = 0, 127
_VOLUME_CONTROLLERS = (7, 11)
_LINEAR, _ABSOLUTE = 0, 2  # transforms
_VELOCITY_TO_ATTENUATION = (0x0502, _ATTENUATION, 0, 0)
_MAX_MODULATORS_PER_ZONE = 64
_SILENCING_CENTIBELS = 300


class Bag(NamedTuple):
    """A zone as the file has it."""

    generators: dict[int, int]
    modulators: dict[tuple[int, int, int, int], int]  # (source, target, amount source, transform) to amount


def silences(bag: Bag) -> bool:
    """Whether a zone is all but silent until a controller, such as breath, is raised."""
    return any(
        target == _ATTENUATION and amount >= _SILENCING_CENTIBELS and source & 0x7F not in _VOLUME_CONTROLLERS
        for (source, target, _, _), amount in bag.modulators.items()
        if source & _IS_CONTROLLER and source & _FALLING
    )


def zone_generators(font: Font, rows: list[tuple[int, int]], of_preset: bool) -> dict[int, int]:
    """The last of twins wins, and the one that links to an instrument or a sample ends the zone."""
    link = INSTRUMENT if of_preset else SAMPLE
    generators = {}
    for count, (operator, amount) in enumerate(rows, 1):
        generators[operator] = amount
        if operator == link:
            if count < len(rows):
                font.warn("generators after the end of a zone are ignored")
            break
    return generators


def zones_of(font: Font, bags: list[Bag], link: int) -> list[Bag]:
    """The zones that link to something, each over the global zone: the first, if it links to nothing."""
    shared = bags[0] if bags and link not in bags[0].generators else Bag({}, {})
    generators = {operator: amount for operator, amount in shared.generators.items() if operator <= _ROOT_KEY}
    modulators = _usable(font, shared)
    return [Bag(generators | bag.generators, modulators | _usable(font, bag)) for bag in bags if link in bag.generators]


def _usable(font: Font, bag: Bag) -> dict[tuple[int, int, int, int], int]:
    """The modulators driven by velocity, key or nothing. The XG laws do the work of those driven by controllers."""
    usable: dict[tuple[int, int, int, int], int] = {}
    for identity, amount in bag.modulators.items():
        source, target, amount_source, transform = identity
        if source & 0xFF == _LINK:
            font.warn("linked modulators are not played")
        elif {source & 0xFF, amount_source & 0xFF} <= {_NO_CONTROLLER, VELOCITY, KEY}:
            if max(source, amount_source) >> _CURVE_SHIFT >= _CURVES or transform not in (_LINEAR, _ABSOLUTE):
                font.warn("modulators with an unknown curve or transform are ignored")
            elif target in _MODULATOR_TARGETS and len(usable) < _MAX_MODULATORS_PER_ZONE:
                usable[identity] = amount
    return usable


def _overlap(operator: int, *bags: Bag) -> tuple[int, int]:
    ranges = [bag.generators.get(operator, 0x7F00) for bag in bags]
    return max(each & 0xFF for each in ranges), min(127, *(each >> 8 & 0xFF for each in ranges))


def region_of(font: Font, preset: Bag, zone: Bag, header_of: Callable[[int], SampleHeader | None]) -> Region | None:
    """An instrument's zone as a preset's zone plays it, if it does."""
    keys, velocities = _overlap(_KEY_RANGE, preset, zone), _overlap(_VELOCITY_RANGE, preset, zone)
    if keys[0] > keys[1] or velocities[0] > velocities[1]:
        return None
    header = header_of(zone.generators[SAMPLE] & 0xFFFF)
    if not header:
        return None
    get = zone.generators.get
    settings = _settings(preset, zone)
    settings["tune"] += sample_tuning(font, header)
    depth = zone.modulators.get(_VELOCITY_TO_ATTENUATION, 960) + preset.modulators.get(_VELOCITY_TO_ATTENUATION, 0)
    mode = get(_SAMPLE_MODES, 0) & 3
    end, loop_start, loop_end = (get(fine, 0) + 32768 * get(coarse, 0) for fine, coarse in ((1, 12), (2, 45), (3, 50)))
    root_key, fixed_key, fixed_velocity = (
        value if lowest <= (value := get(operator, -1)) <= 127 else -1
        for operator, lowest in ((_ROOT_KEY, 0), (_FIXED_KEY, 0), (_FIXED_VELOCITY, 1))
    )
    if root_key < 0:
        root_key = header.root_key if header.root_key <= 127 else 60
    sample = Sample(font, header, bool(mode & 1), end, loop_start, loop_end)
    region = Region(sample, settings, _modulators(preset, zone), keys, velocities, root_key, fixed_key, fixed_velocity)
    region.velocity_depth, region.loops_until_release = depth / 960, mode == 3
    region.exclusive_class = max(get(_EXCLUSIVE_CLASS, 0), 0)
    return region


def _settings(preset: Bag, zone: Bag) -> dict[str, float]:
    """An instrument's generators replace the defaults, and a preset's add to them."""
    settings = dict(DEFAULTS)
    for operator, amount in zone.generators.items():
        if operator in _TARGETS:
            name, scale = _TARGETS[operator]
            settings[name] += amount * scale - DEFAULTS[name]
    for operator, amount in preset.generators.items():
        if operator in _TARGETS and _TARGETS[operator][0] != "start":
            settings[_TARGETS[operator][0]] += amount * _TARGETS[operator][1]
    settings["attenuation"] = max(settings["attenuation"] * ATTENUATION_SCALE, 0.0)
    return settings


def _modulators(preset: Bag, zone: Bag) -> list[Modulator]:
    """A preset's modulator adds to its twin in the instrument."""
    modulators = []
    for identity in zone.modulators | preset.modulators:
        source, target, amount_source, transform = identity
        amount = zone.modulators.get(identity, 0) + preset.modulators.get(identity, 0)
        if amount and identity != _VELOCITY_TO_ATTENUATION:
            name, scale = _MODULATOR_TARGETS[target]
            if source & 0xFF == _NO_CONTROLLER:  # it counts as 1, so the two may change places
                source, amount_source = amount_source, source
            modulators.append(Modulator(source, name, amount * scale, amount_source, transform == _ABSOLUTE))
    return modulators
