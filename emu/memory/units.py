"""How a parameter's value reads in words and real units."""

import math
from collections.abc import Callable

from emu.memory.value_tables import EQ_FREQUENCY_HZ

Show = Callable[[int], str]

OFF = 0x7F
"""No channel, or no part."""
FIRST_AD_PART = 0x40
KEY_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")


def signed(unit: str = "", step: float = 1, centre: int = 64) -> Show:
    return lambda value: f"{round((value - centre) * step, 1):+g} {unit}".strip()


def choice(*names: str) -> Show:
    return lambda value: names[value] if value < len(names) else str(value)


switch = choice("Off", "On")


def from_one(value: int) -> str:
    return str(value + 1)


def key(value: int) -> str:
    return f"{KEY_NAMES[value % 12]}{value // 12 - 2}"


def pan(value: int) -> str:
    return "Random" if value == 0 else "C" if value == 64 else f"{'L' if value < 64 else 'R'}{abs(value - 64)}"


def return_level(value: int) -> str:
    return f"{20 * math.log10(value / 64):+.1f} dB" if value else "Off"


def frequency(value: int) -> str:
    hertz = EQ_FREQUENCY_HZ[min(value, len(EQ_FREQUENCY_HZ) - 1)]
    return f"{hertz:g} Hz" if hertz < 1000 else f"{hertz / 1000:.1f} kHz"


def tenths(value: int) -> str:
    return f"{value / 10:.1f}"


def channel(value: int) -> str:
    return "Off" if value == OFF else f"{'ABCDEFGH'[value // 16]}{value % 16 + 1:02}"


def part(value: int) -> str:
    return "Off" if value == OFF else f"A/D {value - FIRST_AD_PART + 1}" if value >= FIRST_AD_PART else str(value + 1)
