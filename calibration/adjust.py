"""Moves targets and trims by the gains and figures that the fit has found."""

import attrs
import numpy as np

from calibration.consensus import normalised
from calibration.kinship import FIGURES, drum_groups, figures_of, program_groups
from calibration.model import KNOT_HZ, KNOTS
from calibration.tables import Tables
from emu.waves.voicing.targets import FLOOR_DB, Profile, Target, band_centres

_TRIMS = ("msb", "effect", "lsb", "elements", "voice", "kit", "key")
_TRIM_LIMITS_DB, _EFFECT_LIMITS_DB = (-6, 4), (-3, 3)
"""One odd note, far off the keyboard or behind a closed filter, can ask for 20 dB that no other use of it would."""


def adjusted(tables: Tables, changes: dict[str, np.ndarray]) -> Tables:
    """A group's change is its curve, and then its steps of each figure."""
    trims = {group: dict(trim) for group, trim in tables.trims.items()}

    def trim(group: str, steps: dict[str, float | np.ndarray]) -> None:
        own = trims.setdefault(group, {})
        own.update({name: np.atleast_1d(own.get(name, 0) + value) for name, value in steps.items()})

    def moved(target: Target, groups: tuple[str, ...]) -> Target:
        change = sum((changes[group] for group in groups if group in changes), np.zeros(KNOTS + len(FIGURES)))
        curve, figures = change[:KNOTS], _figures(change)
        steps: dict[str, float | np.ndarray] = {name: figures[name] for name in figures_of(groups)}
        if groups[1] in ("kind synths", "kind models"):  # only the loudness of their targets is used
            steps["tone"], slower, longer = curve - curve.mean(), 0.0, 0.0
        else:
            slower, longer = float(steps.pop("decay*")), float(steps.pop("release*", 0))
        trim(groups[-1], steps)
        profiles = zip(target.keys or [None], target.profiles, strict=True)
        return Target(target.keys, tuple(_moved(profile, key, curve, slower, longer) for key, profile in profiles))

    for group, change in changes.items():
        if group.split()[0] in _TRIMS:
            limits = _EFFECT_LIMITS_DB if group.startswith("effect") else _TRIM_LIMITS_DB
            trim(group, {"gain": change[:KNOTS].mean().clip(*limits), **_figures(change)})
    programs = {program: moved(target, program_groups(program)) for program, target in tables.programs.items()}
    return Tables(programs, {name: moved(target, drum_groups(name)) for name, target in tables.drums.items()}, trims)


def _figures(change: np.ndarray) -> dict[str, float]:
    return {name: step * steps for (name, step), steps in zip(FIGURES.items(), change[KNOTS:], strict=True)}


def _moved(profile: Profile, key: int | None, curve: np.ndarray, slower: float, longer: float) -> Profile:
    profile = attrs.evolve(profile, decay=profile.decay / 2**slower, release=profile.release * 2**longer)
    before = np.array(profile.spectrum)
    gains = np.interp(np.log(band_centres(key)), np.log(KNOT_HZ), curve)
    after = np.where(before > FLOOR_DB + 0.5, before + gains, before)
    louder = 10 * np.log10((10 ** (after / 10)).sum() / (10 ** (before / 10)).sum())
    return attrs.evolve(profile, loudness=profile.loudness + louder, spectrum=normalised(after))
