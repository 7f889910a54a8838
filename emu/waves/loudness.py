"""Estimates how loud regions will sound, so that a recipe can match its basic voice in whatever font."""

import numpy as np

from emu.memory.models import SAMPLE_RATE
from emu.waves.regions import BIPOLAR, FALLING, KEY, VELOCITY, Region
from emu.waves.samples import Waves
from emu.waves.settings import envelope, seconds
from emu.waves.zones import LEAD

_KEY, _VELOCITY = 60, 100
_WINDOW, _STEP = 1024, 32
_STARTS = np.array([0, 0.023, 0.046, 0.07, 0.12, 0.2, 0.3, 0.45, 0.7, 1.0, 1.4])
"""When the short looks at the note begin, in seconds."""
_FRAMES = (_STARTS[:, None] * SAMPLE_RATE).astype(np.int64) + np.arange(_WINDOW)
_TIMES = _FRAMES[:, _STEP // 2 :: _STEP] / SAMPLE_RATE
"""When the envelopes are read."""
_HERTZ = np.fft.rfftfreq(_WINDOW, 1 / SAMPLE_RATE)
_MAX_REGIONS = 16


class Meter:
    def __init__(self, waves: Waves) -> None:
        self._waves = waves
        self._powers: dict[tuple, np.ndarray] = {}

    def loudness(self, regions: list[Region]) -> float:
        """The power of middle C at velocity 100, over the three loudest looks in a row."""
        power = np.zeros(len(_STARTS))
        for region in [each for each in regions if each.plays(_KEY, _VELOCITY)][:_MAX_REGIONS]:
            settings = _modulated(region)
            gain = 10 ** (-min(max(settings.pop("attenuation"), -600), 1440) / 100)
            del settings["pan"]
            key = region.sample, region.fixed_key, region.root_key, *settings.values()
            if key not in self._powers:
                self._powers[key] = _power(region, settings, self._waves)
            power += gain * self._powers[key]
        return float(np.convolve(power, np.ones(3) / 3).max())


def _modulated(region: Region) -> dict[str, float]:
    """Roughly: by the modulators with one linear source."""
    settings = dict(region.settings)
    for each in region.modulators:
        if each.source & 0xFF and each.source < 0x400 and not each.amount_source:
            position = {KEY: _KEY, VELOCITY: _VELOCITY}[each.source & 0xFF] / 128
            position = 1 - position if each.source & FALLING else position
            settings[each.target] += each.amount * (2 * position - 1 if each.source & BIPOLAR else position)
    return settings


def _power(region: Region, settings: dict[str, float], waves: Waves) -> np.ndarray:
    wave = waves.wave(region.sample)
    if not wave:
        return np.zeros(len(_STARTS))
    key = region.fixed_key if region.fixed_key >= 0 else _KEY
    speed = 2 ** min(max((settings["tune"] + (key - region.root_key) * settings["scale_tuning"]) / 1200, -10), 5)
    since_start = np.maximum(_FRAMES - int(seconds(settings["vol_env_delay"]) * SAMPLE_RATE), 0)
    position = (since_start * speed).astype(np.int64)
    if wave.loop_length:
        position = np.where(position < wave.end, position, wave.end - 1 - (wave.end - 1 - position) % wave.loop_length)
    risen, fallen = envelope(settings, "vol_env", _KEY, _TIMES)
    gains = np.repeat(risen * 10 ** (-5 * fallen), _STEP, axis=1).astype(np.float32)
    spectrum = np.abs(np.fft.rfft(wave.frames[LEAD + np.minimum(position, wave.end)] * gains)) ** 2
    risen, fallen = envelope(settings, "mod_env", _KEY, _TIMES)
    cents = settings["cutoff"] + settings["mod_env_to_cutoff"] * (risen - fallen).mean(axis=1, keepdims=True)
    ratio = (_HERTZ / (8.176 * 2 ** (np.clip(cents, 1500, 15000) / 1200))) ** 2
    resonance = min(max(settings["resonance"], 0), 240)
    response = 1 / ((1 - ratio) ** 2 + ratio * 2 * 10 ** (-resonance / 100))
    return (spectrum * response).sum(axis=1) * 10 ** (-resonance / 200) * wave.gain**2
