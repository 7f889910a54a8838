"""The effect catalogue: each type with its algorithm, parameters and defaults, and the fall-backs for unknown types."""

import functools
from enum import IntEnum, auto

import attrs

from emu.memory.catalogues.effect_parameters import EffectParameter, parameter_lists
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
    parameters: dict[int, EffectParameter]
    controlled: int  # the parameter that the Control Depths move
    fixed: dict[str, float]  # settings that no parameter changes


@functools.cache
def _kind(algorithm: str, parameters: str, controlled: str, fixed: str) -> Kind:
    settings = {name: float(value) for name, _, value in (each.partition("=") for each in fixed.split())}
    return Kind(Algorithm[algorithm], parameter_lists()[parameters] if parameters else {}, int(controlled), settings)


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
            {block: int(generation) for block, generation in zip(BLOCKS, fields, strict=False) if generation != "-"},
            tuple(map(int, defaults.split())),
            _kind(*fields[len(BLOCKS) :]),
        )
        for msb, lsb, name, *fields, defaults in read_rows(__file__, "effect_types.tsv")
    )
    return types + tuple(_lengthened(each) for each in types if each.name in _LENGTHENED)


def _lengthened(effect: EffectType) -> EffectType:
    """The MU2000's delay lines are twice as long."""
    longer = {7150: 10 * MU2000.longest_delay_ms, 3550: 5 * MU2000.longest_delay_ms}
    rows = {n: attrs.evolve(row, high=longer.get(row.high, row.high)) for n, row in effect.kind.parameters.items()}
    kind = attrs.evolve(effect.kind, parameters=rows, fixed=effect.kind.fixed | {"long_lines": 1})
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
