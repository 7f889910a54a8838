"""The pool of voices. Those that sound are kept at its front, so that no vector lane works for nothing."""

import numpy as np

from emu.kernel.jit import inline, kernel, view
from emu.kernel.lanes import clear_lane, copy_lane, one_lane
from emu.kernel.pointers import array_at
from emu.kernel.records import LANES, Record
from emu.tg.state import CUT, FREE
from emu.waves.zones import ZONE

_zones_at = array_at(ZONE)


@inline
def voice_at(state: Record, index: int) -> Record:
    return one_lane(state.groups[np.uint64(index) // np.uint64(LANES)], index)


@view
def zones_of(sound: Record) -> np.ndarray:
    return _zones_at(sound.zones, sound.zone_count)


@inline
def play_wave(voice: Record, wave: Record) -> None:
    voice.address, voice.low_address = wave.address, wave.low_address
    voice.end, voice.loop_length = wave.end, wave.loop_length


@kernel
def remove_voice(state: Record, index: int) -> None:
    """The last voice takes its place."""
    note = state.notes[voice_at(state, index).note]
    note.voices -= 1
    if note.voices == 0:
        if note.state != CUT:
            state.elements -= note.elements
        note.state = FREE
        while state.note_limit > 0 and state.notes[state.note_limit - 1].state == FREE:
            state.note_limit -= 1
    state.voice_count -= 1
    last = voice_at(state, state.voice_count)
    copy_lane(voice_at(state, index), last)
    clear_lane(last)
    state.routes[index] = state.routes[state.voice_count]
