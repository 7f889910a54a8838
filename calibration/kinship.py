"""Which sounds should move together. A change to a sound is the sum of the changes to every group that it is in."""

import re

import attrs

from emu.memory.catalogues.kits import keys_of
from emu.memory.catalogues.sounds import sound_numbered
from emu.memory.catalogues.voices import Voice
from emu.memory.models import LARGEST
from emu.waves.recipes import is_own_program, own_drum, own_recipes
from emu.waves.voicing.voicer import key_groups, program_of, voice_groups

FIGURES = {
    "attack*": 1.0,
    "decay*": 0.7,
    "release*": 0.8,
    "velocity*": 0.4,
    "tune": 200,
    "cut+": 450,
    "follow": 0.2,
    "touch": 1000,
    "sweep+": 500,
    "sweep*": 0.5,
    "res+": 3,
}
"""The recipe operations that the fit moves, and one step of each."""
_STRUCK = ("pianos", "keyboards", "mallets", "guitars", "basses", "plucked", "percussive")
"""Their attacks are not fitted. A slower one would only blur a difference in timing."""
_ENVELOPE = ("decay*", "release*", "velocity*")
_FILTER = ("cut+", "follow", "touch", "sweep+", "sweep*", "res+")
_OF_DRUMS = ("decay*", "velocity*", "tune")
_OF_EFFECTS = ("attack*", "decay*", "release*")

_FAMILIES = {
    0: "pianos",
    4: "keyboards",
    8: "mallets",
    16: "organs",
    24: "guitars",
    29: "driven guitars",
    32: "basses",
    38: "synth basses",
    40: "solo strings",
    45: "plucked",
    47: "percussive",
    48: "strings",
    50: "synth strings",
    52: "choirs",
    55: "percussive",
    56: "brass",
    62: "synth brass",
    64: "saxes",
    68: "woodwinds",
    80: "leads",
    85: "choirs",
    86: "leads",
    88: "pads",
    91: "choirs",
    92: "pads",
    94: "choirs",
    95: "pads",
    96: "synth effects",
    104: "plucked",
    109: "woodwinds",
    112: "percussive",
    120: "sound effects",
}
_DRUM_FAMILIES = {
    "kicks": r"Bass Drum|BD|Kick|Cassa",
    "hats": r"Hat|HH",
    "cymbals": r"Cym",
    "toms": r"Tom",
    "snares": r"Sn|SD|Rim Shot|Brush",
    "shakers": r"Shaker|Cabasa|Maracas|Tambourine|Jingle",
    "hand drums": r"Conga|Bongo|Timbale|Surdo",
    "other drums": "",
}


def program_family(program: int) -> str:
    return _FAMILIES[max(first for first in _FAMILIES if first <= program)]


def drum_family(name: str) -> str:
    return next(family for family, words in _DRUM_FAMILIES.items() if re.search(words, name))


def program_groups(program: int) -> tuple[str, ...]:
    kind = "synths" if is_own_program(program) else "voices"
    return "all", f"kind {kind}", f"family {program_family(program)}", f"program {program}"


def drum_groups(name: str) -> tuple[str, ...]:
    kind = "models" if name in own_recipes("drums") else "drums"
    return "all", f"kind {kind}", f"family {drum_family(name)} of {kind}", f"drum {name}"


def figures_of(groups: tuple[str, ...]) -> tuple[str, ...]:
    """Return those that a program or a drum in these groups has."""
    envelope = _ENVELOPE if groups[2].endswith(_STRUCK) else ("attack*", *_ENVELOPE)
    return {"kind voices": envelope, "kind synths": envelope + _FILTER}.get(groups[1], _OF_DRUMS)


@attrs.frozen
class Kin:
    name: str
    curves: tuple[str, ...]  # groups that have a gain in each band
    trims: tuple[str, ...]  # and those that have one gain
    figures: tuple[str, ...]
    is_effect: bool = False  # then it follows its curves in loudness alone, and takes no figures from them


def kin_of(sound: int) -> Kin:
    what = sound_numbered(sound)
    if not isinstance(what, Voice):
        key = keys_of(what[0], LARGEST.generation)[what[1]]
        groups = drum_groups(own_drum(key) or key.like or key.name)
        return Kin(key.name, groups, key_groups(what[0], key), figures_of(groups))
    voice, program = what.like or what, program_of(what)
    if program is None:
        return Kin(voice.name, program_groups(0), voice_groups(what), _OF_EFFECTS, is_effect=True)
    groups, trims = program_groups(program), voice_groups(what) or (f"voice {voice.name}",) * is_own_program(program)
    return Kin(voice.name, groups, trims, figures_of(groups))
