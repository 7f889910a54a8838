"""Tries a song in one mode after another: to start a song that has no reset, and to advise on one that has.

Much of it turns on the channels on which a song means to play drums, since each standard asks for a kit in its own way.
A lane is a channel from 0, counting on through the ports.
"""

import re
from collections.abc import Callable

import attrs
import numpy as np

from emu.device.host_port import HostPort
from emu.play.routing import UnitSequence
from emu.play.trial import Trial
from emu.song import codes as code

NewDevice = Callable[[], HostPort]

_STANDARDS = ("gm", "xg", "tg300b")
_SYSEX_OF = {"xg": re.compile(rb"\xf0\x43.\x4c", re.DOTALL), "tg300b": re.compile(rb"\xf0\x41.\x42", re.DOTALL)}
_BANK_MSB, _BANK_LSB, _NRPN_MSB = 0, 32, 99
_RHYTHM_CHANNEL = 9
_XG_KIT_BANKS = (126, 127)
_GS_USE_FOR_RHYTHM = re.compile(rb"\xf0\x41.\x42\x12\x40([\x10-\x1f])\x15[\x01\x02]", re.DOTALL)
_GS_BLOCK_CHANNELS = (9, *range(9), *range(10, 16))
_KIT_PROGRAMS = (0, 1, 8, 16, 24, 25, 32, 40, 48, 56, 127)
"""GS's, which XG's kits follow."""
_BEAT_KEYS = (35, 36, 38, 40, 42, 44, 46)
"""The bass drums, snares and hi-hats."""


def _tried(sequence: UnitSequence, mode: str, new_device: NewDevice) -> Trial:
    """How it fares if it starts in a mode, and stays there."""
    return Trial(attrs.evolve(sequence.kept_to(mode), start_mode=mode), new_device())


def _honoured(trial: Trial) -> int:
    return trial.honoured + len(trial.variations)


def best_start(sequence: UnitSequence, new_device: NewDevice) -> UnitSequence | None:
    """Start it in the mode that honours most of what is sent, silences no note, and leaves channel 10 on drums.

    Where only channel 10's bank 0 stands in XG's way, that is dropped. Returns None for plain General MIDI, which plays
    the same in all of them.
    """
    last = min((index for index in sequence.resets() if index > sequence.first_note), default=len(sequence.codes))
    is_opening = np.arange(len(sequence.codes)) < last
    opening = sequence.only(is_opening)
    addressed = [mode for mode, pattern in _SYSEX_OF.items() if any(map(pattern.match, opening.exclusives().values()))]
    selections = opening.codes[code.controllers(opening.codes, _BANK_MSB, _BANK_LSB, _NRPN_MSB)]
    if not addressed and not code.values(selections).any():
        return None

    trials = {mode: _tried(opening, mode, new_device) for mode in dict.fromkeys([*addressed, *_STANDARDS])}
    plain, rhythm = trials["gm"], _rhythm_lanes(opening)
    if kits := _kit_lanes(opening):  # so it knows of kits, and may mean channel 10 to be melodic
        rhythm = _drummed(opening, rhythm)
    is_harmless = np.ones(len(sequence.codes), bool)
    is_melodic = trials["xg"].melodic_notes(rhythm) > plain.melodic_notes(rhythm)  # only XG lets a bank do that
    if is_melodic and _drummed(opening, kits) == kits:  # or else it means GS's voices in those banks
        is_bank_0 = code.controllers(sequence.codes, _BANK_MSB) & (code.values(sequence.codes) == 0)
        is_harmless = ~(is_bank_0 & is_opening & np.isin(sequence.lanes, list(rhythm)))
        trials["xg"] = _tried(sequence.only(is_harmless & is_opening), "xg", new_device)
    if trials["xg"].melodic_notes(rhythm) > plain.melodic_notes(rhythm):
        del trials["xg"]
    harmless = [mode for mode, trial in trials.items() if trial.silenced_notes <= plain.silenced_notes]
    best = max(harmless, key=lambda mode: _honoured(trials[mode]))
    return attrs.evolve(sequence.only(is_harmless) if best == "xg" else sequence, start_mode=best)


def mode_for_drums(sequence: UnitSequence, new_device: NewDevice) -> tuple[list[int], str] | None:
    """If any drums play on a melodic voice: their channels, from 0, and the `--mode` that mends most of that."""
    mode = sequence.opening_mode
    if mode is None or mode not in _STANDARDS or not (suspects := _at_risk(sequence, mode)):
        return None
    played = _tried(sequence, mode, new_device)
    strays = {lane for lane in suspects if played.melodic_notes({lane})}
    if not strays:
        return None
    lanes = strays | _drummed(sequence, _rhythm_lanes(sequence)) | _kit_lanes(sequence)
    others = {other: _tried(sequence, other, new_device) for other in _STANDARDS if other != mode}
    best = min(others, key=lambda m: (others[m].melodic_notes(lanes), others[m].silenced_notes, -_honoured(others[m])))
    return (sorted(strays), best) if others[best].melodic_notes(lanes) < played.melodic_notes(lanes) else None


def _rhythm_lanes(sequence: UnitSequence) -> set[int]:
    """Channel 10 of each port."""
    return set(range(_RHYTHM_CHANNEL, 16 * int(sequence.ports.max(initial=0) + 1), 16))


def _kit_lanes(sequence: UnitSequence) -> set[int]:
    """The others that select XG's banks of kits."""
    lanes, banks = _bank_selects(sequence)
    return set(lanes[np.isin(banks, _XG_KIT_BANKS)].tolist()) - _rhythm_lanes(sequence)


def _drummed(sequence: UnitSequence, lanes: set[int]) -> set[int]:
    """Those of them that look like drums: a kit's program number, and a beat or else very few keys."""

    def looks_so(codes: np.ndarray) -> bool:
        programs = code.numbers(codes[code.kinds(codes) == code.PROGRAM])
        keys = code.numbers(codes[code.note_ons(codes)])
        if not len(keys) or not np.isin(programs[-1:], _KIT_PROGRAMS).all():
            return False
        return len(set(keys.tolist())) <= 3 or np.isin(keys, _BEAT_KEYS).mean() >= 1 / 3

    return {lane for lane in lanes if looks_so(sequence.codes[sequence.lanes == lane])}


def _at_risk(sequence: UnitSequence, mode: str) -> set[int]:
    """The lanes that seem to have drums, but ask for them in a way that is not this mode's."""
    if mode == "tg300b":  # where those banks hold melodic voices, which the song may mean
        return _drummed(sequence, _kit_lanes(sequence))
    if mode == "gm":
        return _kit_lanes(sequence) | _gs_rhythm_lanes(sequence)
    lanes, banks = _bank_selects(sequence)
    made_melodic = _rhythm_lanes(sequence) & set(lanes[~np.isin(banks, _XG_KIT_BANKS)].tolist())
    return _drummed(sequence, made_melodic) | _gs_rhythm_lanes(sequence)


def _bank_selects(sequence: UnitSequence) -> tuple[np.ndarray, np.ndarray]:
    """Their lanes and MSBs."""
    chosen = code.controllers(sequence.codes, _BANK_MSB)
    return sequence.lanes[chosen], code.values(sequence.codes[chosen])


def _gs_rhythm_lanes(sequence: UnitSequence) -> set[int]:
    return {
        16 * sequence.ports.item(index) + _GS_BLOCK_CHANNELS[match[1][0] & 15]
        for index, message in sequence.exclusives().items()
        if (match := _GS_USE_FOR_RHYTHM.match(message))
    }
