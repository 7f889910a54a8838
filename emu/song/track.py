"""Reads the events of one MIDI file track, repairing what it can."""

import re
from array import array

import attrs
import numpy as np

from emu.song.codes import BEND, PROGRAM, code_of
from emu.song.limits import Budget

TEXT, COPYRIGHT, TRACK_NAME, LYRIC, MARKER, CUE_POINT = 1, 2, 3, 5, 6, 7
_DEVICE_NAME, _PORT, _END_OF_TRACK, _TEMPO, _TIME_SIGNATURE, _SEQUENCER = 9, 0x21, 0x2F, 0x51, 0x58, 0x7F
_YAMAHA_PORT = b"\x43\x00\x01"
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_LONGEST_SPLIT_SYSEX = 8192
_CLAMP = bytes(min(byte, 127) for byte in range(256))
_PORT_SELECT = re.compile(rb"\xf5([\x01-\x10])")
_OUT_OF_RANGE = "some values are out of range, so a note or a setting may be wrong"

_RUN = re.compile(rb"(?:[\x80-\xff]{0,3}+[\0-\x7f][\x80-\xbf\xe0-\xef]?+[\0-\x7f][\0-\x7f]){0,8192}")
_SHORTEST_RUN = 192
"""In bytes. A shorter run is quicker to read event by event."""

Text = tuple[float, int, bytes]
"""A time in seconds, a meta event's type, and its text."""


@attrs.define
class Track:
    """The events of one track, timed in ticks."""

    ticks: "array[int]" = attrs.Factory(lambda: array("q"))
    codes: "array[int]" = attrs.Factory(lambda: array("i"))
    others: dict[int, bytes] = attrs.Factory(dict)  # SysEx and escapes, which a code cannot hold, by index
    ports: list[tuple[int, int]] = attrs.Factory(list)  # from which message on, and the port
    device_names: list[tuple[int, bytes]] = attrs.Factory(list)  # likewise
    tempos: list[tuple[int, int]] = attrs.Factory(list)  # the tick, and microseconds a beat
    meters: list[tuple[int, float]] = attrs.Factory(list)  # the tick, and quarter notes in a bar
    texts: list[tuple[int, int, bytes]] = attrs.Factory(list)  # the tick, the meta type, and the text
    metas: list[tuple[int, bytes]] = attrs.Factory(list)  # the tick, and the whole event; but for those of ports
    length: int = 0  # in ticks
    has_end: bool = False  # an end-of-track
    ends_mid_event: bool = False
    repairs: set[str] = attrs.Factory(set)
    open_sysex: int = -1  # the index of a message that an F7 event may continue

    def add(self, tick: int, message: bytes) -> None:
        self.others[len(self.ticks)] = message
        self.ticks.append(tick)
        self.codes.append(code_of(message))


def read_track(data: bytes, budget: Budget) -> Track:
    """Read a track chunk's body, as far as its end-of-track or its last whole event."""
    track = Track()
    position = tick = status = count = 0
    next_look = 0  # for a run
    size, allowance = len(data), budget.left["events of mixed kinds"]
    try:
        while position < size and count <= allowance:
            if position >= next_look and status and not PROGRAM <= status < BEND:
                run = _RUN.match(data, position)[0]  # type: ignore[index]
                next_look = position + len(run)
                if len(run) >= _SHORTEST_RUN:
                    ticks, codes = _decode_run(run, status)
                    track.ticks.frombytes((tick + ticks).tobytes())
                    track.codes.frombytes(codes.tobytes())
                    tick, status = track.ticks[-1], track.codes[-1] >> 16
                    position = next_look
                    budget.spend("events", len(codes))
                    continue
            count += 1
            delta = data[position]
            if delta < 0x80:
                position += 1
            else:
                delta, position = _number(data, position)
            byte = data[position]
            if byte >= 0xF0:
                position = _system_event(track, data, position, tick + delta, budget)
                tick += delta
                continue
            if byte >= 0x80:
                status, position = byte, position + 1
            elif not status:
                track.repairs.add("part of a track cannot be read, and is left out")
                position, tick = position + 1, tick + delta
                continue
            if PROGRAM <= status < BEND:
                first, second, position = data[position], 0, position + 1
            else:
                first, second, position = data[position], data[position + 1], position + 2
            if first | second > 0x7F:
                track.repairs.add(_OUT_OF_RANGE)
                first, second = min(first, 0x7F), min(second, 0x7F)
            tick += delta
            track.ticks.append(tick)
            track.codes.append(status << 16 | first << 8 | second)
    except IndexError:
        track.ends_mid_event = True
    budget.spend("events of mixed kinds", count)
    budget.spend("events", count)
    track.length = tick
    return track


def _decode_run(run: bytes, running_status: int) -> tuple[np.ndarray, np.ndarray]:
    """Decode a run of ordinary events at once, into each one's ticks since the run began and its code.

    Nearly all of a song is such runs. An ordinary event is a delta time, perhaps a status byte, and two data bytes. It
    has exactly three bytes below 128: the last of its delta time, and its data. So those bytes, taken three at a time,
    give every event's place.
    """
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


def _number(data: bytes, position: int) -> tuple[int, int]:
    """Return a variable-length quantity, and the position after it."""
    value = 0
    for index in range(position, position + 5):
        value = value << 7 | data[index] & 0x7F
        if data[index] < 0x80:
            return value, index + 1
    raise IndexError


def _system_event(track: Track, data: bytes, position: int, tick: int, budget: Budget) -> int:
    """Read a SysEx or meta event into the track, and return the position of the next event."""
    budget.spend("SysEx messages and meta events")
    status = data[position]
    if status not in (0xF0, 0xF7, 0xFF):  # a file may not hold it
        return position + 1 + _SYSTEM_DATA_BYTES.get(status, 0)
    kind = data[position + 1]
    if status == 0xFF and kind == _END_OF_TRACK:
        track.has_end = True
        return len(data)
    start, (size, position) = position, _number(data, position + 1 + (status == 0xFF))
    if position + size > len(data):
        raise IndexError
    body = data[position : position + size]
    if status == 0xFF and kind not in (_PORT, _DEVICE_NAME) and not body.startswith(_YAMAHA_PORT):
        track.metas.append((tick, data[start : position + size]))
    if status == 0xF7 and 0xF5 in body:
        _select_ports(track, body, tick, budget)
    elif status != 0xFF:
        _exclusive(track, status, body, tick, budget)
    elif kind == _TEMPO and size >= 3 and any(body[:3]):
        track.tempos.append((tick, int.from_bytes(body[:3])))
    elif (kind == _PORT and size == 1) or (kind == _SEQUENCER and size == 4 and body.startswith(_YAMAHA_PORT)):
        track.ports.append((len(track.ticks), body[-1]))
    elif kind == _DEVICE_NAME and (name := body.strip(b"\0 ").lower()):
        track.device_names.append((len(track.ticks), name))
    elif kind == _TIME_SIGNATURE and size >= 2 and body[0] and body[1] <= 6:
        track.meters.append((tick, 4 * body[0] / 2 ** body[1]))
    elif kind in (TEXT, COPYRIGHT, TRACK_NAME, LYRIC, MARKER, CUE_POINT):
        budget.spend("bytes of SysEx and text", size)
        track.texts.append((tick, kind, body))
    return position + size


def _select_ports(track: Track, body: bytes, tick: int, budget: Budget) -> None:
    """Read an F7 event in which `F5 nn` selects port nn, counted from 1, as it does on a serial cable."""
    budget.spend("SysEx messages and meta events", body.count(0xF5))
    track.ports = track.ports or [(0, 0)]
    for index, piece in enumerate(_PORT_SELECT.split(body)):
        if index % 2:
            track.ports.append((len(track.ticks), piece[0] - 1))
            track.open_sysex = -1
        elif piece:
            _exclusive(track, 0xF7, piece, tick, budget)


def _exclusive(track: Track, status: int, body: bytes, tick: int, budget: Budget) -> None:
    """Read an F0 event, which starts a message, or an F7 event, which continues an open one or is any bytes at all."""
    if status == 0xF7 and track.open_sysex >= 0 and not body.startswith(b"\xf0"):
        body = track.others[track.open_sysex][1:-1][:_LONGEST_SPLIT_SYSEX] + body
        track.others[track.open_sysex] = b""
    elif status == 0xF7 and not body.endswith(b"\xf7") and not body.startswith(b"\xf0"):
        budget.spend("SysEx messages and meta events", len(body))  # each byte may be a message
        track.add(tick, body.replace(b"\xfe", b""))  # Active Sensing would cut the song off
        return
    budget.spend("bytes of SysEx and text", len(body))
    budget.spend("SysEx messages and meta events", body.count(b"\xf7\xf0"))
    for packed in body.split(b"\xf7\xf0"):
        piece = packed.lstrip(b"\xf0").rstrip(b"\xf7")
        if piece.endswith(b"\x80"):  # a checksum of 128
            piece = piece[:-1] + b"\0"
        if not piece.isascii():
            track.repairs.add(_OUT_OF_RANGE)
            piece = piece.translate(_CLAMP)
        track.add(tick, b"\xf0" + piece + b"\xf7")
    track.open_sysex = -1 if body.endswith(b"\xf7") else len(track.ticks) - 1
