"""Mends notes of no length whose Note Off stands before their Note On.

Programs that sort the events of a tick put every Note Off first. Played so, the note would hang.
"""

import numpy as np

from emu.song import codes as code


def reversed_notes(ticks: np.ndarray, ports: np.ndarray, codes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The indices of such Note Offs, and of their Note Ons.

    The Note Off must find no note down, on a key that has as many ons as offs. Some songs send a spare Note Off before
    every note, and those are left alone.
    """
    index, keys = code.notes_by_key(ports, codes)
    steps = 2 * code.note_ons(codes.take(index)).astype(np.int32) - 1
    firsts = np.flatnonzero(np.diff(keys, prepend=-1) != 0)
    sizes = np.diff(firsts, append=len(keys))
    down = np.cumsum(steps)
    down -= np.repeat(down[firsts] - steps[firsts], sizes)
    is_balanced = np.repeat(down[firsts + sizes - 1] == 0, sizes)
    offs = np.flatnonzero((down == -1) & (steps < 0) & is_balanced)
    offs = offs[(steps[offs + 1] > 0) & (ticks[index[offs]] == ticks[index[offs + 1]])]
    return index[offs], index[offs + 1]
