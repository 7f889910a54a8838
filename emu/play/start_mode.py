"""Tries a song in one mode after another: to start a song that has no reset, and to advise on one that has."""

import re
from collections.abc import Callable

import attrs
import numpy as np

from emu.device.host_port import HostPort
from emu.play import drums
from emu.play.routing import UnitSequence
from emu.play.trial import Trial
from emu.song import codes as code

NewDevice = Callable[[], HostPort]

_STANDARDS = ("gm", "xg", "tg300b")
_SYSEX_OF = {"xg": re.compile(rb"\xf0\x43.\x4c", re.DOTALL), "tg300b": re.compile(rb"\xf0\x41.\x42", re.DOTALL)}
_NRPN_MSB = 99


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
    selections = opening.codes[code.controllers(opening.codes, drums.BANK_MSB, drums.BANK_LSB, _NRPN_MSB)]
    if not addressed and not code.values(selections).any():
        return None

    trials = {mode: _tried(opening, mode, new_device) for mode in dict.fromkeys([*addressed, *_STANDARDS])}
    plain, rhythm = trials["gm"], drums.rhythm_lanes(opening)
    if kits := drums.kit_lanes(opening):  # so it knows of kits, and may mean channel 10 to be melodic
        rhythm = drums.drummed(opening, rhythm)
    is_harmless = np.ones(len(sequence.codes), bool)
    is_melodic = trials["xg"].melodic_notes(rhythm) > plain.melodic_notes(rhythm)  # only XG lets a bank do that
    if is_melodic and drums.drummed(opening, kits) == kits:  # or else it means GS's voices in those banks
        is_bank_0 = code.controllers(sequence.codes, drums.BANK_MSB) & (code.values(sequence.codes) == 0)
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
    if mode is None or mode not in _STANDARDS or not (suspects := drums.at_risk(sequence, mode)):
        return None
    played = _tried(sequence, mode, new_device)
    strays = {lane for lane in suspects if played.melodic_notes({lane})}
    if not strays:
        return None
    lanes = strays | drums.drummed(sequence, drums.rhythm_lanes(sequence)) | drums.kit_lanes(sequence)
    others = {other: _tried(sequence, other, new_device) for other in _STANDARDS if other != mode}
    best = min(others, key=lambda m: (others[m].melodic_notes(lanes), others[m].silenced_notes, -_honoured(others[m])))
    return (sorted(strays), best) if others[best].melodic_notes(lanes) < played.melodic_notes(lanes) else None
