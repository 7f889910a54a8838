"""Tries a song in one mode after another: to start a song that has no reset, and to advise on one that has."""

import re
from collections.abc import Callable

import attrs
import numpy as np

from emu.device.emulator import Emulator
from emu.play import drums
from emu.play.rehearsal import LATCHED_CONTROLLERS, Rehearsal
from emu.play.routing import UnitSequence
from emu.song import codes as code

NewDevice = Callable[[], Emulator]

_STANDARDS = ("gm", "xg", "tg300b")
_SYSEX_OF = {"xg": re.compile(rb"\xf0\x43.\x4c", re.DOTALL), "tg300b": re.compile(rb"\xf0\x41.\x42", re.DOTALL)}
_DATA_ENTRY, _NRPN_MSB = 6, 99


class _Audition:
    """How a unit's part of a song fares if it starts in a mode, and stays there."""

    def __init__(self, sequence: UnitSequence, mode: str, device: Emulator) -> None:
        self.mode = mode
        rehearsal = Rehearsal(attrs.evolve(sequence.kept_to(mode), start_mode=mode), device, by_key=False)
        codes, lanes = rehearsal.sequence.codes, rehearsal.sequence.lanes
        settings = (codes == code.SYSEX << 16) | code.controllers(codes, _DATA_ENTRY)
        settings[list(rehearsal.sequence.resets())] = False
        self.honoured = np.count_nonzero(settings & ~rehearsal.refused) + len(rehearsal.explainer.variations)
        self.silenced_notes = rehearsal.silenced_notes
        self._melodic_lanes = lanes[(rehearsal.elements > 0) & ~rehearsal.is_drum]

    def melodic_notes(self, lanes: set[int]) -> int:
        return int(np.count_nonzero(np.isin(self._melodic_lanes, list(lanes))))


def _essentials(sequence: UnitSequence) -> UnitSequence:
    """The notes, and the messages that the standards take differently."""
    kinds = code.kinds(sequence.codes)
    differs = (kinds == code.SYSEX) | (kinds == code.PROGRAM) | code.controllers(sequence.codes, *LATCHED_CONTROLLERS)
    return sequence.only(differs | code.note_ons(sequence.codes))


def best_start_mode(sequence: UnitSequence, new_device: NewDevice) -> str | None:
    """The one that honours most of what is sent, and neither silences a part nor takes the drums from channel 10.

    None for plain General MIDI, which plays the same in all of them.
    """
    last = min((index for index in sequence.resets() if index > sequence.first_note), default=len(sequence.codes))
    codes = sequence.codes[:last]
    exclusives = [sequence.messages[index] for index in np.flatnonzero(codes == code.SYSEX << 16).tolist()]
    addressed = [mode for mode, pattern in _SYSEX_OF.items() if any(map(pattern.match, exclusives))]
    selections = codes[code.controllers(codes, drums.BANK_MSB, drums.BANK_LSB, _NRPN_MSB)]
    if not addressed and not code.values(selections).any():
        return None

    opening = _essentials(sequence.only(np.arange(len(sequence.codes)) < last))
    auditions = {mode: _Audition(opening, mode, new_device()) for mode in dict.fromkeys([*addressed, *_STANDARDS])}
    plain, rhythm = auditions["gm"], drums.rhythm_lanes(opening)
    if drums.kit_lanes(opening):  # so it knows of kits, and may mean channel 10 to be melodic
        rhythm = drums.drummed(opening, rhythm)
    if auditions["xg"].melodic_notes(rhythm) > plain.melodic_notes(rhythm):  # only XG lets a bank select do that
        del auditions["xg"]
    harmless = [each for each in auditions.values() if each.silenced_notes <= plain.silenced_notes]
    return max(harmless, key=lambda each: each.honoured).mode


def mode_for_drums(sequence: UnitSequence, new_device: NewDevice) -> tuple[list[int], str] | None:
    """If any drums play on a melodic voice: their channels, from 0, and the `--mode` that mends most of that."""
    mode = sequence.opening_mode
    if mode is None or mode not in _STANDARDS or not (suspects := drums.at_risk(sequence, mode)):
        return None
    essentials = _essentials(sequence)
    played = _Audition(essentials, mode, new_device())
    strays = {lane for lane in suspects if played.melodic_notes({lane})}
    if not strays:
        return None
    drum_lanes = strays | drums.drummed(essentials, drums.rhythm_lanes(essentials)) | drums.kit_lanes(essentials)
    others = [_Audition(essentials, other, new_device()) for other in _STANDARDS if other != mode]
    best = min(others, key=lambda each: (each.melodic_notes(drum_lanes), each.silenced_notes, -each.honoured))
    return (sorted(strays), best.mode) if best.melodic_notes(drum_lanes) < played.melodic_notes(drum_lanes) else None
