"""Tells a device that has tempo effects a song's tempo, and where each beat falls."""

import numpy as np

from emu.memory.models import SAMPLE_RATE
from emu.midi.clock import song_position, tempo_control
from emu.play.routing import UnitSequence
from emu.song.codes import codes_of
from emu.song.song import Song

_MOST_BEATS = 100_000
"""Fourteen hours' worth at a usual tempo. After them the device counts on by itself."""


def with_tempo(sequence: UnitSequence, song: Song) -> UnitSequence:
    """Each beat has its own Song Position, so that the effects are soon in step after a seek."""
    tempos = [(time, tempo) for time, tempo in song.tempos if time <= song.seconds]
    if not tempos:
        return sequence
    starts, rates = np.array(tempos).T
    edges = np.append(starts, song.seconds)
    beats = np.append(0, np.cumsum(np.diff(edges) * rates / 60))
    whole_beats = range(min(int(beats[-1]) + 1, _MOST_BEATS))
    times = np.append(starts, np.interp(whole_beats, beats, edges))
    added = [tempo_control(rate) for rate in rates.tolist()] + [song_position(4 * beat) for beat in whole_beats]

    frames = np.append(np.round(times * SAMPLE_RATE).astype(np.int64), sequence.frames)
    order, messages = np.argsort(frames, kind="stable"), added + sequence.messages
    return UnitSequence(
        sequence.start_mode,
        frames[order],
        np.append(np.zeros(len(added), sequence.ports.dtype), sequence.ports)[order],
        [messages[index] for index in order.tolist()],
        np.append(codes_of(added), sequence.codes)[order],
    )
