"""The effect catalogue: each type with its algorithm, parameters and defaults, and the fall-backs for unknown types."""

import functools
from enum import IntEnum, auto

import attrs

from emu.memory.catalogues import effect_parameters as lists
from emu.memory.catalogues import mu2000_parameters as later
from emu.memory.catalogues.effect_parameters import EffectParameter
from emu.memory.datafiles import read_rows
from emu.memory.models import MU2000, Model

BLOCKS = ("reverb", "chorus", "variation", "insertion")
THRU = 0x40 << 7


class Algorithm(IntEnum):
    NONE = 0
    THRU = auto()
    REVERB = auto()
    DELAY_LCR = auto()
    DELAY_LR = auto()
    ECHO = auto()
    CROSS_DELAY = auto()
    KARAOKE = auto()
    AMBIENCE = auto()
    EARLY_REFLECTIONS = auto()
    CHORUS = auto()
    FLANGER = auto()
    ROTARY_SPEAKER = auto()
    TREMOLO = auto()
    AUTO_PAN = auto()
    PHASER = auto()
    DISTORTION = auto()
    EQ = auto()
    WAH = auto()
    PITCH_CHANGE = auto()
    ENSEMBLE_DETUNE = auto()
    EXCITER = auto()
    COMPRESSOR = auto()
    NOISE_GATE = auto()
    VOICE_CANCEL = auto()
    V_FLANGER = auto()
    SCRATCH = auto()
    FOLLOWER = auto()
    RING_MODULATOR = auto()
    BANDS = auto()
    TALKING_MODULATOR = auto()
    SLICE = auto()
    LO_FI = auto()
    LOW_RESOLUTION = auto()
    TURNTABLE = auto()


@attrs.frozen(eq=False)
class Kind:
    algorithm: Algorithm
    parameters: dict[int, EffectParameter] = attrs.Factory(dict)
    controlled: int = 10  # the parameter that the Control Depths move
    fixed: dict[str, float] = attrs.Factory(dict)  # settings that no parameter changes


def _kind(algorithm: Algorithm, parameters: dict[int, EffectParameter], controlled: int = 10, **fixed: float) -> Kind:
    return Kind(algorithm, parameters, controlled, fixed)


A = Algorithm
_SOFT = {"edge": 40}

# By the type's name or, failing that, its name without the number. `shape` picks a row in the algorithm's own table.
_KINDS = {
    "No Effect": Kind(A.NONE),
    "Thru": Kind(A.THRU),
    "Hall": _kind(A.REVERB, lists.REVERB, shape=0),
    "Room": _kind(A.REVERB, lists.REVERB, shape=1),
    "Stage": _kind(A.REVERB, lists.REVERB, shape=2),
    "Plate": _kind(A.REVERB, lists.REVERB, shape=3),
    "White Room": _kind(A.REVERB, lists.SPACE, shape=4),
    "Tunnel": _kind(A.REVERB, lists.SPACE, shape=5),
    "Canyon": _kind(A.REVERB, lists.SPACE, shape=6),
    "Basement": _kind(A.REVERB, lists.SPACE, shape=7),
    "Delay L,C,R": _kind(A.DELAY_LCR, lists.DELAY_LCR, stereo_input=0),
    "Delay L,R": _kind(A.DELAY_LR, lists.DELAY_LR, stereo_input=0),
    "Echo": _kind(A.ECHO, lists.ECHO),
    "Cross Delay": _kind(A.CROSS_DELAY, lists.CROSS_DELAY),
    "ER": _kind(A.EARLY_REFLECTIONS, lists.EARLY_REFLECTIONS, shape=0),
    "Gate Reverb": _kind(A.EARLY_REFLECTIONS, lists.GATE_REVERB, shape=6),
    "Reverse Gate": _kind(A.EARLY_REFLECTIONS, lists.GATE_REVERB, shape=8),
    "Karaoke": _kind(A.KARAOKE, lists.KARAOKE, stereo_input=0, high_damp=0.7),
    "Chorus": _kind(A.CHORUS, lists.CHORUS),
    "Celeste": _kind(A.CHORUS, lists.CHORUS, shape=1),
    "Flanger": _kind(A.FLANGER, lists.FLANGER),
    "Symphonic": _kind(A.CHORUS, lists.SYMPHONIC, shape=2, stereo_input=0),
    "Rotary Speaker": _kind(A.ROTARY_SPEAKER, lists.ROTARY_SPEAKER, 1, stereo_input=0, phase_degrees=120),
    "2-Way Rotary Speaker": _kind(A.ROTARY_SPEAKER, lists.TWO_WAY_ROTARY, 1, stereo_input=0, shape=1),
    "Tremolo": _kind(A.TREMOLO, lists.TREMOLO, 1),
    "Auto Pan": _kind(A.AUTO_PAN, lists.AUTO_PAN, 1),
    "Phaser 1": _kind(A.PHASER, lists.PHASER, stereo_input=0, shape=1),
    "Phaser 2": _kind(A.PHASER, lists.STEREO_PHASER),
    "Distortion": _kind(A.DISTORTION, lists.DISTORTION, 1, shape=0),
    "Comp+Distortion": _kind(A.DISTORTION, lists.COMP_DISTORTION, 1, shape=0),
    "Overdrive": _kind(A.DISTORTION, lists.DISTORTION, 1, shape=1),
    "Amp Simulator": _kind(A.DISTORTION, lists.AMP_SIMULATOR, 1, shape=2),
    "3-Band EQ": _kind(A.EQ, lists.THREE_BAND_EQ, 0, stereo_input=0),
    "2-Band EQ": _kind(A.EQ, lists.TWO_BAND_EQ, 0),
    "Auto Wah": _kind(A.WAH, lists.AUTO_WAH, 3, **_SOFT),
    "Auto Wah+Dist": _kind(A.WAH, lists.AUTO_WAH_DISTORTION, 3, shape=0),
    "Auto Wah+Overdrive": _kind(A.WAH, lists.AUTO_WAH_DISTORTION, 3, shape=1, **_SOFT),
    "Touch Wah": _kind(A.WAH, lists.TOUCH_WAH, 2, by_touch=1, **_SOFT),
    "Touch Wah+Dist": _kind(A.WAH, lists.TOUCH_WAH, 2, by_touch=1),
    "Touch Wah+Overdrive": _kind(A.WAH, lists.TOUCH_WAH_DISTORTION, 2, by_touch=1, shape=1, **_SOFT),
    "Touch Wah 2": _kind(A.WAH, lists.TOUCH_WAH_DISTORTION, 2, by_touch=1),
    "Pitch Change": _kind(A.PITCH_CHANGE, lists.PITCH_CHANGE, stereo_input=0),
    "Pitch Change 2": _kind(A.PITCH_CHANGE, lists.PITCH_CHANGE),
    "Aural Exciter": _kind(A.EXCITER, lists.EXCITER),
    "Compressor": _kind(A.COMPRESSOR, lists.COMPRESSOR),
    "Noise Gate": _kind(A.NOISE_GATE, lists.NOISE_GATE),
    "Voice Cancel": _kind(A.VOICE_CANCEL, lists.VOICE_CANCEL),
    "Ensemble Detune": _kind(A.ENSEMBLE_DETUNE, lists.ENSEMBLE_DETUNE),
    "Ambience": _kind(A.AMBIENCE, lists.AMBIENCE),
}

# The MU2000's. `driven` puts the clipper of shape `driven - 1` before the algorithm.
_DIST, _OVERDRIVE, _AMP = ({"driven": driven, "stereo_input": 0} for driven in (1, 2, 3))
_LONG = {"long_lines": 1}
_V_HARD, _V_SOFT = ({"high_hz": 3000, "edge": edge} for edge in (120, 50))
_KINDS |= {f"{name} {size}": _KINDS[name] for name in ("Hall", "Room") for size in "SML"}
_KINDS |= {
    "GM Plate": _KINDS["Plate"],
    "GM Chorus": _KINDS["Chorus"],
    "FB Chorus": _KINDS["Chorus"],
    "GM Flanger": _kind(A.FLANGER, later.GM_FLANGER),
    "Tempo Delay": _kind(A.DELAY_LR, later.TEMPO_DELAY, stereo_input=0, **_LONG),
    "Tempo Echo": _kind(A.DELAY_LR, later.TEMPO_DELAY, **_LONG),
    "Tempo Cross": _kind(A.CROSS_DELAY, later.TEMPO_CROSS, **_LONG),
    "Tempo Flanger": _kind(A.FLANGER, later.TEMPO_FLANGER),
    "Tempo Phaser": _kind(A.PHASER, later.TEMPO_PHASER, diffusion=1),
    "Auto Pan 2": _kind(A.AUTO_PAN, later.AUTO_PAN, 1, shape=1),
    "Stereo Distortion": _kind(A.DISTORTION, lists.DISTORTION, 1, shape=0, stereo_drive=1),
    "Stereo Overdrive": _kind(A.DISTORTION, lists.DISTORTION, 1, shape=1, stereo_drive=1),
    "Stereo Amp Simulator": _kind(A.DISTORTION, lists.AMP_SIMULATOR, 1, shape=2, stereo_drive=1),
    "Amp Simulator 2": _kind(A.DISTORTION, later.AMP_SIMULATOR, 1, shape=2),
    "V Distortion Hard": _kind(A.DISTORTION, later.V_DISTORTION, shape=2, **_V_HARD),
    "V Distortion Soft": _kind(A.DISTORTION, later.V_DISTORTION, shape=2, **_V_SOFT),
    "V Distortion Hard+Delay": _kind(A.DELAY_LCR, later.V_DISTORTION_DELAY, **_AMP, **_V_HARD, **_LONG),
    "V Distortion Soft+Delay": _kind(A.DELAY_LCR, later.V_DISTORTION_DELAY, **_AMP, **_V_SOFT, **_LONG),
    "Distortion+Delay": _kind(A.DELAY_LCR, later.DISTORTION_DELAY, **_DIST, **_LONG),
    "Overdrive+Delay": _kind(A.DELAY_LCR, later.DISTORTION_DELAY, **_OVERDRIVE, **_SOFT, **_LONG),
    "Comp+Distortion+Delay": _kind(A.KARAOKE, later.COMP_DISTORTION_DELAY, **_DIST, **_LONG),
    "Comp+Overdrive+Delay": _kind(A.KARAOKE, later.COMP_DISTORTION_DELAY, **_OVERDRIVE, **_SOFT, **_LONG),
    "Wah+Distortion+Delay": _kind(A.KARAOKE, later.WAH_DISTORTION_DELAY, wah=1, by_touch=1, **_DIST, **_LONG),
    "Wah+Overdrive+Delay": _kind(
        A.KARAOKE, later.WAH_DISTORTION_DELAY, wah=1, by_touch=1, **_OVERDRIVE, **_SOFT, **_LONG
    ),
    "Distortion+Rotary": _kind(A.ROTARY_SPEAKER, later.DISTORTION_ROTARY, 1, phase_degrees=120, **_DIST),
    "Overdrive+Rotary": _kind(A.ROTARY_SPEAKER, later.DISTORTION_ROTARY, 1, phase_degrees=120, **_OVERDRIVE, **_SOFT),
    "Amp+Rotary": _kind(A.ROTARY_SPEAKER, later.AMP_ROTARY, 1, phase_degrees=120, **_AMP),
    "Distortion+2-Way Rotary": _kind(A.ROTARY_SPEAKER, later.DISTORTION_TWO_WAY, 1, shape=1, **_DIST),
    "Overdrive+2-Way Rotary": _kind(A.ROTARY_SPEAKER, later.DISTORTION_TWO_WAY, 1, shape=1, **_OVERDRIVE, **_SOFT),
    "Amp+2-Way Rotary": _kind(A.ROTARY_SPEAKER, later.AMP_TWO_WAY, 1, shape=1, **_AMP),
    "Dual Rotor Speaker": _kind(A.ROTARY_SPEAKER, later.DUAL_ROTOR, 16, stereo_input=0, shape=2),
    "V Flanger": _kind(A.V_FLANGER, later.V_FLANGER),
    "Dynamic Filter": _kind(A.FOLLOWER, later.DYNAMIC_FILTER, shape=0),
    "Dynamic Flanger": _kind(A.FOLLOWER, later.DYNAMIC_FLANGER, shape=1),
    "Dynamic Phaser": _kind(A.FOLLOWER, later.DYNAMIC_PHASER, shape=2),
    "Dynamic Ring Modulator": _kind(A.FOLLOWER, later.DYNAMIC_RING_MODULATOR, shape=3),
    "Ring Modulator": _kind(A.RING_MODULATOR, later.RING_MODULATOR, 1),
    "Isolator": _kind(A.BANDS, later.ISOLATOR, 1),
    "Multiband Compressor": _kind(A.BANDS, later.MULTIBAND_COMPRESSOR, 2, shape=1, bands_on=1),
    "Talking Modulator": _kind(A.TALKING_MODULATOR, later.TALKING_MODULATOR, 1, **_SOFT),
    "Slice": _kind(A.SLICE, later.SLICE, **_SOFT),
    "Lo-Fi": _kind(A.LO_FI, later.LO_FI, high_hz=3000),
    "Low Resolution": _kind(A.LOW_RESOLUTION, later.LOW_RESOLUTION),
    "Digital Turntable": _kind(A.TURNTABLE, later.TURNTABLE, 0),
    "Digital Scratch": _kind(A.SCRATCH, later.SCRATCH),
}
_LENGTHENED = ("Delay L,C,R", "Delay L,R", "Echo", "Cross Delay")


@attrs.frozen(eq=False)
class EffectType:
    code: int  # MSB * 128 + LSB
    name: str
    since: dict[str, int]  # the generation from which each block has it
    defaults: tuple[int, ...]
    kind: Kind


@functools.cache
def all_effect_types() -> tuple[EffectType, ...]:
    """The delays that the MU2000 has with longer lines come again at the end."""
    types = tuple(
        EffectType(
            int(msb, 16) << 7 | int(lsb, 16),
            name,
            {block: int(generation) for block, generation in zip(BLOCKS, since, strict=True) if generation != "-"},
            tuple(map(int, defaults.split())),
            _KINDS.get(name) or _KINDS[name.rstrip(" 1234")],
        )
        for msb, lsb, name, *since, defaults in read_rows(__file__, "effect_types.tsv")
    )
    return types + tuple(_lengthened(each) for each in types if each.name in _LENGTHENED)


def _lengthened(effect: EffectType) -> EffectType:
    kind = attrs.evolve(
        effect.kind, parameters=later.lengthened(effect.kind.parameters), fixed=effect.kind.fixed | _LONG
    )
    return attrs.evolve(effect, since=dict.fromkeys(effect.since, MU2000.generation), kind=kind)


@functools.cache
def effect_types_of(model: Model, block: str) -> dict[int, EffectType]:
    """By code."""
    return {each.code: each for each in all_effect_types() if each.since.get(block, 99) <= model.generation}


def resolve_effect(model: Model, block: str, code: int) -> EffectType:
    """The manual's page 9: an unknown LSB plays the basic type, and an unknown MSB plays No Effect or Thru."""
    types = effect_types_of(model, block)
    return types.get(code) or types.get(code & ~0x7F) or types[THRU if code >= THRU and THRU in types else 0]


def block_of(name: str) -> str:
    """The block that a page or a prefix belongs to: "insertion" for "performance.insertion2"."""
    return next(block for block in BLOCKS if block in name)


def effect_code(name: str) -> int | None:
    """The code of the type with this name, whatever its case and spacing."""
    wanted = name.replace(" ", "").lower()
    return next((each.code for each in all_effect_types() if each.name.replace(" ", "").lower() == wanted), None)
