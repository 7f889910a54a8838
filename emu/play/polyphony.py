"""Estimates the elements that a song needs, without rendering it.

A note counts while its key or the hold pedal is down, or until its key is struck again. Releases do not count, since
the allocator takes those first and they are hardly missed.
"""

import numpy as np

from emu.memory.models import SAMPLE_RATE
from emu.play.rehearsal import Rehearsal
from emu.play.routing import UnitSequence
from emu.song import codes as code

_DRUM_FRAMES = SAMPLE_RATE // 5
"""A drum sounds whatever its Note Off says. This is about how long a hit stands out."""
_NEVER = 2**62
_HOLD, _RESET_ALL = 64, 121
_ENDS_NOTES = (120, 123, 124, 125, 126, 127)


def peak_elements(rehearsal: Rehearsal) -> int:
    sequence = rehearsal.sequence
    notes, keys = code.notes_by_key(sequence.ports, sequence.codes)
    sounds = rehearsal.elements[notes] > 0
    struck = notes[sounds]
    starts = sequence.frames[struck]

    ends = _next_on_key(sequence.frames[notes], keys)[sounds]
    ends = _with_controllers(sequence, sequence.lanes[struck], starts, ends)
    ends = np.where(rehearsal.is_drum[struck], starts + _DRUM_FRAMES, ends)
    ends = np.minimum(ends, _next_on_key(starts, keys[sounds]))

    costs = rehearsal.elements[struck].astype(np.int64)
    order = np.argsort(np.concatenate([ends, starts]), kind="stable")  # at one time, the ends come first
    return int(np.cumsum(np.concatenate([-costs, costs])[order]).max(initial=0))


def _next_on_key(frames: np.ndarray, keys: np.ndarray) -> np.ndarray:
    following = np.full(len(frames), _NEVER)
    following[:-1] = np.where(keys[1:] == keys[:-1], frames[1:], _NEVER)
    return following


def _with_controllers(sequence: UnitSequence, lanes: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """When the notes end, given All Notes Off and the hold pedal."""
    chosen = np.flatnonzero(code.controllers(sequence.codes, _HOLD, _RESET_ALL, *_ENDS_NOTES))
    chosen_lanes, ends = sequence.lanes[chosen], ends.copy()
    for lane in set(chosen_lanes.tolist()):
        own, mine = chosen[chosen_lanes == lane], lanes == lane
        codes, frames = sequence.codes[own], sequence.frames[own]
        is_pedal = code.controllers(codes, _HOLD, _RESET_ALL)
        all_off = np.append(frames[~is_pedal], _NEVER)
        lifted = np.minimum(ends[mine], all_off[np.searchsorted(all_off, starts[mine], "right")])

        moves = frames[is_pedal]
        is_down = (code.controllers(codes, _HOLD) & (code.values(codes) >= 64))[is_pedal]
        held = np.append(False, is_down)[np.searchsorted(moves, lifted, "right")]
        ups = np.append(moves[~is_down], _NEVER)
        ends[mine] = np.where(held, ups[np.searchsorted(ups, lifted)], lifted)
    return ends
