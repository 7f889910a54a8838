"""Which sounds should move together. A change to a sound is the sum of the changes to every group that it is in."""

import re

import attrs

from emu.memory.catalogues.kits import keys_of
from emu.memory.catalogues.sounds import sound_numbered
from emu.memory.catalogues.voices import Voice
from emu.memory.models import LARGEST
from emu.waves.recipes import voice_recipe
from emu.waves.voicing.voicer import key_groups, program_of, voice_groups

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
    52: "choirs",
    55: "percussive",
    56: "brass",
    62: "synth brass",
    64: "saxes",
    68: "woodwinds",
    80: "leads",
    88: "pads",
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
    return "all", "kind voices", f"family {program_family(program)}", f"program {program}"


def drum_groups(name: str) -> tuple[str, ...]:
    return "all", "kind drums", f"family {drum_family(name)}", f"drum {name}"


@attrs.frozen
class Kin:
    name: str
    curves: tuple[str, ...]  # groups that have a gain in each band
    trims: tuple[str, ...]  # and those that have one gain
    takes_tone: bool = True  # a synthesised wave follows its curves in loudness alone


def kin_of(sound: int) -> Kin:
    what = sound_numbered(sound)
    if not isinstance(what, Voice):
        key = keys_of(what[0], LARGEST.generation)[what[1]]
        return Kin(key.name, drum_groups(key.like or key.name), key_groups(what[0], key))
    voice, program = what.like or what, program_of(what)
    synthesised = bool(voice.msb or voice.lsb) and voice_recipe(voice).startswith("~")
    return Kin(voice.name, program_groups(program or 0), voice_groups(what), program is not None and not synthesised)
