"""The operations of a recipe, each of which changes one region. docs/voices.md lists them."""

import math
from collections.abc import Callable

import attrs
import numpy as np

from emu.memory.models import SAMPLE_RATE
from emu.waves.regions import BIPOLAR, DEFAULTS, FALLING, KEY, VELOCITY, Modulator, Region
from emu.waves.tone import Tone

TONE_HZ = 50 * 2.0 ** np.arange(9)
"""Where the gains of `tone` lie."""


def timecents(seconds: float) -> float:
    return 1200 * math.log2(max(seconds, 0.001))


def absolute_cents(hertz: float) -> float:
    return 1200 * math.log2(hertz / 8.176)


def _adds(name: str, scale: float = 1) -> Callable[[Region, float], None]:
    def operation(region: Region, amount: float) -> None:
        region.settings[name] += scale * amount

    return operation


def _sets(name: str, convert: Callable[[float], float] = float) -> Callable[[Region, float], None]:
    return lambda region, value: region.settings.update({name: convert(value)})


def _shift(region: Region, semitones: float) -> None:
    """Play another key, so that the sample made for that pitch is the one used."""
    low, high = region.keys
    region.keys = (low and max(low - int(semitones), 0), 127 if high == 127 else min(high - int(semitones), 127))
    region.settings["tune"] += semitones * (region.settings["scale_tuning"] or 100)


def _pan(region: Region, percent: float) -> None:
    region.settings["pan"] = 5 * percent + region.settings["pan"] * (1 - abs(percent) / 100)


def _clear(region: Region, *prefixes: str) -> None:
    region.settings.update({name: value for name, value in DEFAULTS.items() if name.startswith(prefixes)})
    region.modulators = [each for each in region.modulators if not each.target.startswith(prefixes)]


def _cut(region: Region, hertz: float, follow: float = 0.5) -> None:
    """The cutoff at middle C, and the octaves that it rises for each octave of keys."""
    _clear(region, "cutoff", "mod_env_to_cutoff")
    region.settings["cutoff"] = absolute_cents(hertz)
    OPERATIONS["follow"](region, follow)


def _moves_cutoff(source: int, pivot: int, scale: float = 1) -> Callable[[Region, float], None]:
    def operation(region: Region, amount: float) -> None:
        region.settings["cutoff"] += scale * amount * (0.5 - pivot / 127)
        region.modulators.insert(0, Modulator(source | BIPOLAR, "cutoff", scale * amount / 2))

    return operation


def _dark(region: Region, hertz: float) -> None:
    """Duller than it was, and no brighter than `hertz`."""
    settings = region.settings
    peak = settings["cutoff"] + max(settings["mod_env_to_cutoff"], 0)
    if peak - 700 > absolute_cents(hertz):
        _cut(region, hertz)
    else:
        settings["cutoff"] -= 700


def _bright(region: Region, amount: float) -> None:
    region.settings["cutoff"] += 600 * amount
    region.sample = attrs.evolve(region.sample, emphasis=amount)


def _decay(region: Region, seconds: float, sustain_db: float = 100) -> None:
    """At a rate that would take `seconds` to silence, which is 100 dB down."""
    _clear(region, "vol_env_hold", "vol_env_decay", "key_to_vol_env")
    region.settings.update(vol_env_decay=timecents(seconds), vol_env_sustain=10 * sustain_db)
    region.settings["vol_env_release"] = min(region.settings["vol_env_release"], timecents(seconds))


def _envelope(target: str) -> Callable[..., None]:
    def operation(region: Region, cents: float, fall: float, rise: float = 0) -> None:
        _clear(region, "mod_env", "key_to_mod_env")
        region.settings.update(mod_env_attack=timecents(rise), mod_env_decay=timecents(fall), mod_env_sustain=1000)
        region.settings.update({"mod_env_release": timecents(fall), target: cents})

    return operation


def _fall(region: Region, cents: float, seconds: float) -> None:
    """From the true pitch, after a moment, down by `cents`."""
    _envelope("mod_env_to_pitch")(region, cents, seconds)
    region.settings["mod_env_hold"] = timecents(0.3)
    region.settings["tune"] -= cents


def _lfo(lfo: str, target: str, scale: float = 1) -> Callable[[Region, float, float], None]:
    def operation(region: Region, depth: float, hertz: float) -> None:
        _clear(region, f"{lfo}_lfo")
        region.settings.update({f"{lfo}_lfo_frequency": absolute_cents(hertz), f"{lfo}_lfo_to_{target}": scale * depth})

    return operation


def _velocities(region: Region, low: float, high: float) -> None:
    region.velocities = (max(region.velocities[0], int(low)), min(region.velocities[1], int(high)))


def _fade(region: Region, decibels: float) -> None:
    """Positive: that much quieter at velocity 0 than at 127. Negative: the other way round."""
    region.modulators.insert(0, Modulator(VELOCITY | FALLING * (decibels > 0), "attenuation", 10 * abs(decibels)))


def _backwards(region: Region) -> None:
    _clear(region, "vol_env", "mod_env", "start")
    region.settings["vol_env_release"] = timecents(0.1)
    region.sample = attrs.evolve(region.sample, backwards=True)


def _slower(*stages: str) -> Callable[[Region, float], None]:
    def operation(region: Region, octaves: float) -> None:
        region.settings.update({stage: region.settings[stage] + 1200 * octaves for stage in stages})

    return operation


def _softer(region: Region, octaves: float) -> None:
    """Scale the attack as if it took 15 ms more, so that an instant one can be slowed too."""
    seconds = 2 ** (region.settings["vol_env_attack"] / 1200)
    region.settings["vol_env_attack"] = timecents((seconds + 0.015) * 2**octaves - 0.015)


def _sensitive(region: Region, octaves: float) -> None:
    region.velocity_depth *= 2**octaves


def _tone(region: Region, *gains: float) -> None:
    """Colour its wave, as it sounds in the middle of its keys, on top of any colour that it has."""
    low, high = region.keys
    key = region.fixed_key if region.fixed_key >= 0 else min(max(60, low + 3), max(high - 2, low))
    hertz = wave_hertz(region, key)
    tone = region.sample.tone or Tone(float(f"{TONE_HZ[0] / hertz:.3g}"), (0.0,) * len(TONE_HZ))
    added = np.interp(np.log2(tone.lowest * hertz) + np.arange(len(tone.gains)), np.log2(TONE_HZ), gains)
    region.sample = attrs.evolve(region.sample, tone=tone._replace(gains=tuple((added + tone.gains).round(1).tolist())))


def wave_hertz(region: Region, key: int) -> float:
    """Return how many frames of its wave a region plays in a second."""
    cents = region.settings["tune"] + (key - region.root_key) * region.settings["scale_tuning"]
    return SAMPLE_RATE * 2 ** min(max(cents / 1200, -10), 10)


OPERATIONS: dict[str, Callable[..., None]] = {
    "gain": _adds("attenuation", -10),
    "tune": _adds("tune"),
    "shift": _shift,
    "scale": _sets("scale_tuning"),
    "pan": _pan,
    "keypan": lambda region: region.modulators.insert(0, Modulator(KEY | BIPOLAR, "pan", 800)),
    "cut": _cut,
    "follow": _moves_cutoff(KEY, 60, 12700),
    "touch": _moves_cutoff(VELOCITY, 100),
    "dark": _dark,
    "bright": _bright,
    "res": _sets("resonance", lambda decibels: 10 * decibels),
    "delay": _sets("vol_env_delay", timecents),
    "attack": _sets("vol_env_attack", timecents),
    "decay": _decay,
    "release": _sets("vol_env_release", timecents),
    "sweep": _envelope("mod_env_to_cutoff"),
    "bend": _envelope("mod_env_to_pitch"),
    "fall": _fall,
    "vib": _lfo("vib", "pitch"),
    "trem": _lfo("mod", "volume", 10),
    "wah": _lfo("mod", "cutoff"),
    "vel": _velocities,
    "fade": _fade,
    "backwards": _backwards,
    "tone": _tone,
    "cut+": _adds("cutoff"),
    "res+": _adds("resonance", 10),
    "sweep+": _adds("mod_env_to_cutoff"),
    "sweep*": _slower("mod_env_attack", "mod_env_decay", "mod_env_release"),
    "attack*": _softer,
    "decay*": _slower("vol_env_hold", "vol_env_decay"),
    "release*": _slower("vol_env_release"),
    "velocity*": _sensitive,
}


def centre(regions: list[Region]) -> list[Region]:
    """Moves them together until they lie about the middle."""
    pans = [min(max(region.settings["pan"], -500), 500) for region in regions]
    for region, pan in zip(regions, pans, strict=True):
        region.settings["pan"] = pan - (min(pans) + max(pans)) / 2
    return regions


def shape(regions: list[Region], steps: list[str]) -> None:
    """Apply steps such as "tune=-7" and "sweep=2400,0.5"."""
    for name, _, arguments in (step.partition("=") for step in steps):
        numbers = [float(number) for number in arguments.split(",") if number]
        for region in regions:
            OPERATIONS[name](region, *numbers)
