"""Finds where a real unit would not keep up with a song: a MIDI cable's speed, and the time that a reset takes."""

from collections.abc import Iterator

import numpy as np

from emu.memory.models import SAMPLE_RATE
from emu.midi.cables import BYTE_TICKS, RESET_MILLISECONDS, TICKS_PER_FRAME
from emu.play.routing import UnitSequence
from emu.song import codes as code

NOTICEABLE = 0.05
"""Seconds late. Any large chord spreads over half of this."""
BYTE_SECONDS = BYTE_TICKS / (TICKS_PER_FRAME * SAMPLE_RATE)
_SHORTEST_LULL = 2.0
"""Seconds. Late messages that are closer than this belong to one passage."""


def jams(sequence: UnitSequence, ports_before: int) -> Iterator[dict[str, float]]:
    """Yield each passage that runs late, as the report has it. Set-up counts only where it holds up the music."""
    for port, index, times, delays in _cables(sequence):
        late = np.flatnonzero((delays > NOTICEABLE) & (index >= sequence.first_note))
        for passage in np.split(late, np.flatnonzero(np.diff(times[late]) > _SHORTEST_LULL) + 1) if len(late) else ():
            found = {"start": times[passage[0]], "end": times[passage[-1]], "late_seconds": delays[passage].max()}
            yield {"port": ports_before + port + 1} | {key: round(float(value), 3) for key, value in found.items()}


def hurried_resets(sequence: UnitSequence) -> Iterator[tuple[float, float]]:
    """Yield the time of each reset that the next message follows too soon, and how soon, from start to start."""
    resets = list(sequence.resets())
    for _, index, times, delays in _cables(sequence):
        for place in np.flatnonzero(np.isin(index[:-1], resets)).tolist():
            gap = float(np.diff(times[place : place + 2] + delays[place : place + 2])[0])
            if round(gap * 1000) < RESET_MILLISECONDS:
                yield times.item(place), gap


def _cables(sequence: UnitSequence) -> Iterator[tuple[int, np.ndarray, np.ndarray, np.ndarray]]:
    """Yield each port, with its messages' indices, times and delays. The sender uses running status.

    A message sets off at its time, or when the one before has gone.
    """
    sizes = np.where((sequence.codes >= code.PROGRAM << 16) & (sequence.codes < code.BEND << 16), 2, 3)
    for other in np.flatnonzero(sequence.codes >= code.SYSEX << 16).tolist():
        sizes[other] = len(sequence.messages[other])
    for port in np.flatnonzero(np.bincount(sequence.ports)).tolist():
        index = np.flatnonzero(sequence.ports == port)
        times, statuses = sequence.frames[index] / SAMPLE_RATE, sequence.codes[index] >> 16
        repeats_status = (np.diff(statuses, prepend=0) == 0) & (statuses < code.SYSEX)
        durations = (sizes[index] - repeats_status) * BYTE_SECONDS
        earlier = np.cumsum(durations) - durations
        yield port, index, times, earlier + np.maximum.accumulate(times - earlier) - times
