"""Measures the profile of a note without the tone generator, from eight short looks at each of its regions."""

import math

import numpy as np

from emu.memory.models import SAMPLE_RATE
from emu.waves.regions import BIPOLAR, FALLING, VELOCITY, Region
from emu.waves.samples import Wave, Waves
from emu.waves.voicing.targets import FLOOR_DB, TOP_HZ, Profile, band_centres
from emu.waves.zones import LEAD

_VELOCITY = 100
DRUM_KEY = 60
"""The key at which a drum's regions are played."""

_MAX_REGIONS = 16
_WINDOW, _STEP = 4096, 64
_CENTRES = np.array([0, 0.0464, 0.0929, 0.17, 0.3, 0.52, 0.9, 1.6])
"""Of the looks, in seconds. The first three overlap by half, so that they hold all of the attack once."""
_SPANS = np.diff([-0.0232, *(_CENTRES[1:] + _CENTRES[:-1]) / 2, 2.0])
_WEIGHTS = _SPANS * np.exp(-_CENTRES / 0.7) / 0.7
_FRAMES = np.round(_CENTRES[:, None] * SAMPLE_RATE) + np.arange(-_WINDOW // 2, _WINDOW // 2)
_TIMES = _FRAMES[:, _STEP // 2 :: _STEP] / SAMPLE_RATE
"""When the envelopes are read."""
_TAPER = (np.sin(np.pi * (np.arange(_WINDOW) + 0.5) / _WINDOW) * 2 / 32768).astype(np.float32)
_HERTZ = np.fft.rfftfreq(_WINDOW, 1 / SAMPLE_RATE).astype(np.float32)
_OPEN_CUTOFF = 13500
_DECAY_RANGE_DB = 25
_CONCAVE, _CONVEX, _SWITCH = 1, 2, 3


def _looks(regions: list[Region], key: int | None, waves: Waves) -> tuple[np.ndarray, list[float], list[float]]:
    """The spectra by side and look, and each sounding region's log release time and power."""
    played = DRUM_KEY if key is None else key
    sides = np.zeros((2, len(_CENTRES), len(_HERTZ)), np.complex64)
    releases, shares = [], []
    for region in [each for each in regions if each.plays(played, _VELOCITY)][:_MAX_REGIONS]:
        if wave := waves.wave(region.sample):
            settings = _modulated(region, played, _VELOCITY)
            spectra = _spectra(region, settings, wave, played) * _gain(region, settings, wave, key is None)
            angle = (1 + min(max(settings["pan"] / 500, -1), 1)) * math.pi / 4
            sides[0] += spectra * math.cos(angle)
            sides[1] += spectra * math.sin(angle)
            releases.append(math.log(seconds(settings["vol_env_release"])))
            shares.append(float(np.vdot(spectra, spectra).real))
    return sides, releases, shares


def loudest_power(regions: list[Region], waves: Waves) -> float:
    """Of middle C, in the loudest two looks in a row. By this a click can be matched to a held note."""
    sides, _, _ = _looks(regions, 60, waves)
    return float(np.convolve((sides.real**2 + sides.imag**2).sum(axis=(0, 2)), (0.5, 0.5)).max())


def measure(regions: list[Region], key: int | None, waves: Waves) -> Profile | None:
    """None where nothing sounds. A drum has no key."""
    sides, releases, shares = _looks(regions, key, waves)
    power = (sides.real**2 + sides.imag**2).sum(axis=0)
    by_frequency = _WEIGHTS @ power
    whole = by_frequency.sum()
    if whole < 1e-12:
        return None
    alike = _WEIGHTS @ (sides[0] * sides[1].conj()).real.sum(axis=1)
    return Profile(
        loudness=10 * math.log10(whole),
        decay=_decay(power.sum(axis=1)),
        release=math.exp(np.average(releases, weights=shares)),
        width=math.sqrt(min(max(whole - 2 * alike, 0) / max(whole + 2 * alike, 1e-15), 1)),
        spectrum=_bands(by_frequency / whole, key),
    )


def _gain(region: Region, settings: dict[str, float], wave: Wave, is_drum: bool) -> float:
    """With the velocity law, since a font may give a region more or less of it."""
    velocity = region.fixed_velocity if region.fixed_velocity >= 0 else _VELOCITY
    law = 40 * math.log10(max(velocity, 1) / 127) * region.velocity_depth * (0.81 if is_drum else 1)
    attenuation = settings["attenuation"] + min(max(settings["resonance"], 0), 960) / 2
    return wave.gain * 10 ** (min(law - attenuation / 10, 30) / 20)


def _spectra(region: Region, settings: dict[str, float], wave: Wave, key: int) -> np.ndarray:
    key = region.fixed_key if region.fixed_key >= 0 else key
    swell, fall = _envelope(settings, "mod_env", key, _TIMES)
    swell = np.maximum(1 + np.log10(np.maximum(swell, 1e-9)) * 40 / 96, 0)  # its attack is convex
    sweep = np.average(np.maximum(swell - fall, 0), axis=1, weights=_TAPER[_STEP // 2 :: _STEP] ** 2 * (_TIMES > 0))[
        :, None
    ]
    cents = settings["tune"] + (key - region.root_key) * settings["scale_tuning"]
    frames = _played(wave, settings, 2 ** min(max(cents / 1200, -10), 5))
    risen, fallen = _envelope(settings, "vol_env", key, _TIMES)
    gains = np.repeat((risen * 10 ** (-5 * fallen)).astype(np.float32), _STEP, axis=1)
    spectra = np.fft.rfft(frames * gains * _TAPER, norm="forward")  # with which numpy keeps to float32
    cutoff = np.minimum(settings["cutoff"], _OPEN_CUTOFF) + settings["mod_env_to_cutoff"] * sweep
    if cutoff.min() >= _OPEN_CUTOFF:
        return spectra
    corner = 8.176 * 2 ** (np.clip(cutoff, 1500, _OPEN_CUTOFF) / 1200)
    ratio = _HERTZ * np.where(cutoff < _OPEN_CUTOFF, 1 / corner, 0).astype(np.float32)
    damping = max(math.sqrt(2) * 10 ** (-max(settings["resonance"], 0) / 200), 0.04)
    return spectra / (1 - ratio**2 + 1j * damping * ratio)


def _played(wave: Wave, settings: dict[str, float], speed: float) -> np.ndarray:
    """The wave at each look, read as the oscillator reads it."""
    since_start = np.maximum(_FRAMES - int(seconds(settings["vol_env_delay"]) * SAMPLE_RATE), 0)
    position = since_start * speed + max(settings["start"], 0)
    index = position.astype(np.int64)
    fraction = (position - index).astype(np.float32)
    if wave.loop_length:
        index -= np.maximum(index - wave.end + wave.loop_length, 0) // wave.loop_length * wave.loop_length
    index = LEAD + np.minimum(index, wave.end)
    earlier = wave.frames[index].astype(np.float32)
    return earlier + fraction * (wave.frames[index + 1] - earlier)


def _decay(power: np.ndarray) -> float:
    """The slope of a line through the looks, from the loudest to the first that is far below it."""
    levels = 10 * np.log10(power / power.max() + 1e-9)
    first = int(levels.argmax())
    faint = np.flatnonzero(levels[first:] < -_DECAY_RANGE_DB)
    times, levels = _CENTRES[first:], levels[first:]
    if len(faint):  # the line ends where the level crosses the range
        last = faint[0]
        crossing = np.interp(_DECAY_RANGE_DB, -levels[last - 1 : last + 1], times[last - 1 : last + 1])
        times, levels = np.append(times[:last], crossing), np.append(levels[:last], -_DECAY_RANGE_DB)
    times = times - times.mean()
    return max(float(-(times @ levels) / max(times @ times, 1e-9)), 0.0)


def _bands(shares: np.ndarray, key: int | None) -> tuple[float, ...]:
    """Each band's edges lie between harmonics, at three quarters and one and a half times its centre."""
    edges = np.minimum(np.append(0, 1.5 * band_centres(key)), TOP_HZ)
    below = np.interp(edges, _HERTZ + _HERTZ[1] / 2, np.cumsum(shares), left=0)
    return tuple((10 * np.log10(np.diff(below) + 10 ** (FLOOR_DB / 10))).tolist())


def seconds(timecents: float) -> float:
    return 2 ** (min(max(timecents, -12000), 8000) / 1200)


def _modulated(region: Region, key: int, velocity: int) -> dict[str, float]:
    key = region.fixed_key if region.fixed_key >= 0 else key
    velocity = region.fixed_velocity if region.fixed_velocity >= 0 else velocity
    settings = dict(region.settings)
    for each in region.modulators:
        amount = each.amount * _source(each.source, key, velocity) * _source(each.amount_source, key, velocity)
        settings[each.target] += abs(amount) if each.absolute else amount
    return settings


def _source(operator: int, key: int, velocity: int) -> float:
    controller, curve = operator & 0x7F, operator >> 10
    if not controller:
        return 1.0
    x = (velocity if controller == VELOCITY else key) / 127
    x = 1 - x if operator & FALLING else x
    x = float(x >= 0.5) if curve == _SWITCH else x
    x = 2 * x - 1 if operator & BIPOLAR else x
    if curve == _CONCAVE:
        return math.copysign(min(-math.log10(max(1 - abs(x), 1e-9)) * 40 / 96, 1), x)
    if curve == _CONVEX:
        return math.copysign(max(1 + math.log10(max(abs(x), 1e-9)) * 40 / 96, 0), x)
    return x


def _envelope(settings: dict[str, float], name: str, key: int, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How far "vol_env" or "mod_env" has risen at these times, and how far it has since fallen, both from 0 to 1."""
    delay, attack = seconds(settings[f"{name}_delay"]), seconds(settings[f"{name}_attack"])
    hold, decay = (stage_seconds(settings, f"{name}_{stage}", key) for stage in ("hold", "decay"))
    depth = min(max(settings[f"{name}_sustain"] / 1000, 0), 1)
    return np.clip((times - delay) / attack, 0, 1), np.clip((times - delay - attack - hold) / decay, 0, depth)


def stage_seconds(settings: dict[str, float], stage: str, key: int) -> float:
    """Of a hold or a decay, which may follow the key."""
    return seconds(settings[stage] + (60 - key) * settings[f"key_to_{stage}"])
