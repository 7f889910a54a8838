"""Decodes a run of ordinary events at once. Nearly all of a song is such runs.

An ordinary event is a delta time, perhaps a status byte, and two data bytes. It has exactly three bytes below 128: the
last of its delta time, and its data. So those bytes, taken three at a time, give every event's place.
"""

import re

import numpy as np

RUN = re.compile(rb"(?:[\x80-\xff]{0,3}[\0-\x7f][\x80-\xbf\xe0-\xef]?[\0-\x7f][\0-\x7f]){0,8192}")
SHORTEST_RUN = 192
"""In bytes. A shorter one is quicker to read event by event."""


def decode_run(run: bytes, running_status: int) -> tuple[np.ndarray, np.ndarray]:
    """Each event's ticks since the run began, and its code."""
    data = np.frombuffer(run, np.uint8)
    places = (data < 0x80).nonzero()[0].reshape(-1, 3)
    deltas, firsts, seconds = data.take(places).T.astype(np.int32, order="C")
    delta_ends = places[:, 0]

    longer = (data.take(delta_ends - 1) >= 0x80).nonzero()[0]  # an event ends with a data byte, and so does the run
    for place in (1, 2, 3):
        deltas[longer] |= (data[delta_ends[longer] - place] & 0x7F).astype(np.int32) << 7 * place
        longer = longer[data.take(delta_ends[longer] - place - 1) >= 0x80]
        if not len(longer):
            break

    statuses = data.take(places[:, 1] - 1)  # where there is none, this is the delta time
    if statuses[0] < 0x80:
        statuses[0] = running_status
    statuses = statuses.take(np.maximum.accumulate((statuses >= 0x80) * np.arange(len(statuses))))
    return deltas.cumsum(dtype=np.int64), statuses.astype(np.int32) << 16 | firsts << 8 | seconds
