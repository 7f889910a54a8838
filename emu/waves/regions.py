"""A preset of any font as a list of regions, each a sample with its settings in SoundFont units."""

import math
from typing import NamedTuple

import attrs

from emu.memory.models import SAMPLE_RATE
from emu.waves.formats.sample_bank import SampleBank, SampleHeader
from emu.waves.tone import Tone
from emu.waves.zones import SETTINGS

MAX_REGIONS = 16384

VELOCITY, KEY = 2, 3
"""The controllers that a modulator may have as its source."""
FALLING, BIPOLAR = 0x100, 0x200
"""And the bits of a source that turn it round, and that make it run from -1."""

_TIMES = ("delay", "attack", "hold", "decay", "release")
DEFAULTS = {name: -12000.0 if name.endswith(_TIMES) and "key_to" not in name else 0.0 for name in SETTINGS}
DEFAULTS |= {"cutoff": 13500.0, "scale_tuning": 100.0}


class Modulator(NamedTuple):
    source: int
    target: str
    amount: float
    amount_source: int = 0
    absolute: bool = False


@attrs.frozen
class Sample:
    """Which frames to play, and what to do to them first."""

    font: SampleBank | None
    source: SampleHeader | str  # in the font, or the name of a synthesised wave
    looped: bool = False
    end_offset: int = 0
    loop_start_offset: int = 0
    loop_end_offset: int = 0
    emphasis: float = 0.0  # how much treble to add
    backwards: bool = False
    tone: Tone | None = None
    doublings: int = 0  # of its rate, each of which adds a top octave


@attrs.define
class Region:
    sample: Sample
    settings: dict[str, float]
    modulators: list[Modulator] = attrs.Factory(list)
    keys: tuple[int, int] = (0, 127)
    velocities: tuple[int, int] = (0, 127)
    root_key: int = 60
    fixed_key: int = -1
    fixed_velocity: int = -1
    velocity_depth: float = 1.0
    loops_until_release: bool = False
    exclusive_class: int = 0  # heard only in a song's own kits, since the XG kits have their Alternate Groups
    fills_gap: bool = False  # a copy of another, for keys or velocities that the font leaves out

    def copy(self) -> "Region":
        return attrs.evolve(self, settings=dict(self.settings), modulators=list(self.modulators))

    def plays(self, key: int, velocity: int) -> bool:
        return self.keys[0] <= key <= self.keys[1] and self.velocities[0] <= velocity <= self.velocities[1]


def sample_tuning(font: SampleBank, header: SampleHeader) -> float:
    """The cents that a sample's own rate and correction add."""
    if not header.rate:
        font.warn(f"samples with no rate are played at {SAMPLE_RATE} Hz")
    return header.correction + 1200 * math.log2((header.rate or SAMPLE_RATE) / SAMPLE_RATE)
