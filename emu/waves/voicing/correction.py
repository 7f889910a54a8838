"""Works out how a sound's regions must change to meet a target, within limits, and changes them."""

import math
from typing import NamedTuple

import attrs
import numpy as np

from emu.waves.regions import Region
from emu.waves.samples import Waves
from emu.waves.shaping import timecents, wave_hertz
from emu.waves.tone import Tone
from emu.waves.voicing.probe import DRUM_KEY, measure, seconds, stage_seconds
from emu.waves.voicing.targets import BANDS, TOP_HZ, Profile, Target, band_centres

MAX_GAIN_DB = 24
MAX_BOOST_DB, MAX_CUT_DB = 10, 14
MAX_DECAY_RATIO, MAX_RELEASE_RATIO = 2.5, 4
_FAINT_DB = -45
"""A band below this is mostly noise or leakage. It is neither raised nor trusted."""
_SUSTAINED = 3.0
"""A sound that should fall by fewer dB a second than this keeps its own envelope."""
_PIECE_KEYS = 6
_BRIGHT_DB, _LACKING_DB = -20, 6
"""A drum whose top band should be above the first, and is short of it by the second, is given a top octave."""


class Piece(NamedTuple):
    """Some of one region's keys, and what is done to them."""

    region: int
    low: int
    high: int
    gain: float = 0.0  # dB
    tone: tuple[float, ...] = ()  # dB in each band of the profile
    tone_key: int = 0  # the key at which those bands lie where the profile has them
    decay: float = 0.0  # dB a second, added
    release: float = 1.0  # a ratio
    width: float = 1.0  # a ratio, of pans


def plan(regions: list[Region], target: Target, waves: Waves, level_only: bool = False) -> list[Piece]:
    """The timbre is set first. The sound is then measured again, to set its loudness."""
    pieces = [
        Piece(index, low, high) for index, region in enumerate(regions) for low, high in _split(region.keys, target)
    ]
    if not level_only:
        pieces = _timbre(pieces, _measured(regions, pieces, target, waves), target)
    profiles = _measured(applied(regions, pieces, target), pieces, target, waves)
    gains = {key: target.at(key).loudness - profile.loudness for key, profile in profiles.items()}
    return [piece._replace(gain=_within(gains.get(_key(piece, target), 0), MAX_GAIN_DB)) for piece in pieces]


def with_top_octave(regions: list[Region], target: Target, waves: Waves) -> list[Region]:
    """Give a drum's waves one or two more octaves of treble, if it should have them and they stop short."""
    wanted = target.at(None).spectrum[-1]
    for doublings in (1, 2) * (wanted > _BRIGHT_DB):
        present = measure(regions, None, waves)
        if not present or present.spectrum[-1] > wanted - _LACKING_DB * doublings:
            break
        for region in regions:
            region.sample = attrs.evolve(region.sample, doublings=doublings)
            region.settings["tune"] += 1200
            region.settings["start"] *= 2
    return regions


def applied(regions: list[Region], pieces: list[Piece], target: Target) -> list[Region]:
    result = []
    for piece in pieces:
        region = regions[piece.region].copy()
        region.keys = piece.low, piece.high
        region.settings["attenuation"] -= 10 * piece.gain
        region.settings["vol_env_release"] += 1200 * math.log2(piece.release)
        region.settings["pan"] = _within(region.settings["pan"], 500) * piece.width
        if piece.tone:
            _colour(region, piece, target)
        if piece.decay:
            _add_decay(region, piece.decay, _key(piece, target) or DRUM_KEY)
        result.append(region)
    return result


def _within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


def _ratio(wanted: float, present: float, limit: float) -> float:
    return math.exp(_within(math.log(wanted / present), math.log(limit)))


def _split(keys: tuple[int, int], target: Target) -> list[tuple[int, int]]:
    """Into runs of about half an octave, each of which gets a level of its own. They share their wave."""
    if not target.keys:
        return [keys]
    low, high = max(keys[0], target.keys[0]), min(keys[1], target.keys[-1]) + 1
    count = max(round((high - low) / _PIECE_KEYS), 1)
    starts = [keys[0], *(low + (high - low) * each // count for each in range(1, count))]
    return list(zip(starts, [start - 1 for start in starts[1:]] + [keys[1]], strict=True))


def _key(piece: Piece, target: Target) -> int | None:
    """Where a piece is measured: the middle of those of its keys that the target covers, or the nearest to them."""
    if not target.keys:
        return None
    middle = (max(piece.low, target.keys[0]) + min(piece.high, target.keys[-1])) // 2
    return min(max(middle, piece.low), piece.high)


def _measured(regions: list[Region], pieces: list[Piece], target: Target, waves: Waves) -> dict[int | None, Profile]:
    profiles = {key: measure(regions, key, waves) for key in {_key(piece, target) for piece in pieces}}
    return {key: profile for key, profile in profiles.items() if profile}


def _timbre(pieces: list[Piece], profiles: dict[int | None, Profile], target: Target) -> list[Piece]:
    tones = {key: _tone(profile, target.at(key), key) for key, profile in profiles.items()}
    keys_of: dict[int, list[int | None]] = {}
    for piece in pieces:
        if (key := _key(piece, target)) in profiles:
            keys_of.setdefault(piece.region, []).append(key)
    result = []
    for piece in pieces:
        if present := profiles.get(key := _key(piece, target)):
            wanted, keys = target.at(key), keys_of[piece.region]
            piece = piece._replace(
                tone=tuple(round(float(band), 1) for band in np.array([tones[each] for each in keys]).mean(axis=0)),
                tone_key=keys[len(keys) // 2] or DRUM_KEY,
                decay=_decay(present.decay, wanted.decay),
                release=_ratio(wanted.release, present.release, MAX_RELEASE_RATIO) if target.keys else 1.0,
                width=min(wanted.width / present.width, 2.0) if present.width > 0.05 else 1.0,
            )
        result.append(piece)
    return result


def _tone(present: Profile, wanted: Profile, key: int | None) -> np.ndarray:
    """What each band lacks, about the bands that carry the sound. One with next to nothing follows its neighbours."""
    have, want = np.array(present.spectrum), np.array(wanted.spectrum)
    trust = np.clip((np.maximum(have, want) - _FAINT_DB) / 10 + 1, 0, 1) * (0.75 * band_centres(key) < TOP_HZ)
    trust[0] *= have[0] > -20  # below the pitch there is usually only the thump of the attack
    lack = np.maximum(want, _FAINT_DB - 10) - np.maximum(have, _FAINT_DB - 10)
    lack = np.clip(lack - np.average(lack, weights=10 ** ((have + want) / 40)), -MAX_CUT_DB, MAX_BOOST_DB)
    steps = np.diff(np.eye(BANDS), axis=0)
    return np.linalg.solve(np.diag(trust + 1e-6) + 0.05 * steps.T @ steps, trust * lack)


def _decay(present: float, wanted: float) -> float:
    if wanted < _SUSTAINED:
        return 0.0
    present = max(present, 1.0)
    return present * (_ratio(wanted, present, MAX_DECAY_RATIO) - 1)


def _colour(region: Region, piece: Piece, target: Target) -> None:
    key = region.fixed_key if region.fixed_key >= 0 else piece.tone_key
    lowest = band_centres(piece.tone_key if target.keys else None)[0] / wave_hertz(region, key)
    region.sample = attrs.evolve(region.sample, tone=Tone(float(f"{lowest:.3g}"), tuple(piece.tone)))


def _add_decay(region: Region, rate: float, key: int) -> None:
    """Only an envelope's part in a decay can be slowed. A wave that dies by itself can be given a faster one."""
    settings = region.settings
    key = region.fixed_key if region.fixed_key >= 0 else key
    falls = settings["vol_env_sustain"] >= 250
    if not falls and (rate < 0 or region.sample.looped):
        return
    own = 100 / stage_seconds(settings, "vol_env_decay", key) if falls else 0.0
    if rate > 0 and stage_seconds(settings, "vol_env_hold", key) > 10 / rate:  # the hold would hide it
        own = 0.0 if not region.sample.looped else own
        settings.update(vol_env_hold=timecents(1 / rate), key_to_vol_env_hold=0)
    time = 100 / max(own + rate, own / MAX_DECAY_RATIO)
    settings["vol_env_decay"] = timecents(min(time, seconds(8000))) - (60 - key) * settings["key_to_vol_env_decay"]
    settings["vol_env_sustain"] = settings["vol_env_sustain"] if falls else 1000
