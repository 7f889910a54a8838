"""The manual's Data Value Assign Tables: what each data value of an effect parameter stands for."""

from collections.abc import Sequence
from itertools import accumulate

from emu.memory.datafiles import read_rows


def nearest(table: Sequence[float], value: float) -> int:
    """The data value that comes closest."""
    return min(range(len(table)), key=lambda data: abs(table[data] - value))


def numbers(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split()))


TABLES = {name: numbers(values) for name, _, values in read_rows(__file__, "value_tables.tsv")}
EQ_FREQUENCY_HZ, REVERB_TIME_S = TABLES["EQ_FREQUENCY_HZ"], TABLES["REVERB_TIME_S"]

# Table 1 prints these cut to three figures; the chip counts in steps of 44100 / 2**20 Hz, which grow in runs.
_LFO_STEPS = [1] * 64 + [2] * 12 + [4] * 12 + [8] * 13 + [16] * 12 + [32] * 12 + [64] * 2
LFO_FREQUENCY_HZ = TABLES["LFO_FREQUENCY_HZ"] = tuple(count * 44100 / 2**20 for count in accumulate([0, *_LFO_STEPS]))

_NOTE_TICKS = numbers("40 45 60 80 90 120 160 180 240 320 360 480 640 720 960 1280 1440 1920 2400 2880 3360 3840")
TABLES["NOTE_BEATS"] = tuple(ticks / 480 for ticks in _NOTE_TICKS)
NOTE_NAMES = (  # T is a triplet
    *("1/32T", "1/64.", "1/32", "1/16T", "1/32.", "1/16", "1/8T", "1/16.", "1/8", "1/4T", "1/8.", "1/4", "1/2T"),
    *("1/4.", "1/2", "1/1T", "1/2.", *(f"{beats} beats" for beats in range(4, 9))),
)

MULTI_EQ_PRESETS = {  # gain, frequency and Q of the five bands, as data
    "Flat": ((64, 12, 7), (64, 28, 7), (64, 34, 7), (64, 46, 7), (64, 52, 7)),
    "Jazz": ((58, 8, 7), (66, 16, 3), (68, 33, 3), (60, 44, 5), (58, 50, 7)),
    "Pops": ((68, 16, 7), (60, 24, 20), (67, 34, 7), (60, 40, 20), (70, 48, 7)),
    "Rock": ((71, 16, 7), (68, 20, 7), (60, 36, 5), (68, 41, 10), (66, 50, 7)),
    "Classic": ((67, 12, 7), (68, 24, 7), (64, 34, 5), (66, 50, 7), (61, 52, 7)),
}
