"""Finds the channels on which a song means to play drums. Each standard asks for a kit in its own way.

A lane is a channel from 0, counting on through the ports.
"""

import re

import numpy as np

from emu.play.routing import UnitSequence
from emu.song import codes as code

BANK_MSB, BANK_LSB = 0, 32

_RHYTHM_CHANNEL = 9
_XG_KIT_BANKS = (126, 127)
_GS_USE_FOR_RHYTHM = re.compile(rb"\xf0\x41.\x42\x12\x40([\x10-\x1f])\x15[\x01\x02]", re.DOTALL)
_GS_BLOCK_CHANNELS = (9, *range(9), *range(10, 16))
_KIT_PROGRAMS = (0, 1, 8, 16, 24, 25, 32, 40, 48, 56, 127)
"""GS's, which XG's kits follow."""
_BEAT_KEYS = (35, 36, 38, 40, 42, 44, 46)
"""The bass drums, snares and hi-hats."""


def rhythm_lanes(sequence: UnitSequence) -> set[int]:
    """Channel 10 of each port."""
    return set(range(_RHYTHM_CHANNEL, 16 * int(sequence.ports.max(initial=0) + 1), 16))


def kit_lanes(sequence: UnitSequence) -> set[int]:
    """The others that select XG's banks of kits."""
    lanes, banks = _bank_selects(sequence)
    return set(lanes[np.isin(banks, _XG_KIT_BANKS)].tolist()) - rhythm_lanes(sequence)


def drummed(sequence: UnitSequence, lanes: set[int]) -> set[int]:
    """Those of them that look like drums: a kit's program number, and a beat or else very few keys."""

    def looks_so(codes: np.ndarray) -> bool:
        programs = code.numbers(codes[code.kinds(codes) == code.PROGRAM])
        keys = code.numbers(codes[code.note_ons(codes)])
        if not len(keys) or not np.isin(programs[-1:], _KIT_PROGRAMS).all():
            return False
        return len(set(keys.tolist())) <= 3 or np.isin(keys, _BEAT_KEYS).mean() >= 1 / 3

    return {lane for lane in lanes if looks_so(sequence.codes[sequence.lanes == lane])}


def at_risk(sequence: UnitSequence, mode: str) -> set[int]:
    """The lanes that seem to have drums, but ask for them in a way that is not this mode's."""
    if mode == "tg300b":  # where those banks hold melodic voices, which the song may mean
        return drummed(sequence, kit_lanes(sequence))
    if mode == "gm":
        return kit_lanes(sequence) | _gs_rhythm_lanes(sequence)
    lanes, banks = _bank_selects(sequence)
    made_melodic = rhythm_lanes(sequence) & set(lanes[~np.isin(banks, _XG_KIT_BANKS)].tolist())
    return drummed(sequence, made_melodic) | _gs_rhythm_lanes(sequence)


def _bank_selects(sequence: UnitSequence) -> tuple[np.ndarray, np.ndarray]:
    """Their lanes and MSBs."""
    chosen = code.controllers(sequence.codes, BANK_MSB)
    return sequence.lanes[chosen], code.values(sequence.codes[chosen])


def _gs_rhythm_lanes(sequence: UnitSequence) -> set[int]:
    return {
        16 * sequence.ports.item(index) + _GS_BLOCK_CHANNELS[match[1][0] & 15]
        for index, message in sequence.exclusives().items()
        if (match := _GS_USE_FOR_RHYTHM.match(message))
    }
