"""Finds where a song is too dense for a MIDI cable, so that a real unit would play it late."""

import attrs
import numpy as np

from emu.memory.models import SAMPLE_RATE
from emu.play.routing import UnitSequence
from emu.song import codes as code

BAUD = 31_250
NOTICEABLE = 0.05
"""Seconds late. Any large chord spreads over half of this."""
BYTE_SECONDS = 10 / BAUD  # a start bit, eight bits and a stop bit
_SHORTEST_LULL = 2.0
"""Seconds. Late messages that are closer than this belong to one passage."""


@attrs.frozen
class Jam:
    port: int  # of its unit
    start: float  # in seconds
    end: float
    delay: float  # the worst


def jams(sequence: UnitSequence) -> list[Jam]:
    """Each port has a cable, and the sender uses running status. Set-up counts only where it holds up the music."""
    sizes = np.where((sequence.codes >= code.PROGRAM << 16) & (sequence.codes < code.BEND << 16), 2, 3)
    for other in np.flatnonzero(sequence.codes >= code.SYSEX << 16).tolist():
        sizes[other] = len(sequence.messages[other])
    found = []
    for port in np.flatnonzero(np.bincount(sequence.ports)).tolist():
        index = np.flatnonzero(sequence.ports == port)
        times, statuses = sequence.frames[index] / SAMPLE_RATE, sequence.codes[index] >> 16
        repeats_status = (np.diff(statuses, prepend=0) == 0) & (statuses < code.SYSEX)
        delays = _delays(times, (sizes[index] - repeats_status) * BYTE_SECONDS)
        is_late = (delays > NOTICEABLE) & (index >= sequence.first_note)
        found += _passages(port, times[is_late], delays[is_late])
    return found


def _delays(times: np.ndarray, durations: np.ndarray) -> np.ndarray:
    """How long each message waits for the cable. It sets off at its time, or when the one before has gone."""
    earlier = np.cumsum(durations) - durations
    return earlier + np.maximum.accumulate(times - earlier) - times


def _passages(port: int, times: np.ndarray, delays: np.ndarray) -> list[Jam]:
    firsts = np.flatnonzero(np.diff(times, prepend=-np.inf) > _SHORTEST_LULL).tolist()
    return [
        Jam(port, times.item(first), times.item(stop - 1), float(delays[first:stop].max()))
        for first, stop in zip(firsts, [*firsts[1:], len(times)], strict=False)
    ]
