"""What several fonts agree that each program and drum is like. The fit starts from here."""

from collections.abc import Sequence

import attrs
import numpy as np

from calibration.tables import Tables
from emu.memory.catalogues.kits import all_kits, keys_of
from emu.memory.models import LARGEST
from emu.waves.formats.opening import open_font
from emu.waves.library import Library
from emu.waves.recipes import Builder
from emu.waves.regions import Region
from emu.waves.samples import Waves
from emu.waves.shaping import centre
from emu.waves.voicing.probe import measure
from emu.waves.voicing.targets import FLOOR_DB, Profile, Target
from emu.waves.voicing.voicer import Voicer

# The keys on which programs are mostly played, from the first program of each run on.
_RANGES = {
    0: (36, 96),
    8: (60, 96),
    11: (48, 96),
    14: (48, 84),
    16: (36, 96),
    21: (48, 84),
    24: (40, 88),
    32: (28, 64),
    40: (55, 91),
    41: (48, 84),
    42: (36, 72),
    43: (28, 52),
    44: (36, 96),
    47: (36, 60),
    48: (36, 96),
    52: (48, 84),
    56: (55, 91),
    57: (40, 76),
    58: (28, 52),
    59: (55, 79),
    60: (41, 77),
    61: (48, 84),
    64: (56, 92),
    65: (49, 85),
    66: (44, 80),
    67: (36, 72),
    68: (58, 94),
    69: (52, 76),
    70: (34, 70),
    71: (50, 86),
    72: (72, 108),
    73: (60, 96),
    76: (48, 96),
    80: (36, 96),
    104: (48, 84),
    120: (48, 72),
}
_NEIGHBOURS = (-4, 0, 4)


def keys_of_program(program: int) -> tuple[int, ...]:
    low, high = _RANGES[max(first for first in _RANGES if first <= program)]
    return tuple(range(low, high + 1, 12))


class _Surveyor(Voicer):
    """Measures each drum the first time that a kit asks for it."""

    def __init__(self, waves: Waves) -> None:
        super().__init__(None, waves, set())
        self.drums: dict[str, Profile | None] = {}

    def instrument(self, regions: list[Region], name: str) -> list[Region]:
        if name not in self.drums:
            self.drums[name] = measure(centre(regions), None, self._waves)
        return regions


@attrs.frozen
class Survey:
    """One font's profiles, by program and key, and by drum."""

    programs: dict[tuple[int, int], Profile]
    drums: dict[str, Profile]

    @classmethod
    def of(cls, font: str) -> "Survey":
        library, waves = Library([open_font(font)]), Waves()
        surveyor, programs = _Surveyor(waves), {}
        builder = Builder(library, waves, surveyor)
        for kit in all_kits():
            for note in keys_of(kit, LARGEST.generation):
                builder.drum(kit, note)
        for program in range(128):
            regions = builder.program(program)
            for key in keys_of_program(program):
                if near := list(filter(None, (measure(regions, key + each, waves) for each in _NEIGHBOURS))):
                    programs[program, key] = _mean(near)
        return cls(programs, {name: profile for name, profile in surveyor.drums.items() if profile})

    @property
    def loudness(self) -> float:
        return float(np.median([profile.loudness for profile in self.programs.values()]))


def consensus(surveys: Sequence[Survey], weights: Sequence[tuple[float, float]]) -> Tables:
    """Each font is first brought to the loudness of the first. It has one weight for spectra, and one for the rest."""
    gains = [surveys[0].loudness - survey.loudness for survey in surveys]

    def agreed(profiles: list[Profile | None]) -> Profile:
        found = [index for index, profile in enumerate(profiles) if profile]
        levelled = [louder(profiles[index], gains[index]) for index in found]
        for_spectrum, for_rest = zip(*(weights[index] for index in found), strict=True)
        return attrs.evolve(_mean(levelled, for_rest), spectrum=_mean(levelled, for_spectrum).spectrum)

    programs = {}
    for program in range(128):
        keys = [key for key in keys_of_program(program) if any((program, key) in each.programs for each in surveys)]
        profiles = (agreed([survey.programs.get((program, key)) for survey in surveys]) for key in keys)
        programs[program] = Target(tuple(keys), tuple(profiles))
    names = dict.fromkeys(name for survey in surveys for name in survey.drums)
    return Tables(programs, {name: Target((), (agreed([each.drums.get(name) for each in surveys]),)) for name in names})


def _mean(profiles: list[Profile], weights: Sequence[float] | None = None) -> Profile:
    """Rates and times go by their ratios."""

    def mean(values: Sequence) -> np.ndarray:
        return np.average(values, axis=0, weights=weights)

    return Profile(
        loudness=float(mean([each.loudness for each in profiles])),
        decay=float(np.expm1(mean([np.log1p(each.decay) for each in profiles]))),
        release=float(np.exp(mean([np.log(max(each.release, 0.02)) for each in profiles]))),
        width=float(mean([each.width for each in profiles])),
        spectrum=normalised(mean([each.spectrum for each in profiles])),
    )


def louder(profile: Profile, decibels: float) -> Profile:
    return attrs.evolve(profile, loudness=profile.loudness + decibels)


def normalised(spectrum: np.ndarray) -> tuple[float, ...]:
    """So that the bands make up the whole. An empty one stays empty."""
    whole = 10 * np.log10((10 ** (spectrum / 10)).sum())
    return tuple(np.where(spectrum > FLOOR_DB + 0.5, np.maximum(spectrum - whole, FLOOR_DB), FLOOR_DB).tolist())
